"""The size of a stock from the shift in its make-up that a selective catch causes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.display import figures
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, NON_NEGATIVE, Array
from fishlab._core.intervals import delta_method, fieller
from fishlab._core.plotting import DATA_COLOUR
from fishlab._core.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ASSUMPTION = (
    "The assumption in doubt is that the samples take both kinds alike, and that nothing but the "
    "catch changed the stock."
)


@estimator
def change_in_ratio(before: ArrayLike, after: ArrayLike, removed: ArrayLike) -> Result:
    """Estimate a stock of two kinds of fish from how a selective catch shifts their shares.

    ``N = (Cx - p2 C) / (p1 - p2)``, where the share of kind x is p1 before and p2 after a catch
    of C fish, of which Cx were of that kind.

    Parameters
    ----------
    before, after : array_like
        Two counts each: the fish of kind x, and the others, in a sample that was put back.
        The kinds might be males and females, or fish over and under the size limit.
    removed : array_like
        The whole catch of each kind between the two samples, in numbers.

    Returns
    -------
    Result
        ``N``, the stock at the first sample, and ``N_x = p1 N``, both in the unit of `removed`.
        They are ``inf``, with a warning, if the shares did not move as the catch should move them.

    Notes
    -----
    Assumes that the stock is closed apart from the catch, and that the samples, unlike the catch,
    take both kinds alike. If only kind x is fished, ``N_x`` needs less: just that the sampling
    gear's preference stays the same.

    The standard errors take the samples as binomial and the catch as exact. The intervals are
    Fieller's, and have no upper limit unless the shift is significant.

    References
    ----------
    Ricker (1975), equations 8.18 and 8.19, after Chapman (1955).

    Examples
    --------
    >>> round(change_in_ratio(before=[200, 200], after=[100, 300], removed=[4000, 0])["N"])
    12000
    """
    notes = Notes()
    data = columns(before=(before, COUNT), after=(after, COUNT), removed=(removed, NON_NEGATIVE))
    if len(data) != 2:
        raise InputError(
            f"before, after and removed must each hold two numbers, but they hold {len(data)}. "
            "Give the kind of interest first, and pool all others as the second."
        )
    data.refuse_missing("Enter 0 if there were none of that kind.")
    samples = np.array([data["before"], data["after"]])
    if not samples.all():
        raise FitError(
            "Both kinds must turn up in both samples, or their shares have no measurable error. "
            "Take larger samples."
        )
    n, Cx, C = samples.sum(axis=1), data["removed"][0], data["removed"].sum()
    if not C:
        raise FitError("Nothing was removed, so a shift in the shares says nothing of the stock.")
    p = samples[:, 0] / n

    def estimates(p1: Any, p2: Any) -> dict[str, Any]:
        with np.errstate(divide="ignore", invalid="ignore"):
            N = np.where((p1 - p2) * (Cx - p2 * C) > 0, (Cx - p2 * C) / (p1 - p2), np.inf)
        return {"N": N, "N_x": np.where(np.isinf(N), np.inf, p1 * N)}

    found, variance = estimates(*p), p * (1 - p) / n
    se, intervals = {}, {}
    if np.isinf(found["N"]):
        notes.warn(
            f"The share of kind x went from {p[0]:.3g} to {p[1]:.3g}, which a catch with a share "
            f"of {Cx / C:.3g} cannot explain, so these data put no limit on N. {_ASSUMPTION}"
        )
    else:
        se = delta_method(estimates, p, np.diag(variance))
        # N_x has the form of N, with 1 / p in place of p and the two catches exchanged.
        for name, (first, second), (v1, v2), own, other in (
            ("N", p, variance, C, Cx),
            ("N_x", 1 / p, variance / p**4, Cx, C),
        ):
            covariance = np.array([[own**2 * v2, own * v2], [own * v2, v1 + v2]])
            interval = fieller(other - second * own, first - second, covariance)
            intervals[name] = interval.at_least(own, "the catch") if found[name] > own else interval
        if found["N"] < C:
            notes.warn(
                f"N = {figures(float(found['N']))} is impossible, since {figures(C)} were caught. "
                + _ASSUMPTION
            )
        elif np.isinf(intervals["N"].limits(0.95)[1]):
            notes.warn(
                "The shift in the shares could be chance (at the 95% level), so these data put no "
                "upper limit on N. It takes larger samples, or a larger or more selective catch."
            )

    def draw(ax: Axes) -> None:
        ax.bar(["Before", "The catch", "After"], [p[0], Cx / C, p[1]], color=DATA_COLOUR)
        ax.set(ylabel="Share of kind x", ylim=(0, 1))

    def refit(rng: np.random.Generator, m: int) -> Array:
        return rng.binomial(n.astype(int), p, size=(m, 2)) / n

    return Result(
        method="Change in ratio",
        equation="N = (Cx - p2 C) / (p1 - p2); N_x = p1 N",
        estimates=found,
        meanings={"N": "stock at the first sample", "N_x": "those of the first kind"},
        se=se,
        intervals=intervals,
        notes=notes,
        n=int(n.sum()),
        draw=draw,
        resampling=Resampling("the two samples", refit, estimates, 2),
    )
