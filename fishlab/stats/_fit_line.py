"""A straight line through a reader's own points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import FINITE, Array, option
from fishlab._core.least_squares import Optimum, least_squares
from fishlab.stats._geometric import fit_geometric
from fishlab.stats._line import line_model
from fishlab.stats._sample import refuse_extreme

_METHODS = {"least_squares": "least squares", "geometric_mean": "the geometric mean"}


@estimator
def fit_line(x: ArrayLike, y: ArrayLike, *, method: str = "least_squares") -> CurveFit:
    """Fit a straight line by least squares or by the geometric mean.

    ``y = intercept + slope x``

    Parameters
    ----------
    x, y : array_like
        The points, in any units.
    method : {"least_squares", "geometric_mean"}, default "least_squares"
        Least squares predicts y from x. The geometric-mean line (the standardised or reduced
        major axis) treats the two alike: its slope is ``sd(y) / sd(x)``, with the sign of r.

    Returns
    -------
    Result
        ``intercept`` and ``slope``, with Student's t intervals, and ``r2``, the share of the
        variance of y that the line accounts for. A y that never varies has no ``r2``.

    Notes
    -----
    Least squares assumes that x is known exactly, and that y scatters about the line
    independently, by the same amount everywhere. Error in x flattens the slope. The bootstrap
    resamples the residuals.

    The geometric mean assumes that scatter makes up the same share of the variance of x as of y.
    It is too steep if x is the more exact. Its slope v has the standard error of the ordinary
    slope, and limits ``v (sqrt(B + 1) +- sqrt(B))``, with ``B = t^2 (1 - r2) / (n - 2)``. The
    bootstrap resamples the points. ``residuals``, ``rss`` and ``aic`` are still measured along y,
    so they always favour least squares.

    References
    ----------
    DeAlteris, chapter II; Ricker (1975), appendix IV.

    Examples
    --------
    >>> fit = fit_line([0, 1, 2, 3], [1, 4, 4, 7])
    >>> [round(value, 2) for value in fit.values()]
    [1.3, 1.8, 0.9]
    >>> round(fit_line([0, 1, 2, 3], [1, 3, 4, 7], method="geometric_mean")["slope"], 3)
    1.936
    """
    option("method", method, list(_METHODS))
    notes = Notes()
    data = columns(x=(x, FINITE), y=(y, FINITE)).without_missing(notes)
    data.need(2, distinct="x")
    for name in "x", "y":
        refuse_extreme(name, data[name])
    centre, spread = data["x"].mean(), data["x"].std()
    explained = {"r2": np.corrcoef(data["x"], data["y"])[0, 1] ** 2} if np.ptp(data["y"]) else {}

    def estimates(height: Any, rise: Any) -> dict[str, Any]:
        return {"intercept": height - rise * centre / spread, "slope": rise / spread, **explained}

    def standard(x: Array) -> Array:
        return (x - centre) / spread

    optimum: Optimum
    intervals = {}
    if method == "least_squares":
        optimum = least_squares(line_model(estimates, transform=standard), data["x"], data["y"])
    else:
        optimum = fit_geometric(data["x"], data["y"], estimates, transform=standard, notes=notes)
        if optimum.df:
            intervals["slope"] = optimum.slope_interval(optimum.estimates["slope"])
    return curve_fit(
        optimum,
        notes=notes,
        se={name: error for name, error in optimum.se.items() if name != "r2"},
        intervals=intervals,
        method=f"Straight line by {_METHODS[method]}",
        equation="y = intercept + slope x",
        meanings={"intercept": "y at x = 0", "slope": "y per unit of x", "r2": "share explained"},
        axis_labels=("x", "y"),
    )
