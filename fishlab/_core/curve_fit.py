"""The result of fitting a curve, which can also predict and show its residuals."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.display import figures
from fishlab._core.errors import Notes
from fishlab._core.inputs import FINITE, Array, Rule, Values, array, plain
from fishlab._core.intervals import Interval, wald
from fishlab._core.least_squares import Optimum
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR, axes
from fishlab._core.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CurveFit(Result):
    """A result with a fitted curve.

    Attributes
    ----------
    x, y : ndarray
        The points that were fitted.
    residuals : ndarray
        One for each of those points, on the scale that `residual_label` names.
    rss : float
        The sum that the fit minimised: of squared residuals, weighted if the fit was.
    aic : float
        Akaike's information criterion. Of two fits to the same data, the lower is the better.
    """

    x: Array
    y: Array
    curve: Callable[[Array], Array]
    residuals: Array
    rss: float
    aic: float
    axis_labels: tuple[str, str]
    residual_label: str = "Observed - fitted"
    rss_label: str = "RSS"
    x_rule: Rule = FINITE

    def predict(self, x: Any) -> Values:
        """Return the fitted curve at `x`, in the unit of the data."""
        with np.errstate(divide="ignore"):
            return plain(self.curve(array(self.axis_labels[0].lower(), x, self.x_rule)))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the data and the fitted curve on `ax`, or on a new figure, and return the axes."""
        return super().plot(ax) if self.draw else self._plot_band(axes(ax), None)

    def _plot_band(self, ax: Axes, band: Callable[[Array], tuple[Array, Array]] | None) -> Axes:
        """Draw the data, the curve and the band that a function of x gives, if any."""
        grid = np.linspace(self.x.min(), self.x.max(), 200)
        ax.plot(self.x, self.y, "o", color=DATA_COLOUR, alpha=0.6, mew=0, label="Observed")
        ax.plot(grid, self.predict(grid), color=FIT_COLOUR, label="Fitted")
        if band:
            ax.fill_between(grid, *band(grid), color=FIT_COLOUR, alpha=0.2, lw=0, label="95% band")
        ax.set(xlabel=self.axis_labels[0], ylabel=self.axis_labels[1])
        ax.legend()
        return ax

    def plot_residuals(self, ax: Axes | None = None) -> Axes:
        """Draw the residuals against x. A curve, a trend or a funnel speaks against the model."""
        ax = axes(ax)
        ax.axhline(0, color=GUIDE_COLOUR, lw=1)
        ax.plot(self.x, self.residuals, "o", color=DATA_COLOUR, alpha=0.6, mew=0)
        ax.set(xlabel=self.axis_labels[0], ylabel=self.residual_label)
        return ax

    def _footer(self) -> list[str]:
        return [
            *super()._footer(),
            f"{self.rss_label} = {figures(self.rss)}",
            f"AIC = {self.aic:.1f}",
        ]


def curve_fit(
    optimum: Optimum,
    *,
    notes: Notes,
    cases: str | None = None,
    se: Mapping[str, Values] | None = None,
    intervals: Mapping[str, Interval] | None = None,
    **description: Any,
) -> CurveFit:
    """Make the result of a least-squares fit.

    Each estimate gets a Student's t interval from `se` (by default, the optimum's), unless
    `intervals` has a better one. `cases` names what the bootstrap resamples; without it, the
    residuals. `description` holds method, equation, meanings, axis_labels and perhaps draw.
    """
    model = optimum.model
    se = optimum.se if se is None else se
    if optimum.df < 1:
        notes.warn(
            "There are only as many points as parameters, so the fit is exact and its "
            "uncertainty is unknown."
        )
    usual = {name: wald(optimum.estimates[name], error, optimum.df) for name, error in se.items()}
    return CurveFit(
        estimates=optimum.estimates,
        se=se,
        intervals={**usual, **(intervals or {})},
        notes=notes,
        n=optimum.n,
        resampling=optimum.resampling(cases=cases),
        x=optimum.x,
        y=np.exp(optimum.y) if model.log_errors else optimum.y,
        curve=lambda x: model.predict(x, *optimum.params),
        residuals=optimum.residuals,
        residual_label="ln(observed / fitted)" if model.log_errors else "Observed - fitted",
        rss=optimum.rss,
        aic=optimum.aic,
        **description,
    )
