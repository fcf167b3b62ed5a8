"""Virtual population analysis: from the catches of a cohort, back to its numbers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, Rule, option
from fishlab._core.result import Result
from fishlab.cohort._table import (
    Table,
    complete,
    doubt_an_unpooled_age,
    refuse_no_catch,
    spread,
    table,
)
from fishlab.mortality import exploitation_rate

_ASSUMED_F = Rule(
    "above zero",
    lambda v: v > 0,
    "With no fishing, a catch says nothing of the stock. Leave out ages that are not fished.",
)
_METHODS = {
    "exact": (
        "Virtual population analysis",
        "C / N_next = (F / Z) (exp(Z) - 1); N = N_next exp(Z)",
    ),
    "pope": ("Pope's cohort analysis", "N = N_next exp(M) + C exp(M / 2)"),
}
# At this rate, fishing alone would leave fewer than one fish in fifty.
_DOUBTFUL_F = 4


def _exact_F(ratio: Array, M: Array) -> Array:
    """Return the F at which the catch is `ratio` times the number of survivors."""
    from scipy.optimize.elementwise import find_root
    from scipy.special import exprel

    # With M = 0 the answer is ln(1 + ratio), and natural deaths can only lower it.
    bracket = np.zeros_like(ratio), 1.001 * np.log1p(ratio)
    with np.errstate(all="ignore"):
        found = find_root(lambda F, r, M: F * exprel(F + M) / r - 1, bracket, args=(ratio, M))
    if not found.success.all():
        raise FitError("No F fits these catches. Look for a catch or an M that is far out of line.")
    return found.x


def _walk_back(
    catch: Array, M: Array, last_F: Array, method: str, plus: bool
) -> tuple[Array, Array]:
    """Return N and F for cohorts in rows, each started from its last catch with its `last_F`."""
    cohorts, ages = catch.shape
    N, F = np.full((cohorts, ages + 1), np.nan), np.zeros((cohorts, ages))
    for age in reversed(range(ages)):
        C, natural, later = catch[:, age], M[:, age], N[:, age + 1]
        starts, steps = (C > 0) & np.isnan(later), (C > 0) & ~np.isnan(later)
        ratio = C[steps] / later[steps]
        if method == "pope":
            F[steps, age] = np.log1p(ratio * np.exp(-natural[steps] / 2))
        elif steps.any():
            F[steps, age] = _exact_F(ratio, natural[steps])
        N[:, age] = later * np.exp(F[:, age] + natural)

        assumed, natural = last_F[starts], natural[starts]
        for_life = plus and age == ages - 1
        caught = assumed / (assumed + natural) if for_life else exploitation_rate(assumed, natural)
        N[starts, age], F[starts, age] = C[starts] / caught, assumed

    # After its last catch, a cohort lives on unfished.
    for age in range(1, ages):
        after = np.isnan(N[:, age])
        N[after, age] = (N[:, age - 1] * np.exp(-F[:, age - 1] - M[:, age - 1]))[after]
    return N[:, :-1], F


def _along_diagonals(catch: Array, M: Array, assumed: Array, method: str) -> tuple[Array, Array]:
    """Return N and F by year and age, given F in the last row and the last column."""
    years, ages = catch.shape
    year, age = np.indices(catch.shape)
    cells = year - age + ages - 1, age
    # Outside the table a cohort has no catch and no deaths, which leaves it as it is.
    by_cohort = np.zeros((2, years + ages - 1, ages))
    by_cohort[0][cells], by_cohort[1][cells] = catch, M
    last_F = np.concatenate([assumed[:-1, -1], assumed[-1, ::-1]])
    N, F = _walk_back(by_cohort[0], by_cohort[1], last_F, method, plus=False)
    return N[cells], F[cells]


def _assumed_F(data: Table, terminal_F: Any, oldest_F: Any, plus: bool, notes: Notes) -> Array:
    """Return a table of F in the cells where cohorts end, with 0 elsewhere."""
    assumed = np.zeros_like(data.values)
    if assumed.ndim == 1:
        if oldest_F is not None or complete("terminal_F", terminal_F, _ASSUMED_F).ndim:
            raise InputError(
                "One cohort ends only once, so terminal_F must be one number and oldest_F must "
                "be left out. For several cohorts, give catch as a table of years by ages."
            )
        assumed[-1] = terminal_F
        return assumed

    oldest = slice(-2 if plus else -1, None)
    assumed[-1] = data.by_age("terminal_F", terminal_F, _ASSUMED_F)
    if oldest_F is None:
        assumed[:-1, oldest] = assumed[-1, oldest]
        return assumed
    years, labels = len(assumed), data.labels(0)
    if complete("oldest_F", oldest_F, _ASSUMED_F).shape == (years - 1,):
        years, labels = years - 1, None if labels is None else labels[:-1]
    by_year = spread("oldest_F", oldest_F, _ASSUMED_F, years, "year", labels)
    assumed[:-1, oldest] = by_year[: len(assumed) - 1, None]
    corner = assumed[-1, oldest][0]
    if np.size(oldest_F) == len(assumed) > 1 and not np.isclose(by_year[-1], corner):
        notes.warn(
            f"For the oldest age in the last year, oldest_F gives {by_year[-1]:.3g} and "
            f"terminal_F gives {corner:.3g}. The second was used."
        )
    return assumed


def _report_doubts(data: Table, N: Array, F: Array, assumed: Array, notes: Notes) -> None:
    unseen = np.isnan(N)
    if (empty := (assumed > 0) & (data.values == 0) & ~unseen).any():
        notes.warn(
            f"A cohort ends with a catch of 0 at {data.place(empty)}, so its terminal F was "
            "applied to its last catch above 0. Pooling more old ages would avoid that."
        )
    if unseen.any():
        notes.warn(f"N is NaN at {data.place(unseen)}, since none of those fish was ever caught.")
    if (extreme := (F > _DOUBTFUL_F) & (assumed == 0)).any():
        notes.warn(
            f"F is above {_DOUBTFUL_F} at {data.place(extreme)}, as if almost every fish had been "
            "caught. Check the later catches: the fish may have left, or escaped the gear."
        )


@estimator
def vpa(
    catch: ArrayLike,
    *,
    M: ArrayLike,
    terminal_F: ArrayLike,
    oldest_F: ArrayLike | None = None,
    method: str = "exact",
    plus_group: bool = False,
) -> Result:
    """Rebuild numbers and fishing mortality at age from the catches, working backwards.

    A cohort starts from its last catch, ``N = C Z / (F (1 - exp(-Z)))`` with an assumed F. Each
    earlier age then solves ``C / N_next = (F / Z) (exp(Z) - 1)``, and ``N = N_next exp(Z)``.

    Parameters
    ----------
    catch : array_like
        Numbers caught, in any unit: one cohort from youngest to oldest, or a table with a row
        for each year and a column for each age. It must be the whole catch, not a sample.
    M : array_like
        Natural mortality per year: one number, one for each age, or a table like `catch`.
        If the steps are not years, all rates are per step.
    terminal_F : array_like
        The assumed F of the last year: one number or, for a table, one for each age.
    oldest_F : array_like, optional
        For a table, the assumed F of the oldest age in the years before the last: one number,
        or one for each year. The default is that age's `terminal_F`.
    method : {"exact", "pope"}, default "exact"
        ``"pope"`` takes the whole catch at midyear: ``N = N_next exp(M) + C exp(M / 2)``.
    plus_group : bool, default False
        Whether the last age includes all older fish. For one cohort, that catch is all that it
        will ever give, so ``N = C Z / F``. In a table it is one year's catch from many cohorts:
        these then start from the age before, `oldest_F` applies to both ages, and the plus
        group's N comes from each year's catch equation.

    Returns
    -------
    Result
        ``N``, the number alive at the start of each age in the unit of `catch`, and ``F``. Both
        have the shape and labels of `catch`.

    Notes
    -----
    Assumes that the catches, the ages and `M` are exact, and that no fish enter or leave. The
    catches are then matched exactly for any terminal F, so there are no residuals and no
    standard errors: try other values of `M` and `terminal_F` instead. An error in a cohort's
    last N shrinks by about ``exp(-F)`` with each step back, so the last years are least certain.

    A catch of 0 gives F = 0. A cohort that ends in zeros starts from its last catch above 0,
    and one that was never caught has an N of NaN. Both come with a warning.

    References
    ----------
    DeAlteris, chapter X; Ricker (1975), section 8.6. They credit Gulland (1965) and Pope (1972).

    Examples
    --------
    >>> pond = vpa([0, 188, 47, 12, 3, 1], M=0.7, terminal_F=0.7)
    >>> pond["N"].round().tolist()
    [1049.0, 521.0, 134.0, 35.0, 9.0, 3.0]
    """
    option("method", method, list(_METHODS))
    option("plus_group", plus_group, [False, True])
    data, notes = table("catch", catch, NON_NEGATIVE), Notes()
    C, natural = data.values, data.by_cell("M", M, NON_NEGATIVE)
    assumed = _assumed_F(data, terminal_F, oldest_F, plus_group, notes)
    refuse_no_catch(C)
    doubt_an_unpooled_age(data, plus_group, notes)

    if C.ndim == 1:
        N, F = (a[0] for a in _walk_back(C[None], natural[None], assumed[-1:], method, plus_group))
    elif plus_group:
        N, F = _along_diagonals(C[:, :-1], natural[:, :-1], assumed[:, :-1], method)
        fished = C[:, -1] > 0
        pooled = C[:, -1] / exploitation_rate(assumed[:, -1], natural[:, -1])
        N = np.column_stack([N, np.where(fished, pooled, np.nan)])
        F = np.column_stack([F, fished * assumed[:, -1]])
    else:
        N, F = _along_diagonals(C, natural, assumed, method)
    _report_doubts(data, N, F, assumed, notes)
    return Result(
        method=_METHODS[method][0],
        equation=_METHODS[method][1],
        estimates={"N": data.label(N), "F": data.label(F)},
        meanings={"N": "number alive at the start", "F": "fishing mortality"},
        notes=notes,
        draw=lambda ax: data.draw(ax, N, C),
    )
