"""The size, survival and recruitment of an open stock, from fish that are recaptured alive."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, option
from fishlab._core.intervals import log_wald, wald
from fishlab._core.result import Result
from fishlab.tagging import _table
from fishlab.tagging._census import ENOUGH_RECAPTURES, FISH

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Totals(NamedTuple):
    """What the method needs to know of each occasion."""

    caught: Array
    released: Array
    # The marked fish in the catch.
    r: Array
    # Those of the release that are ever seen again.
    again: Array
    # The fish seen before and after, but not now.
    missed: Array


def _next(values: Array) -> Array:
    return np.append(values[1:], np.nan)


def _known(values: Array) -> Array:
    """Turn zeros into NaN, so that what is divided by them is not estimated."""
    return np.where(values > 0, values, np.nan)


def _estimates(totals: _Totals, adjusted: bool) -> tuple[Array, dict[str, Array]]:
    """Return the marked fish alive just before each occasion, and what follows from them."""
    c, s, r, again, missed = totals
    m = r + missed * (_known(s) + adjusted) / _known(again + adjusted)
    m[0], m[-1] = 0, np.nan
    N = _known(m) * (c + adjusted) / _known(r + adjusted)
    phi = _next(m) / _known(m - r + s)
    return m, {"N": N, "phi": phi, "recruits": _next(N) - phi * (N - c + s)}


def _errors(totals: _Totals, m: Array, found: dict[str, Array]) -> dict[str, Array]:
    """Return Jolly's large-sample standard errors."""
    c, s, r, again, _ = totals
    N, phi, B = found.values()
    # Estimates can put these three below zero, where a variance has no meaning.
    uncaught, unmarked, dying = (np.maximum(x, 0) for x in (N - c, N - m, 1 - phi))
    after, of_release = _known(m - r + s), 1 / _known(again) - 1 / _known(s)
    as_end = _next((m - r) * after / _known(m) ** 2 * of_release)
    as_start = (m - r) / after * of_release
    of_share = uncaught * unmarked / _known(r)
    variances = {
        "N": N * uncaught * after / _known(m) * of_release + of_share,
        "phi": phi**2 * (as_end + as_start) + phi * dying / after,
        "recruits": B**2 * as_end
        + as_start * (phi * s * unmarked / _known(m)) ** 2
        + uncaught * np.maximum(_next(N) - B, 0) * unmarked * dying / (N * after)
        + _next(of_share)
        + phi**2 * of_share,
    }
    return {name: np.sqrt(variance) for name, variance in variances.items()}


def _doubts(data: Columns, totals: _Totals, found: dict[str, Array], notes: Notes) -> None:
    c, s, r, again, missed = totals
    occasion = np.arange(len(data))
    first, last = occasion == 0, occasion == occasion[-1]
    if (extra := (s > c) & ~last).any():
        notes.warn(
            f"released is more than caught at {data.place(extra)}. The extra fish are taken to "
            "have been added to the stock. Check that the two have not been swapped."
        )
    few = ((r < ENOUGH_RECAPTURES) & ~first | (again < ENOUGH_RECAPTURES)) & ~last
    if few.any():
        notes.warn(
            f"Fewer than {ENOUGH_RECAPTURES} fish were recaptured at, or from, {data.place(few)}, "
            "so the estimates around there are little better than guesses. Whatever would divide "
            "by zero is NaN."
        )
    if (none := (missed == 0) & ~first & ~last).any():
        notes.warn(
            f"No marked fish is known to have been missed at {data.place(none)}, so the method "
            "takes that catch for the whole stock. Unless it nearly was, N and the survival up to "
            "then are too low, and so are their standard errors."
        )
    if (high := found["phi"] > 1).any():
        notes.warn(
            f"phi is above 1 at {data.place(high)}, which is impossible. If its interval reaches "
            "below 1 it may be chance. If not, the assumption in doubt is that all marked fish "
            "survive and are caught alike: the next release may have been harmed or made shy, or "
            "other marked fish may have left and come back."
        )
    if (negative := found["recruits"] < 0).any():
        notes.warn(
            f"recruits is below zero at {data.place(negative)}, which is impossible. If its "
            "interval reaches above zero it may be chance. If not, the assumption in doubt is "
            "that marked and unmarked fish survive and are caught alike."
        )


