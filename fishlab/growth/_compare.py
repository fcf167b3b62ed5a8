"""Whether groups of fish share one growth curve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, listing
from fishlab._core.intervals import wald
from fishlab._core.least_squares import Model, Optimum, least_squares
from fishlab._core.result import Result
from fishlab.growth._curves import VON_BERTALANFFY, VON_BERTALANFFY_MEANINGS, length_at
from fishlab.growth._schnute import aged_sample, doubt_asymptote, fit_free
from fishlab.stats._sample import group_codes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PARAMETERS = list(VON_BERTALANFFY_MEANINGS)
_TESTS = {"curve": _PARAMETERS} | {name: [name] for name in _PARAMETERS}


def _fit_together(
    group: Array, age: Array, length: Array, weights: Array, own: Array, shared: Sequence[str]
) -> Optimum:
    """Fit all groups at once, with some parameters shared. `own` has each group's best three."""
    unit, span, count = length.max(), np.ptp(age), len(own)
    cells, cell = np.unique(np.column_stack([group, age]), axis=0, return_inverse=True)
    sizes = [1 if name in shared else count for name in _PARAMETERS]
    # Where each group finds each of its three parameters.
    places = np.cumsum([0, *sizes[:-1]]) + np.arange(count)[:, None] % sizes

    def natural(params: Sequence[Any], groups: Array) -> list[Array]:
        stacked = np.concatenate(np.broadcast_arrays(*map(np.atleast_1d, params)), axis=-1)
        Linf, K, t0 = (stacked[..., places[groups, i]] for i in range(3))
        return [unit * np.exp(Linf), np.exp(K) / span, span * t0]

    def curve(cell: Array, *params: Any) -> Array:
        return length_at(cells[cell, 1], *natural(params, cells[cell, 0].astype(int)))

    def slopes(cell: Array, *params: Any) -> list[Array]:
        groups, age = cells[cell, 0].astype(int), cells[cell, 1]
        Linf, K, t0 = natural(params, groups)
        speed = Linf * K * np.exp(-K * (age - t0))
        by = [Linf - speed / K, speed * (age - t0), -speed * span]
        return [by[i] * (places[groups, i] == j) for i in range(3) for j in np.unique(places[:, i])]

    def estimates(*params: Any) -> dict[str, Any]:
        columns = [np.expand_dims(p, -1) for p in params]
        return dict(zip(_PARAMETERS, natural(columns, np.arange(count))))

    working = np.column_stack([np.log(own[:, :2] * [1 / unit, span]), own[:, 2] / span])
    starts = []
    for common in working.mean(axis=0), *working:
        apart, alike = np.empty(sum(sizes)), np.empty(sum(sizes))
        apart[places], alike[places] = np.where(np.equal(sizes, 1), common, working), common
        starts += [apart, alike]
    model = Model(curve, estimates, slopes=slopes)
    return least_squares(model, cell.ravel(), length, starts=starts, weights=weights)


def _fit_alone(name: Any, age: Array, length: Array, weights: Array, notes: Notes) -> list[float]:
    if (ages := len(np.unique(age))) < 3:
        raise InputError(
            f"Each group needs at least 3 different values of age, but group {name} has {ages}. "
            "Leave it out, or pool it with another."
        )
    try:
        optimum = fit_free(age, length, weights, remedy="Add older fish.")
        doubt_asymptote(optimum, "Linf", "K", f"Add older fish to group {name}.", notes)
    except FitError as error:
        raise FitError(f"Group {name} has no curve of its own. {error}") from None
    return list(optimum.estimates.values())


