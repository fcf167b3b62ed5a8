"""Bootstrapped stocks, carried into the future."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.bootstrap import Bootstrap, bootstrap
from fishlab._core.columns import columns
from fishlab._core.errors import InputError
from fishlab._core.inputs import (
    FRACTION,
    NON_NEGATIVE,
    Array,
    Rule,
    Values,
    array,
    generator,
    number,
    option,
    plain,
    whole_number,
)
from fishlab._core.intervals import percentile
from fishlab._core.plotting import FIT_COLOUR
from fishlab._core.result import Result
from fishlab.production._dynamics import NEEDS_EVERY_CATCH, advance
from fishlab.production._profile import Surface
from fishlab.production._search import QUANTITIES
from fishlab.production._series import Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SPREAD = Rule("from 0 to 1", FRACTION.holds, "For chance changes of about 10% a year, give 0.1.")
_SHARE = Rule("a share from 0 to 1", FRACTION.holds, "For 20%, give 0.2.")


def positions(series: Series, year: Any) -> Array:
    """Return the rows of some of the fitted years."""
    known = series.years[:-1]
    wanted = array("year", year)
    if (unknown := ~np.isin(wanted, known)).any():
        raise InputError(
            f"year must be a whole year from {known[0]} to {known[-1]}, but it is "
            f"{wanted[unknown][0]:g}. For later years, use bootstrap().project()."
        )
    return (wanted - known[0]).astype(int)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BiomassBootstrap(Bootstrap):
    """Refits of a biomass dynamic model, each a stock that the data could have come from.

    Attributes
    ----------
    biomass : ndarray
        A row for each refit that succeeded: the biomass at the start of each year, and of the
        year after the last.
    """

    biomass: Array
    _r: Array
    _K: Array
    _p: Any

    def _future(self, catches: Array, process_sd: float, seed: Any) -> Array:
        """Return shares of K: years on the first axis, as in `catches`, and refits on the last."""
        spread, rng = number("process_sd", process_sd, _SPREAD), generator(seed)
        x = [self.biomass[:, -1] / self._K + np.zeros((*catches.shape[1:], 1))]
        for catch in catches:
            luck = rng.lognormal(-(spread**2) / 2, spread, len(self._K))
            x.append(advance(x[-1], catch[..., None] / self._K, self._r, self._p)[0] * luck)
        return np.array(x)

    def project(self, catch: Any, *, process_sd: float = 0.0, seed: Any = None) -> Array:
        """Carry every refit through the catches of the coming years.

        Each year's closing biomass is multiplied by a log-normal number with mean 1, whose
        logarithm has the standard deviation `process_sd`. With r near 2, luck that lifts a stock
        far above K makes it crash, even unfished: a flaw of stepping by whole years.

        Returns
        -------
        ndarray
            A row for each refit: ``B_final``, and then the biomass after each catch. A stock that
            has collapsed is 0.
        """
        data = columns(catch=(catch, NON_NEGATIVE))
        data.refuse_missing(NEEDS_EVERY_CATCH)
        return (self._future(data["catch"], process_sd, seed) * self._K).T

    def risk(
        self,
        catch: Any,
        *,
        years: int = 10,
        limit: float = 0.2,
        of: str = "K",
        process_sd: float = 0.0,
        seed: Any = None,
    ) -> Values:
        """Return the share of refits that fall to a limit under a steady yearly catch.

        The limit is `limit` times the refit's own K or, with ``of="lowest"``, times the lowest
        biomass in its past, which is known even where K is not.

        A refit counts if it is at or below the limit at the end of any of the next `years`, so
        ``limit=0`` gives the risk of collapse. Several values of `catch` are alternatives, and
        get a risk each. `process_sd` is as in `project`, with the same luck for every alternative.
        """
        option("of", of, ["K", "lowest"])
        catch = array("catch", catch, NON_NEGATIVE)
        if np.isnan(catch).any():
            raise InputError("catch has a missing value (NaN). Give each catch to be tried.")
        steady = np.broadcast_to(catch, (whole_number("years", years, least=1), *catch.shape))
        lowest = self._future(steady, process_sd, seed)[1:].min(axis=0)
        base = 1.0 if of == "K" else self.biomass.min(axis=1) / self._K
        return plain(np.mean(lowest <= number("limit", limit, _SHARE) * base, axis=-1))


def bootstrap_paths(
    fit: Result, series: Series, surface: Surface, n: int, seed: Any
) -> BiomassBootstrap:
    """Bootstrap a fit as any other, and keep the path of every refit."""
    plan, batches = series.resampling(surface), []

    def refit(rng: np.random.Generator, m: int) -> Array:
        batches.append(plan.refit(rng, m))
        return batches[-1]

    usual = bootstrap(replace(fit, resampling=replace(plan, refit=refit)), n, seed)
    refits = np.vstack(batches)
    logs, path = np.hsplit(refits[~np.isnan(refits).any(axis=1)], [len(series.units)])
    values = series.unscaled(logs)
    found, biomass = dict(zip(QUANTITIES, values.T)), series.biomass(path)

    def index(year: Array) -> Array:
        seen = np.exp(surface.problem.seen(path))[:, positions(series, year)]
        return seen * series.mean_catch * values[:, -1:]

    def draw(ax: Axes) -> None:
        band = percentile(biomass).limits(0.95)
        ax.plot(
            series.years, series.biomass(surface.optima.path)[0], color=FIT_COLOUR, label="Fitted"
        )
        ax.fill_between(series.years, *band, color=FIT_COLOUR, alpha=0.2, lw=0, label="95% band")
        ax.set(xlabel="Year", ylabel="Biomass", ylim=(0, None))
        ax.locator_params(axis="x", integer=True, nbins=5)
        ax.legend()

    shared = {part.name: getattr(usual, part.name) for part in fields(usual)}
    shared.update(draw=draw, curves=index if series.index.shape[1] == 1 else None)
    return BiomassBootstrap(
        **shared,
        biomass=biomass,
        _r=found["r"],
        _K=found["K"],
        _p=found["p"] if series.p is None else series.p,
    )