@estimator
def jolly_seber(
    m_array: ArrayLike, caught: ArrayLike, released: ArrayLike, *, estimator: str = "adjusted"
) -> Result:
    """Estimate numbers, survival and recruits in a stock that fish join and leave.

    Just before an occasion, ``m = r + z (released + 1) / (again + 1)`` marked fish are alive: r
    are in its catch, z are seen before and after it but not in it, and ``again`` of its release
    are ever seen again. Then ``N = m (caught + 1) / (r + 1)``,
    ``phi = m_next / (m - r + released)`` and ``recruits = N_next - phi (N - caught + released)``.

    Parameters
    ----------
    m_array : array_like
        A square table: ``m_array[i][j]`` fish were caught on occasion j and last seen on occasion
        i. The cells on and below the diagonal may be all blank or all 0. Three occasions give
        ``N`` and ``phi``, and four give ``recruits``.
    caught : array_like
        The number of fish caught on each occasion, marked or not. The first may be left blank.
    released : array_like
        How many of them went back alive with a mark, new or old. The last may be left blank.
    estimator : {"adjusted", "simple"}, default "adjusted"
        ``"simple"`` leaves out every +1. It is Ricker's large-sample form, and runs high.

    Returns
    -------
    Result
        For each occasion: ``N``, the fish present just before it; ``phi``, the share that
        survives and stays until the next; and ``recruits``, the fish that join by the next and
        are alive then. ``N`` and ``recruits`` are NaN on the first occasion, all three on the
        last, and ``phi`` and ``recruits`` on the last but one. With only three occasions,
        ``recruits`` is left out.

    Notes
    -----
    Assumes that on each occasion all fish are equally likely to be caught, that all marked fish
    are equally likely to survive to the next, that marks stay on, that sampling is brief, and that
    fish which leave do not return. Fish that differ in catchability lower ``N`` much more than
    ``phi``. A warning says if fish that have just been caught are the more or the less likely to
    be caught next time. ``phi`` is for the whole interval, however long that is.

    The standard errors are Jolly's. Those of ``N`` and ``recruits`` are errors about the numbers
    that were really there. That of ``phi`` takes it as a chance, so it includes the luck of who
    dies. With few recaptures, a low estimate tends to come with too small an error. There is no
    bootstrap, since the table does not keep each fish's history.

    References
    ----------
    Ricker (1975), equations 5.17 to 5.24, after Jolly (1965) and Seber (1965). His equation 5.22
    divides by the release where it should divide by the recaptures, and 5.21 has one +1 more.

    Examples
    --------
    >>> table = [[0, 20, 10], [0, 0, 50], [0, 0, 0]]
    >>> fit = jolly_seber(table, [100, 200, 250], [100, 200, 0], estimator="simple")
    >>> float(fit["N"][1]), float(fit["phi"][0])
    (600.0, 0.6)
    """
    option("estimator", estimator, ["adjusted", "simple"])
    table = _table.counts("m_array", m_array)
    if not 3 <= len(table) == table.shape[1]:
        raise InputError(
            f"m_array needs a row and a column for each of three occasions or more, but it has "
            f"shape {table.shape}. Keep its empty first column and last row. For two occasions, "
            "use petersen."
        )
    data = _table.margin("m_array", m_array, 0, caught=(caught, FISH), released=(released, FISH))
    c, s = data["caught"], data["released"]
    # Printed tables leave blank the first catch and the last release, which are not used.
    c[0], s[-1] = np.nan_to_num(c[0], nan=s[0]), np.nan_to_num(s[-1])
    data.refuse_missing("Enter 0 if there were none.", "released", "caught")
    table = _table.triangle("m_array", m_array, table, first=1)
    missed = np.triu(_table.earlier_tags(table), 1).sum(axis=1)
    totals = _Totals(c, s, table.sum(axis=0), table.sum(axis=1), missed)
    for name, sums in ("caught", totals.r), ("released", totals.again):
        remedy = f"{name} includes old marks, and a recapture counts only in its latest release."
        _table.refuse_excess("m_array", sums, data, name, remedy)

    m, found = _estimates(totals, estimator == "adjusted")
    if np.isnan(found["N"]).all():
        raise FitError(
            "Too few marked fish were recaptured to estimate N on any occasion. The method needs "
            "an occasion with marks in its catch, and with later recaptures from its release."
        )
    se, notes = _errors(totals, m, found), Notes()
    _doubts(data, totals, found, notes)
    if sign := _table.newest_stand_out(table[:-1, 1:]):
        notes.warn(
            f"Fish that have just been caught are {'more' if sign > 0 else 'less'} likely than "
            f"others to be caught next time (p < 0.01), which makes N too "
            f"{'low' if sign > 0 else 'high'}. The assumption in doubt is that all fish are "
            "equally easy to catch."
        )
    if len(table) == 3:
        del found["recruits"], se["recruits"]
    intervals = {
        name: wald(value, se[name]) if name == "recruits" else log_wald(_known(value), se[name])
        for name, value in found.items()
    }

    def draw(ax: Axes) -> None:
        _table.draw_series(ax, data.rows, found["N"], intervals["N"])
        ax.set(xlabel="Occasion", ylabel="Number of fish, with 95% interval")

    return Result(
        method=f"Jolly-Seber estimates, {estimator} form",
        equation="N_next = phi (N - caught + released) + recruits",
        estimates={name: data.label(value) for name, value in found.items()},
        meanings={
            "N": "fish present",
            "phi": "share that survives and stays until the next occasion",
            "recruits": "fish that join by then",
        },
        se={name: data.label(value) for name, value in se.items()},
        intervals=intervals,
        notes=notes,
        n=len(data),
        draw=draw,
    )