@estimator
def compare_growth(
    age: ArrayLike, length: ArrayLike, group: ArrayLike, *, weights: ArrayLike | None = None
) -> Result:
    """Test whether groups share one von Bertalanffy curve, by the ratio of likelihoods.

    ``chi2 = n ln(RSS with something shared / RSS with a curve for each group)``

    Parameters
    ----------
    age : array_like
        Age in years, of each fish or of each mean.
    length : array_like
        Length in any unit.
    group : array_like
        The name or number of the group, such as a sex or a lake, to which each row belongs.
    weights : array_like, optional
        The weight of each squared residual. For mean lengths, give the number of fish in each.

    Returns
    -------
    Result
        ``Linf``, ``K`` and ``t0``, each a Series by group. ``chi2``, ``df`` and ``p``, each a
        Series by what is shared: the whole ``"curve"``, or only ``"Linf"``, ``"K"`` or ``"t0"``.
        A small ``p`` says that the groups differ in it. Read the test of the whole curve first:
        the parameters trade off, so the curves can differ when no single one clearly does.

    Raises
    ------
    FitError
        If a group shows no asymptote, or the lengths have no scatter.

    Notes
    -----
    Assumes independent fish, with the same normal scatter at all ages and in all groups (or as
    `weights` say), sampled by gear that selects alike in all groups.

    ``p`` refers the same ratio of sums of squares to the F distribution. In a large sample that
    agrees with the usual chi-squared on ``df``, which rejects too often in a small one.

    References
    ----------
    The tests are those usually credited to Kimura (1980).

    Examples
    --------
    >>> female, male = [25, 36, 42, 47, 51, 53, 54], [24, 34, 38, 42, 43, 45, 45]
    >>> sexes = compare_growth([*range(1, 8)] * 2, female + male, ["f"] * 7 + ["m"] * 7)
    >>> sexes["Linf"].round().tolist(), bool(sexes["p"]["curve"] < 0.001)
    ([57.0, 46.0], True)
    """
    import pandas as pd
    from scipy.special import fdtrc

    notes = Notes()
    codes, names = group_codes(group)
    data, weights, _ = aged_sample(notes, weights, age=age, length=length, group=codes)
    present, groups = np.unique(data["group"].astype(int), return_inverse=True)
    names, ages, lengths = names[present], data["age"], data["length"]
    if len(names) < 2:
        raise InputError(f"group must name at least two groups, but it has {listing(names) or 0}.")
    members = [groups == i for i in range(len(names))]
    own = np.array(
        [_fit_alone(n, ages[m], lengths[m], weights[m], notes) for n, m in zip(names, members)]
    )
    apart = _fit_together(groups, ages, lengths, weights, own, shared=[])
    if apart.df < 1 or apart.rss < 1e-16 * (weights @ lengths**2):
        raise FitError("The curves fit exactly, so there is no scatter to judge their gap by.")

    tests = pd.Index(list(_TESTS), name="shared")
    ratio = pd.Series(np.nan, tests)
    for test, shared in _TESTS.items():
        try:
            together = _fit_together(groups, ages, lengths, weights, own, shared)
            ratio[test] = max(together.rss / apart.rss, 1)
        except FitError:
            notes.warn(f"There is no best fit with a shared {test}, so that test is NaN.")
    df = pd.Series([len(shared) * (len(names) - 1.0) for shared in _TESTS.values()], tests)
    outcome = {
        "chi2": apart.n * np.log(ratio),
        "df": df,
        "p": fdtrc(df, apart.df, (ratio - 1) * apart.df / df),
    }

    def draw(ax: Axes) -> None:
        for name, rows, params in zip(names, members, own):
            grid = np.linspace(ages[rows].min(), ages[rows].max(), 100)
            label = str(name).replace("$", r"\$")
            (drawn,) = ax.plot(grid, length_at(grid, *params), label=label)
            ax.plot(ages[rows], lengths[rows], "o", color=drawn.get_color(), alpha=0.4, mew=0)
        ax.set(xlabel="Age", ylabel="Length")
        ax.legend()

    found = apart.estimates
    return Result(
        method="Von Bertalanffy curves compared by likelihood ratio",
        equation=VON_BERTALANFFY,
        estimates={name: pd.Series(found[name], names) for name in found} | outcome,
        meanings={"p": "small if the groups differ in what was shared"},
        se={name: pd.Series(error, names) for name, error in apart.se.items()},
        intervals={name: wald(found[name], apart.se[name], apart.df) for name in found},
        notes=notes,
        n=apart.n,
        draw=draw,
    )
