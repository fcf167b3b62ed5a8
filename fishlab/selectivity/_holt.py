"""Gillnet selection from the log ratio of the catches in neighbouring meshes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, listing
from fishlab._core.intervals import wald
from fishlab._core.least_squares import least_squares
from fishlab._core.result import Result
from fishlab.selectivity._select import resample
from fishlab.selectivity._series import MEANINGS, series
from fishlab.stats._line import line, line_model

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _log_ratios(catch: Array) -> Array:
    """Return a row per pair of neighbouring meshes, with NaN where either caught nothing."""
    return np.diff(np.log(np.where(catch > 0, catch, np.nan))).swapaxes(-1, -2)


def _factor_and_sd(intercept: Array, slope: Array, mesh: Array) -> tuple[Array, Array]:
    """Return the means over the pairs, which run along the last axis."""
    factor = -2 * intercept / (slope * (mesh[:-1] + mesh[1:]))
    sd = np.sqrt(np.where(factor > 0, factor, np.nan)) * np.sqrt(np.diff(mesh) / slope)
    return factor.mean(axis=-1), sd.mean(axis=-1)


@estimator
def holt(length: ArrayLike, catch: ArrayLike, mesh: ArrayLike) -> Result:
    """Estimate a gillnet's `dome` from the log ratio of the catches in two meshes.

    ``ln(C2 / C1) = a + b L``, so that ``selection_factor = -2 a / (b (m1 + m2))`` and
    ``sd = sqrt(selection_factor (m2 - m1) / b)``.

    Parameters
    ----------
    length : array_like
        The middle of each length class.
    catch : array_like
        The catch for equal effort, with a row per length and a column per mesh. Each pair of
        neighbouring meshes is compared at the lengths that both caught.
    mesh : array_like
        Two or more mesh sizes, in the unit of `length`.

    Returns
    -------
    Result
        ``selection_factor`` and ``sd``, each the mean over the pairs, and the ``mode`` of each
        mesh. Pairs that share a mesh are not independent, so with three meshes or more there
        are no standard errors: use ``bootstrap``, which needs counts of fish.

    Raises
    ------
    FitError
        If two neighbours share fewer than two lengths, or the larger does not take longer fish.

    Notes
    -----
    Assumes normal curves of one height and one spread, with modes in proportion to mesh. A ratio
    of a few fish counts as much as one of hundreds, so `fit_gillnet` is to be preferred. With 300
    fish, the 95% interval of ``sd`` holds the truth only about 88% of the time.

    References
    ----------
    DeAlteris, chapter V, after Holt (1963).

    Examples
    --------
    >>> fit = holt([20, 22, 24], [[80, 10], [40, 40], [10, 80]], mesh=[10, 12])
    >>> fit["mode"].round(1).tolist()
    [20.0, 24.0]
    """
    notes = Notes()
    data = series(length, catch, mesh, None, NON_NEGATIVE, notes)
    order = np.argsort(data.mesh)
    x, table, sizes = data.length, data.catch[:, order], data.mesh[order]
    ratios = _log_ratios(table)
    pairs = [f"{small:g} and {large:g}" for small, large in zip(sizes, sizes[1:])]

    def estimates(factor: Any, sd: Any) -> dict[str, Any]:
        return {"selection_factor": factor, "sd": sd, "mode": np.multiply.outer(factor, data.mesh)}

    model = line_model(lambda a, b: estimates(*_factor_and_sd(a[..., None], b[..., None], sizes)))
    lines, left_out = [], []
    for i, (pair, ratio) in enumerate(zip(pairs, ratios)):
        both = ~np.isnan(ratio)
        if len(np.unique(x[both])) < 2:
            raise FitError(
                f"Meshes {pair} have fewer than two lengths in common, so they cannot be "
                "compared. Use meshes that are closer in size, or narrower length classes."
            )
        lines.append(least_squares(model, x[both], ratio[both]))
        intercept, slope = lines[-1].params
        if slope * np.ptp(x) < 1e-9 or intercept >= 0:
            raise FitError(
                f"Of meshes {pair}, the larger does not take over from the smaller as length "
                "rises. Check that mesh is in the order of the columns of catch."
            )
        if (lone := ~both & table[:, i : i + 2].any(axis=1)).any():
            left_out.append(f"{listing(x[lone])} for meshes {pair}")
    if left_out:
        notes.warn(
            "Left out the lengths that only one net of a pair caught, since they have no log "
            f"ratio: {'; '.join(left_out)}. fit_gillnet can use them."
        )
    intercepts, slopes = np.transpose([fit.params for fit in lines])
    values = estimates(*_factor_and_sd(intercepts, slopes, sizes))
    se = lines[0].se if len(lines) == 1 else {}

    def refit(rng: np.random.Generator, m: int) -> Array:
        drawn = _log_ratios(resample(table, rng, m))
        usable = ~np.isnan(drawn)
        return np.column_stack(_factor_and_sd(*line(x, np.nan_to_num(drawn), usable), sizes))

    def draw(ax: Axes) -> None:
        for pair, fit in zip(pairs, lines):
            (dots,) = ax.plot(fit.x, fit.y, "o", label=f"Meshes {pair}")
            ax.plot(fit.x, fit.y - fit.residuals, color=dots.get_color())
        ax.set(xlabel="Length", ylabel="ln(larger mesh / smaller mesh)")
        ax.legend()

    intervals = {name: wald(values[name], error, lines[0].df) for name, error in se.items()}
    if intervals:
        intervals["sd"] = intervals["sd"].noting("too narrow for a sample of counts")
    counted = np.array_equal(table, table.round())
    return Result(
        method="Holt's method" + (f", mean of {len(pairs)} pairs" if len(pairs) > 1 else ""),
        equation="s = exp(-(L - mode)^2 / (2 sd^2))",
        estimates=data.by_mesh(values),
        meanings=MEANINGS | {"sd": "spread of every mesh's curve"},
        se=data.by_mesh(se),
        intervals=intervals,
        notes=notes,
        n=sum(fit.n for fit in lines),
        draw=draw,
        resampling=Resampling("the fish", refit, estimates, table.size) if counted else None,
    )
