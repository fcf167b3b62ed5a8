"""What a biomass dynamic fit can go on to tell: its path, profiles and retrospective pattern."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.display import figures
from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import (
    POSITIVE,
    Array,
    Values,
    array,
    listing,
    number,
    plain,
    whole_number,
)
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR, axes, draw_retrospective
from fishlab._core.progress import with_progress
from fishlab._core.result import LEVEL, Result
from fishlab.production._profile import Surface
from fishlab.production._risk import BiomassBootstrap, bootstrap_paths, positions
from fishlab.production._search import FAR, QUANTITIES, search
from fishlab.production._series import Series

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MARKERS = "os^Dv"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BiomassFit(Result):
    """A fitted biomass dynamic model. Years are the catch's labels, or else count from 0.

    Attributes
    ----------
    rss : float
        The sum of squared residuals.
    """

    rss: float
    _series: Series
    _surface: Surface

    @property
    def biomass(self) -> Any:
        """The biomass at the start of each year, and of the year after the last."""
        series = self._series
        values = series.biomass(self._surface.optima.path[:1])[0]
        if not series.data.labelled:
            return values
        import pandas as pd

        return pd.Series(values, index=series.years)

    @property
    def residuals(self) -> Any:
        """Observed less fitted index, in logarithms if the fit was, with NaN in the gaps."""
        return self._series.by_year(self._residuals())

    @property
    def aic(self) -> float:
        """Akaike's criterion for the index in its own unit. The lower of two is the better."""
        problem = self._surface.problem
        n = len(problem.y)
        with np.errstate(divide="ignore"):
            deviance = n * (np.log(2 * np.pi * self.rss / n) + 1)
        if problem.errors == "lognormal":
            deviance += 2 * np.nansum(np.log(self._series.index))
        return float(deviance + 2 * (n - problem.df + 1))

    def _fitted(self) -> Array:
        seen = np.exp(self._surface.problem.seen(self._surface.optima.path[:1]))
        return seen.T * self._series.mean_catch * np.asarray(self["q"])

    def _residuals(self) -> Array:
        observed, fitted = self._series.index, self._fitted()
        return (
            np.log(observed / fitted) if self._series.errors == "lognormal" else observed - fitted
        )

    def predict(self, year: Any) -> Values:
        """Return the fitted index in those years, with a column for each if there are several."""
        fitted = self._fitted()[positions(self._series, year)]
        return plain(fitted[..., 0] if self._series.names is None else fitted)

    def _points(self, ax: Axes, table: Array, when: Array, line: str = "") -> None:
        names = ["Observed"] if self._series.names is None else self._series.names
        for i, (name, values) in enumerate(zip(names, table.T)):
            colour = f"C{i + 1}" if i else DATA_COLOUR
            label = str(name).replace("$", r"\$")
            ax.plot(when, values, _MARKERS[i % 5] + line, color=colour, lw=1, label=label)
        ax.locator_params(axis="x", integer=True, nbins=5)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the fitted biomass, each index divided by its catchability, and the catches."""
        ax, series = axes(ax), self._series
        ax.bar(series.years[:-1] + 0.5, series.catch, color=GUIDE_COLOUR, alpha=0.4, label="Catch")
        when = series.years[:-1] + 0.5 * series.midyear
        self._points(ax, series.index / np.asarray(self["q"]), when)
        ax.plot(series.years, self.biomass, color=FIT_COLOUR, label="Fitted")
        ax.set(xlabel="Year", ylabel="Biomass, and index / q", ylim=(0, None))
        ax.legend()
        return ax

    def plot_residuals(self, ax: Axes | None = None) -> Axes:
        """Draw the residuals by year. Long runs of one sign speak against the model."""
        ax, series = axes(ax), self._series
        ax.axhline(0, color=GUIDE_COLOUR, lw=1)
        self._points(ax, self._residuals(), series.years[:-1], "-")
        on_logs = series.errors == "lognormal"
        ax.set(xlabel="Year", ylabel="ln(observed / fitted)" if on_logs else "Observed - fitted")
        if series.names is not None:
            ax.legend()
        return ax

    def rss_limit(self, level: float = 0.95) -> float:
        """Return the largest sum of squares that the data accept: ``rss (1 + t^2 / df)``."""
        rise = self._surface.rise(number("level", level, LEVEL))
        return self.rss + rise * self._series.residual_unit**2

    def _column(self, name: str) -> int:
        offered = [n for n in self.intervals if n != "q" or self._series.names is None]
        if name not in offered:
            raise InputError(f"name must be one of {listing(offered, 12)}, but it is {name!r}.")
        return len(QUANTITIES) if name == "q" else QUANTITIES.index(name)

    def profile(self, name: str, values: Any = None) -> pd.DataFrame:
        """Hold one estimate at each of some values, and fit the rest again.

        By default the values run a little past its 95% interval, but no more than 30 times
        above or below the estimate.

        Returns
        -------
        DataFrame
            A row for each value, with ``rss`` and the estimates. At a value that no stock was
            found to have, ``rss`` is infinite and the rest are NaN.
        """
        import pandas as pd

        series, surface, column = self._series, self._surface, self._column(name)
        if values is None:
            centre = surface.estimates[column]
            ends = np.clip(
                1.3 * (surface.limits(0.95)[:, column] - centre), -np.log(30), np.log(30)
            )
            values = self[name] * np.exp(np.interp(range(41), [0, 20, 40], [ends[0], 0, ends[1]]))
        values = array("values", values, POSITIVE).ravel()
        if not values.size or np.isnan(values).any():
            raise InputError(f"values must be one or more values of {name}, with none missing.")
        with np.errstate(all="ignore"):
            found, reached = surface.profile(column, np.log(values / series.units[column]))
            table = series.unscaled(surface.problem.logs(found.params, found.path))
        table[~reached] = np.nan
        rss = np.where(reached, found.rss * series.residual_unit**2, np.inf)
        others = {n: v for n, v in series.named(table).items() if n != name and v.ndim == 1}
        return pd.DataFrame({"rss": rss} | others, index=pd.Index(values, name=name))

    def plot_profile(self, name: str, ax: Axes | None = None) -> Axes:
        """Draw the profile of an estimate, and the line under which its 95% interval lies."""
        rss, ax = self.profile(name)["rss"], axes(ax)
        ax.plot(rss.index, rss, color=DATA_COLOUR)
        ax.plot(self[name], self.rss, "o", color=FIT_COLOUR, label="Best fit")
        ax.axhline(self.rss_limit(), color=GUIDE_COLOUR, ls="--", lw=1, label="95% limit")
        rise = self.rss_limit() - self.rss
        ax.set(
            xlabel=name, ylabel="Sum of squares", ylim=(self.rss - rise / 5, self.rss + 2 * rise)
        )
        if rss.index[-1] > 20 * rss.index[0]:
            ax.set_xscale("log")
        ax.legend()
        return ax

    def retrospective(self, peels: int = 5) -> Result:
        """Fit again without the last year, the last two, and so on up to `peels`.

        Returns
        -------
        Result
            By the last year used: ``MSY``, ``B_final``, and ``revision``, which is that
            ``B_final`` over the full fit's biomass at the same date, less 1. Their mean is
            ``mohn_rho``, which is positive if earlier assessments were too hopeful.
        """
        import pandas as pd

        series, notes = self._series, Notes()
        ends = len(series.catch) - np.arange(1, whole_number("peels", peels, least=1) + 1)
        if ends[-1] < 4 or series.problem(ends[-1]).df < 1 or not series.catch[: ends[-1]].any():
            raise InputError(f"peels is {peels}, which leaves too little to fit. Ask for fewer.")
        paths, logs = [], []
        for problem in map(series.problem, with_progress(ends.tolist(), "Refitting")):
            with np.errstate(all="ignore"):
                best = search(problem)[0].take([0])
            paths.append(series.biomass(best.path)[0])
            logs.append(dict(zip(QUANTITIES, problem.logs(best.params, best.path)[0])))
        full, last = np.asarray(self.biomass), pd.Index(series.years[ends - 1], name="last year")
        final = pd.Series([path[-1] for path in paths], index=last)
        if lost := [year for year, v in zip(last, logs) if v["K"] > FAR or v["r"] < -FAR]:
            notes.warn(
                f"With data up to {listing(lost)}, K runs off to infinity or r to 0. "
                "Those estimates mean little, and nor may rho."
            )

        revision = final / full[ends] - 1
        return Result(
            method=f"{self.method}: retrospective analysis",
            equation=self.equation,
            estimates={
                "mohn_rho": revision.mean(),
                "MSY": series.mean_catch * np.exp(pd.Series([v["MSY"] for v in logs], index=last)),
                "B_final": final,
                "revision": revision,
            },
            meanings={
                "mohn_rho": "mean revision",
                "revision": "B_final / the full fit's biomass - 1",
            },
            notes=notes,
            draw=lambda ax: draw_retrospective(ax, series.years, full, paths, "Biomass"),
        )

    def bootstrap(self, n: int = 1000, seed: Any = None) -> BiomassBootstrap:
        """Add resampled residuals to the fitted index `n` times, and fit each new series.

        Returns
        -------
        BiomassBootstrap
            Percentile intervals and ``samples``, with ``biomass``, ``project`` and ``risk``.
        """
        return bootstrap_paths(self, self._series, self._surface, n, seed)

    def _footer(self) -> list[str]:
        return [*super()._footer(), f"RSS = {figures(self.rss)}", f"AIC = {self.aic:.1f}"]
