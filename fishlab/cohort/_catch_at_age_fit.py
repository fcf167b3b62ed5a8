"""What a catch-at-age fit can go on to show: its residuals and its retrospective pattern."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.display import figures
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.inputs import Array, listing, whole_number
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, axes, draw_retrospective
from fishlab._core.progress import with_progress
from fishlab._core.result import Result
from fishlab.cohort._likelihood import Likelihood
from fishlab.cohort._table import Table, as_numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FEWEST_YEARS = 4
_MARKERS = "os^Dv"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CatchAtAgeFit(Result):
    """A fitted catch-at-age model. Years and ages are the catch's labels, or else count from 0.

    Attributes
    ----------
    deviance : dict
        The sum of squared residuals of the total ``catch``, the ``ages``, the ``index`` and the
        penalty on ``recruits``. The fit minimises their sum. Of two fits with the same data and
        errors, the closer has the lower sum.
    """

    deviance: dict[str, float]
    _data: Table
    _index: Table
    _likelihood: Likelihood
    _params: Array
    # What the stock is called, and what one of the model's fish adds to it at each age.
    _stock: tuple[str, Array]
    _weight_unit: float

    def _along(self, axis: int) -> Array:
        numbers = as_numbers(self._data.axes[axis]) if self._data.axes else None
        return np.arange(self._data.values.shape[axis]) if numbers is None else numbers

    @property
    def residuals(self) -> Any:
        """The deviance residual of each year and age, with NaN in years that had no catch.

        It is positive where more were seen than fitted. If the model and `aged` are right, the
        residuals have no pattern, and about 95% of them lie between -2 and 2.
        """
        table, counts = np.full(self._data.values.shape, np.nan), self._likelihood.counts
        found = self._likelihood.parts(self._params)["ages"].residuals
        table[self._likelihood.model.fished] = found.reshape(counts.shape)
        return self._data.label(table)

    def _seen(self) -> tuple[Array, Array]:
        """Return each index over its q, and the biomass that it follows, in the model's units."""
        likelihood, model = self._likelihood, self._likelihood.model
        scaled = likelihood.index / np.exp(self._params[model.q])
        stock = model.run(self._params)
        top = stock.selectivity.max() ** likelihood.fishable if model.size is None else 1
        return scaled / top, likelihood.seen(stock)[0] / top

    @property
    def index_residuals(self) -> Any:
        """The logarithm of observed over fitted index, in the shape of the index."""
        observed, fitted = self._seen()
        return self._index.label(np.log(observed / fitted).reshape(self._index.values.shape))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each index, divided by its catchability, and the fitted stock that it follows."""
        ax, likelihood = axes(ax), self._likelihood
        observed, fitted = (values * self._weight_unit for values in self._seen())
        several = self._index.values.ndim == 2
        names = self._index.labels(1) if several and self._index.axes else range(fitted.shape[1])
        alike = len(set(zip(likelihood.midyear, likelihood.fishable))) == 1
        for i, name in enumerate(names):
            when, colour = self._along(0) + likelihood.midyear[i] / 2, f"C{i + 1 if i else 0}"
            label = str(name).replace("$", r"\$") if several else "Observed"
            ax.plot(when, observed[:, i], _MARKERS[i % 5], color=colour, label=label)
            if not alike:
                ax.plot(when, fitted[:, i], color=colour, label=f"{label}, fitted")
        if alike:
            ax.plot(when, fitted[:, 0], color=FIT_COLOUR, label="Fitted")
        ax.set(xlabel="Year", ylabel="Stock, and index / q", ylim=(0, None))
        ax.locator_params(axis="x", integer=True, nbins=6)
        ax.legend()
        return ax

    def plot_residuals(self, ax: Axes | None = None) -> Axes:
        """Draw a bubble for each year and age, whose area is the size of its residual.

        A band along an age speaks against the selectivity, a diagonal against one cohort's size,
        and a block for a change in the fishery.
        """
        ax, residuals = axes(ax), np.asarray(self.residuals)
        year, age = np.meshgrid(self._along(0), self._along(1), indexing="ij")
        # The largest bubble about fills its cell, unless all are small.
        area = min(330 / len(year), 190 / year.shape[1], 22) ** 2 / np.nanmax(
            np.abs(residuals), initial=2.5
        )
        for sign, face, edge, label in [
            (1, DATA_COLOUR, DATA_COLOUR, "2 SD more than fitted"),
            (-1, "none", FIT_COLOUR, "2 SD fewer"),
        ]:
            these = sign * residuals > 0
            sizes = area * np.abs(residuals[these])
            ax.scatter(year[these], age[these], sizes, facecolors=face, edgecolors=edge, lw=1)
            ax.scatter([], [], 2 * area, facecolors=face, edgecolors=edge, lw=1, label=label)
        ax.set(xlabel="Year", ylabel="Age" if self._data.axes else "Age, counted from the first")
        ax.locator_params(integer=True)
        ax.grid(False)
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
        return ax

    def retrospective(self, peels: int = 5) -> Result:
        """Fit again without the last year, the last two, and so on up to `peels`.

        Returns
        -------
        Result
            By the last year used: ``revision``, which is that fit's stock at the start of that
            year over the full fit's, less 1, and ``revision_F`` likewise. Their means are
            ``mohn_rho`` and ``mohn_rho_F``. A positive ``mohn_rho`` says that earlier
            assessments were more hopeful. The stock is the spawning biomass or, with no maturity,
            the whole.
        """
        import pandas as pd

        likelihood, notes, years = self._likelihood, Notes(), self._along(0)
        ends = len(years) - np.arange(1, whole_number("peels", peels, least=1) + 1)
        shortest = likelihood.until(max(int(ends[-1]), 0))
        if shortest.model.fished.sum() < FEWEST_YEARS or np.isfinite(shortest.index).sum() < 2:
            raise InputError(f"peels is {peels}, which leaves too little to fit. Ask for fewer.")
        name, each_fish = self._stock
        full = likelihood.model.run(self._params)
        stock, paths, last_F = full.N[:-1] @ each_fish, [], []
        for end in with_progress(ends.tolist(), "Refitting"):
            shorter = likelihood.until(end)
            try:
                found = shorter.model.run(shorter.search())
            except FitError as error:
                raise FitError(f"With data up to year {years[end - 1]:g}: {error}") from None
            paths.append(found.N[:-1] @ each_fish)
            # With free selectivity, each fit's F belongs to its most fished age.
            top = found.selectivity.max() / full.selectivity.max()
            last_F.append(found.F[-1] * (top if shorter.model.size is None else 1))

        labels = self._data.labels(0)
        last = pd.Index(ends - 1 if labels is None else labels[ends - 1], name="last year")
        revision = pd.Series([path[-1] for path in paths], last) / stock[ends - 1] - 1
        revision_F = pd.Series(last_F, last) / full.F[ends - 1] - 1
        if (closed := revision_F.isna()).any():
            notes.warn(f"mohn_rho_F leaves out the years with no catch: {listing(last[closed])}.")
        return Result(
            method=f"{self.method}: retrospective analysis",
            equation="revision = estimate at the time / estimate from all the data - 1",
            estimates={
                "mohn_rho": revision.mean(),
                "mohn_rho_F": revision_F.mean(),
                "revision": revision,
                "revision_F": revision_F,
            },
            meanings={
                "mohn_rho": f"mean revision of {name.lower()}",
                "mohn_rho_F": "mean revision of F",
            },
            notes=notes,
            draw=lambda ax: draw_retrospective(ax, years, stock, paths, name),
        )

    def _footer(self) -> list[str]:
        return [*super()._footer(), f"deviance = {figures(sum(self.deviance.values()))}"]
