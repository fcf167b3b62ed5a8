"""The data of a biomass dynamic fit, and the way between the user's units and the search's."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import Columns
from fishlab._core.inputs import Array
from fishlab.production._histories import Histories
from fishlab.production._profile import Surface
from fishlab.production._search import FAR, QUANTITIES, Problem, descend

_WEIGHTS = ["K", "B_init", "MSY", "B_MSY", "B_final"]


@dataclass(frozen=True)
class Series:
    """Checked data and the options of their fit.

    Attributes
    ----------
    data
        The catch, and then each index.
    years
        The year of each row, and of the one after the last.
    names
        The names of the indices, or None if there is one and it came as a single column.
    """

    data: Columns
    years: Array
    names: Any
    free_start: bool
    p: float | None
    has_shape: bool
    errors: str
    midyear: bool

    @property
    def catch(self) -> Array:
        """Each year's catch."""
        return self.data["catch"]

    @cached_property
    def index(self) -> Array:
        """The indices, a column each, with NaN in the gaps."""
        return np.column_stack(list(self.data.values.values())[1:])

    @cached_property
    def mean_catch(self) -> float:
        """The working unit of weight."""
        return float(self.catch.mean())

    @cached_property
    def mean_index(self) -> float:
        """The working unit of all the indices."""
        return float(np.nanmean(self.index))

    def problem(self, years: int | None = None) -> Problem:
        """Return the fit of all the years, or of the first so many, in working units."""
        index = self.index[:years] / self.mean_index
        index = index[:, ~np.isnan(index).all(axis=0)]
        when, which = np.nonzero(~np.isnan(index))
        y = np.log(index[when, which]) if self.errors == "lognormal" else index[when, which]
        histories = Histories(self.catch[:years] / self.mean_catch, self.free_start, self.p)
        level = np.nanmean(index, axis=0)
        return Problem(histories, when, which, y, level, self.errors, self.midyear)

    @cached_property
    def units(self) -> Array:
        """The working unit of each of QUANTITIES, and then of each catchability."""
        units = np.where(np.isin(QUANTITIES, _WEIGHTS), self.mean_catch, 1)
        return np.append(units, np.nanmean(self.index, axis=0) / self.mean_catch)

    @property
    def residual_unit(self) -> float:
        """The working unit of a residual."""
        return 1.0 if self.errors == "lognormal" else self.mean_index

    def unscaled(self, logs: Array) -> Array:
        """Turn logarithms in working units into values in the user's."""
        return np.exp(logs) * self.units

    def biomass(self, path: Array) -> Array:
        """Return the biomass of each path, in the user's unit."""
        return np.exp(path[:, :-1] + path[:, -1:]) * self.mean_catch

    def named(self, values: Array) -> dict[str, Any]:
        """Return the reported quantities by name, from the last axis of an array."""
        found = dict(zip(QUANTITIES, values.T))
        q = values[..., len(QUANTITIES) :]
        if not self.has_shape:
            del found["p"]
        return {
            "r": found["r"],
            "K": found["K"],
            "q": q[..., 0] if self.names is None else q,
        } | found

    def by_index(self, values: Any) -> Any:
        """Label one value for each index, if they came as the columns of a DataFrame."""
        if self.names is None or isinstance(self.names, range):
            return values
        import pandas as pd

        return pd.Series(values, index=self.names)

    def by_year(self, table: Array) -> Any:
        """Give a table of years by indices the form in which the index came."""
        if self.names is None:
            return self.data.label(table[:, 0])
        if isinstance(self.names, range):
            return table
        import pandas as pd

        return pd.DataFrame(table, index=self.data.rows, columns=self.names)

    def resampling(self, surface: Surface) -> Resampling:
        """Plan a bootstrap of each index's residuals. A refit is its logarithms, then its path."""
        problem, optima = surface.problem, surface.optima
        residuals = problem.compare(optima.path[:1], problem.y)[0][0]
        fitted, size = problem.y - residuals, len(residuals)

        def refit(rng: np.random.Generator, m: int) -> Array:
            y = np.tile(fitted, (m, 1))
            for index in range(len(problem.level)):
                own = problem.which == index
                # A fit leaves residuals that are smaller than the errors, by this factor.
                errors = (residuals[own] - residuals[own].mean()) * np.sqrt(size / problem.df)
                y[:, own] += rng.choice(errors, size=(m, own.sum()))
            # A resample may favour another optimum, if that fitted the data nearly as well.
            rivals = np.flatnonzero(optima.rss <= optima.rss[0] + surface.rise(0.95))[:3]
            starts = problem.inward(optima.take(rivals)).take(np.repeat(rivals, m))
            each = np.tile(y, (len(rivals), 1))
            # This gain leaves a refit some hundred-thousandths of a standard error from its best.
            found = descend(problem, starts, steps=40, brake=0.01, y=each, least_gain=1e-11)
            best = found.take(np.arange(m) + m * found.rss.reshape(-1, m).argmin(axis=0))
            return np.hstack([problem.logs(best.params, best.path, y), best.path])

        def estimates(*refits: Array) -> dict[str, Any]:
            logs = np.column_stack(refits[: len(self.units)])
            return self.named(self.unscaled(np.where(logs >= FAR, np.inf, logs)))

        # A refit holds the slopes of its whole path, so it takes the memory of many datasets.
        return Resampling("the residuals", refit, estimates, 10 * (size + len(self.years)))
