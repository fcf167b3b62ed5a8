"""A straight line through a reader's own points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import FINITE
from fishlab._core.least_squares import least_squares
from fishlab.stats._line import line_model
from fishlab.stats._sample import refuse_extreme


@estimator
def fit_line(x: ArrayLike, y: ArrayLike) -> CurveFit:
    """Fit a straight line by least squares.

    ``y = intercept + slope x``

    Parameters
    ----------
    x, y : array_like
        The points, in any units.

    Returns
    -------
    Result
        ``intercept`` and ``slope``, with Student's t intervals, and ``r2``, the share of the
        variance of y that the line accounts for. A y that never varies has no ``r2``.

    Notes
    -----
    Assumes that x is known exactly, and that y scatters about the line independently, by the same
    amount everywhere. Error in x flattens the slope. The bootstrap resamples the residuals.

    References
    ----------
    DeAlteris, chapter II.

    Examples
    --------
    >>> fit = fit_line([0, 1, 2, 3], [1, 4, 4, 7])
    >>> [round(value, 2) for value in fit.values()]
    [1.3, 1.8, 0.9]
    """
    notes = Notes()
    data = columns(x=(x, FINITE), y=(y, FINITE)).without_missing(notes)
    data.need(2, distinct="x")
    for name in "x", "y":
        refuse_extreme(name, data[name])
    centre, spread = data["x"].mean(), data["x"].std()
    explained = {"r2": np.corrcoef(data["x"], data["y"])[0, 1] ** 2} if np.ptp(data["y"]) else {}

    def estimates(height: Any, rise: Any) -> dict[str, Any]:
        return {"intercept": height - rise * centre / spread, "slope": rise / spread, **explained}

    model = line_model(estimates, transform=lambda x: (x - centre) / spread)
    optimum = least_squares(model, data["x"], data["y"])
    return curve_fit(
        optimum,
        notes=notes,
        se={name: error for name, error in optimum.se.items() if name != "r2"},
        method="Straight line by least squares",
        equation="y = intercept + slope x",
        meanings={"intercept": "y at x = 0", "slope": "y per unit of x", "r2": "share explained"},
        axis_labels=("x", "y"),
    )
