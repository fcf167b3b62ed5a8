"""The population inside a catch-at-age model, and how it moves with each parameter."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishlab._core.inputs import Array


class Population(NamedTuple):
    """A stock by year and age. `N` has one more row, for the year after the last.

    Each ``d_`` array holds slopes, with one parameter at each place along its last axis.
    """

    N: Array
    F: Array
    selectivity: Array
    Z: Array
    catch: Array
    d_ln_N: Array
    d_ln_F: Array
    d_ln_selectivity: Array
    d_Z: Array
    d_ln_catch: Array


@dataclass(frozen=True)
class Separable:
    """A forward model in which fishing mortality is a year's F times an age's selectivity.

    Its parameters are, in order: ln recruits of each cohort, oldest first; ln F of each year that
    was fished; those of selectivity; and ln q of each index. A cohort that was born before the
    first year is taken to have met that year's mortality on its way there.

    Attributes
    ----------
    M : ndarray
        Natural mortality by year and age.
    fished : ndarray
        Whether each year had a catch. F is 0 in the others.
    size : ndarray or None
        The age or length on which selectivity is logistic. With None, each age has its own.
    """

    M: Array
    fished: Array
    size: Array | None
    plus_group: bool
    indices: int

    @property
    def cohorts(self) -> slice:
        """Where the cohorts are among the parameters."""
        return slice(0, sum(self.M.shape) - 1)

    @property
    def fishing(self) -> slice:
        """Where the years' F are."""
        return slice(self.cohorts.stop, self.cohorts.stop + int(self.fished.sum()))

    @property
    def gear(self) -> slice:
        """Where those of selectivity are: a midpoint and ln range, or ln selectivity by age."""
        count = self.M.shape[1] - 2 if self.size is None else 2
        return slice(self.fishing.stop, self.fishing.stop + count)

    @property
    def q(self) -> slice:
        """Where the catchabilities are. They come last."""
        return slice(self.gear.stop, self.gear.stop + self.indices)

    def logit(self, params: Array) -> tuple[Array, Array]:
        """Return the logit of logistic selectivity at each age, and its slopes."""
        midpoint, ln_range = params[self.gear]
        steepness = np.log(9) / np.exp(ln_range)
        logit = steepness * (self.size - midpoint)
        slopes = np.zeros((len(logit), len(params)))
        slopes[:, self.gear] = np.column_stack([np.full(len(logit), -steepness), -logit])
        return logit, slopes

    def _selectivity(self, params: Array) -> tuple[Array, Array]:
        """Return the selectivity of each age, and the slopes of its logarithm."""
        from scipy.special import expit

        if self.size is not None:
            logit, slopes = self.logit(params)
            return expit(logit), expit(-logit)[:, None] * slopes
        # The two oldest ages are held at 1. Left free, the last would trade off with its numbers.
        slopes = np.zeros((self.M.shape[1], len(params)))
        slopes[:-2, self.gear] = np.eye(len(slopes) - 2)
        return np.exp(slopes @ params), slopes

    def run(self, params: Array) -> Population:
        """Follow the stock forward from its first year, carrying the slopes along."""
        (years, ages), unit = self.M.shape, np.eye(len(params))
        selectivity, d_ln_selectivity = self._selectivity(params)
        F, d_ln_F = np.zeros(years), np.zeros((years, len(params)))
        F[self.fished], d_ln_F[self.fished] = np.exp(params[self.fishing]), unit[self.fishing]
        fishing, d_ln_fishing = np.outer(F, selectivity), d_ln_F[:, None] + d_ln_selectivity
        Z, d_Z = self.M + fishing, fishing[..., None] * d_ln_fishing

        ln_N, d_ln_N = np.empty((years + 1, ages)), np.empty((years + 1, ages, len(params)))
        ln_N[0] = params[ages - 1 :: -1] - (np.cumsum(Z[0]) - Z[0])
        d_ln_N[0] = unit[ages - 1 :: -1] - (np.cumsum(d_Z[0], axis=0) - d_Z[0])
        if self.plus_group:
            ln_N[0, -1] -= np.log(-np.expm1(-Z[0, -1]))
            d_ln_N[0, -1] -= d_Z[0, -1] / np.expm1(Z[0, -1])

        born = slice(ages - 1, self.cohorts.stop)
        recruits = np.exp(params[born])
        ln_N[:, 0] = *params[born], np.log(recruits.mean())
        d_ln_N[:-1, 0], d_ln_N[-1, 0] = unit[born], recruits @ unit[born] / recruits.sum()
        for year in range(years):
            left, d_left = ln_N[year] - Z[year], d_ln_N[year] - d_Z[year]
            ln_N[year + 1, 1:], d_ln_N[year + 1, 1:] = left[:-1], d_left[:-1]
            if self.plus_group:
                ln_N[year + 1, -1] = pooled = np.logaddexp(left[-2], left[-1])
                d_ln_N[year + 1, -1] = np.exp(left[-2:] - pooled) @ d_left[-2:]

        N, dying = np.exp(ln_N), -np.expm1(-Z)
        catch = N[:-1] * fishing / Z * dying
        d_ln_catch = d_ln_N[:-1] + d_ln_fishing + (np.exp(-Z) / dying - 1 / Z)[..., None] * d_Z
        slopes = d_ln_N, d_ln_F, d_ln_selectivity, d_Z, d_ln_catch
        return Population(N, F, selectivity, Z, catch, *slopes)


def total(values: Array, d_ln_values: Array) -> tuple[Array, Array]:
    """Return each year's sum over ages, and the slopes of its logarithm."""
    sums = values.sum(axis=1)
    return sums, np.einsum("ya,yap->yp", values / sums[:, None], d_ln_values)
