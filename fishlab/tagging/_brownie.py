"""Survival in each year, from the tags that a fishery returns out of yearly releases."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import Columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, number, option
from fishlab._core.intervals import log_wald, wald
from fishlab._core.result import Result
from fishlab.tagging import _table
from fishlab.tagging._census import ENOUGH_RECAPTURES, SHARE, SOME_FISH

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _totals(table: Array) -> tuple[Array, Array, Array]:
    """Return the returns of each release, and of it and those before: in its year, and later."""
    so_far = np.cumsum(table, axis=-2)
    return table.sum(axis=-1), so_far.diagonal(0, -2, -1), np.triu(so_far, 1).sum(axis=-1)


def _doubts(data: Columns, table: Array, S: Array, u: Array, notes: Notes) -> None:
    r, now, later = _totals(table)
    years = data.where(np.arange(len(S)))
    if (few := np.minimum(np.minimum(r[:-1], r[1:]), later[:-1]) < ENOUGH_RECAPTURES).any():
        notes.warn(
            f"S rests on fewer than {ENOUGH_RECAPTURES} returns at {years.place(few)}, so it is "
            "little better than a guess. Where it rests on none it is 0, with no standard error."
        )
    if (none := now == 0).any():
        notes.warn(f"No tags came back at {data.place(none)}, so u is 0, with no standard error.")
    if (high := S > 1).any():
        notes.warn(
            f"S is above 1 at {years.place(high)}, which is impossible. If its interval reaches "
            "below 1 it may be chance. If not, the assumption in doubt is that new and old tags "
            "fare alike: more of the next release may have died of tagging."
        )
    if (over := np.append(np.where(high, 0, S), 0) + u > 1 + 1e-12).any():
        notes.warn(
            f"More fish were caught than died at {data.place(over)}, which is impossible. Either "
            "reporting or retention is set too low, or it is chance: see the interval of S."
        )
    if sign := _table.newest_stand_out(table):
        notes.warn(
            f"New tags come back in their first year {'more' if sign > 0 else 'less'} often than "
            f"older ones do (p < 0.01), which makes S too {'low' if sign > 0 else 'high'}. The "
            "assumption in doubt is that newly tagged fish mix at once and behave like the rest."
        )


@estimator
def brownie(
    tagged: ArrayLike,
    returned: ArrayLike,
    *,
    reporting: float = 1.0,
    retention: float = 1.0,
    estimator: str = "adjusted",
) -> Result:
    """Estimate each year's survival from the returns of a series of yearly releases.

    ``S_i = (r_i / m_i) (1 - c_i / T_i) (m_(i+1) + 1) / (r_(i+1) + 1)``. Of the m_i fish tagged in
    year i, r_i ever come back. Of all the tags at large in that year, T_i ever come back, and c_i
    do so within the year. This is the Robson-Seber method, or Brownie's model 1. With two
    releases and two years, it is Ricker's method.

    Parameters
    ----------
    tagged : array_like
        The number of fish released with tags at the start of each year, with no year missed.
    returned : array_like
        A table of the tags that came back, with a row for each release and a column for each
        year from the first release on. The cells before a release may be all blank or all 0.
    reporting, retention : float, default 1
        As for `fishing_from_returns`. They change ``u``, but not ``S``.
    estimator : {"adjusted", "simple"}, default "adjusted"
        ``"simple"`` leaves out both +1s. It is the maximum likelihood estimate, and runs high.

    Returns
    -------
    Result
        ``S``, the share that survives from each release to the next; ``S_mean``, the mean of
        those; and ``u``, the share caught in each year of release, which is
        ``(r_i / m_i) (c_i / T_i) / (reporting * retention)``.

    Notes
    -----
    Fishing, natural deaths and reporting may all change from year to year. Assumes that in any
    one year all tagged fish run the same risks, however long they have been at large, and that
    retention is the same for every release. Steady shedding or emigration lowers ``S``. A
    warning says if new tags come back sooner or later than old ones. Standard errors are
    multinomial, for large samples. Neighbouring values of ``S`` err in opposite directions, which
    the standard error of their mean allows for.

    References
    ----------
    Ricker (1975), equations 5.1 to 5.3b. His equation 5.3 adds 1 only to the returns.

    Examples
    --------
    >>> fit = brownie([1000, 500], [[200, 60], [0, 50]], estimator="simple")
    >>> fit["S"].round(3).tolist(), fit["u"].round(3).tolist()
    ([0.6], [0.2, 0.1])
    """
    option("estimator", estimator, ["adjusted", "simple"])
    seen = number("reporting", reporting, SHARE) * number("retention", retention, SHARE)
    table = _table.counts("returned", returned)
    data = _table.margin("returned", returned, 0, tagged=(tagged, SOME_FISH))
    data.refuse_missing("Give it a number.")
    if not 2 <= len(table) <= table.shape[1]:
        raise InputError(
            f"returned needs two releases or more, and a column for the year of each, but it has "
            f"shape {table.shape}. For one release, use fit_returns."
        )
    table = _table.triangle("returned", returned, table, first=0)
    m, (r, now, later) = data["tagged"], _totals(table)
    _table.refuse_excess("returned", r, data, "tagged", "Give yearly counts, not running totals.")
    if (none := r == 0).any():
        raise FitError(
            f"No tags came back from the release at {data.place(none)}, so nothing can be compared "
            "with it. Analyse the releases before it and after it apart."
        )
    one = estimator == "adjusted"

    def estimates(table: Array) -> dict[str, Array]:
        r, now, later = _totals(table)
        each = r / m / (now + later)
        S = (each * later)[..., :-1] * (m[1:] + one) / (r[..., 1:] + one)
        return {"S_mean": S.mean(axis=-1), "S": S, "u": each * now / seen}

    found, notes = estimates(table), Notes()
    S, u = found["S"], found["u"]
    _doubts(data, table, S, u, notes)

    # Each term is the squared relative error of a share. A share of zero has none to give.
    of_release = 1 / r - 1 / m
    of_now, of_later = (1 / np.where(x > 0, x, np.nan) - 1 / (now + later) for x in (now, later))
    # A release is in the denominator of one year's S, and the numerator of the next.
    pull = np.diff(S, prepend=0, append=0)
    se = {
        "S_mean": np.sqrt(pull**2 @ of_release + np.nansum(S**2 * of_later[:-1])) / len(S),
        "S": S * np.sqrt(of_release[:-1] + of_release[1:] + of_later[:-1]),
        "u": u * np.sqrt(of_release + of_now),
    }
    intervals = {"S_mean": wald(found["S_mean"], se["S_mean"])}
    for name in "S", "u":
        intervals[name] = log_wald(np.where(found[name] > 0, found[name], np.nan), se[name])

    def refit(rng: np.random.Generator, resamples: int) -> Array:
        fates = np.column_stack([table, m - r]) / m[:, None]
        drawn = rng.multinomial(m.astype(int), fates, size=(resamples, len(m)))[..., :-1]
        return drawn.reshape(resamples, -1).astype(float)

    def resampled(*cells: Array) -> dict[str, Array]:
        return estimates(np.column_stack(cells).reshape(-1, *table.shape))

    years = data.where(np.arange(len(S)))

    def labelled(values: dict[str, Array]) -> dict[str, Array]:
        return values | {"S": years.label(values["S"]), "u": data.label(values["u"])}

    def draw(ax: Axes) -> None:
        _table.draw_series(ax, years.rows, S, intervals["S"])
        ax.set(xlabel="Year", ylabel="Survival, with 95% interval")

    return Result(
        method=f"Robson-Seber survival (Brownie's model 1), {estimator} form",
        equation="returned[i, j] = tagged[i] * retention * reporting * S[i] ... S[j - 1] u[j]",
        estimates=labelled(found),
        meanings={
            "S_mean": "mean of the yearly survivals",
            "S": "share that survives to the next release",
            "u": "share caught in the year",
        },
        se=labelled(se),
        intervals=intervals,
        notes=notes,
        n=round(m.sum()),
        draw=draw,
        resampling=Resampling("the tagged fish", refit, resampled, table.size),
    )
