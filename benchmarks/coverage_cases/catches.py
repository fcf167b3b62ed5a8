"""Catches and effort: depletion, catch rates and surveys."""

import numpy as np

from benchmarks.coverage_cases.case import Case, Rng, Trial
from fishlab import cpue, depletion, management

EFFORT = np.array([1.0, 2, 4, 5, 3, 1, 2, 4])


def _removed(rng: Rng, N: int, shares: np.ndarray) -> np.ndarray:
    """Return the catches of periods that each take their share of the fish that are left."""
    return rng.multinomial(N, [*-np.diff(np.cumprod([1, *(1 - shares)])), 0])[:-1]


def _patchy(rng: Rng, mean: np.ndarray, k: float = 1.5) -> np.ndarray:
    return rng.negative_binomial(k, k / (k + mean))


def _depletion(rng: Rng) -> Trial:
    effort = np.array([10, 12, 8, 10, 11, 9, 12, 8])
    catch = _removed(rng, 1000, -np.expm1(-0.015 * effort))
    return {"catch": catch, "effort": effort}, {"N0": 1000, "q": 0.015}


def _passes(rng: Rng) -> Trial:
    return {"catch": _removed(rng, 100, np.full(3, 0.4))}, {"N": 100, "p": 0.4}


def _two_kinds(rng: Rng) -> Trial:
    before, after = rng.multinomial(200, [[0.5, 0.5], [2 / 6.5, 4.5 / 6.5]])
    return {"before": before, "after": after, "removed": [600, 100]}, {"N": 2000, "N_x": 1000}


def _hauls(rng: Rng) -> Trial:
    effort = rng.uniform(0.5, 2, 20)
    return {"catch": _patchy(rng, 10 * effort), "effort": effort}, {"rate": 10, "k": 1.5}


def _two_boats(rng: Rng) -> Trial:
    first, second = (_patchy(rng, np.full(15, mean)) for mean in (30, 20))
    return {"first": first, "second": second}, {"power": 1.5}


def _logbook(rng: Rng) -> Trial:
    year, vessel = np.repeat(range(6), 10), np.tile(range(4), 15)
    index, power = np.linspace(20, 10, 6), np.exp([-0.3, -0.1, 0.1, 0.3])
    effort = rng.uniform(1, 3, 60)
    catch = effort * index[year] * power[vessel] * rng.lognormal(0, 0.5, 60)
    data = {"catch": catch, "effort": effort, "year": year, "vessel": vessel}
    return data, {"index": index, "vessel": power}


def _one_cohort(rng: Rng) -> Trial:
    F = 0.1 * EFFORT
    Z = F + 0.2
    catch = 1e4 * np.exp(Z - np.cumsum(Z)) * F / Z * -np.expm1(-Z)
    return {"catch": catch * rng.lognormal(0, 0.1, 8), "effort": EFFORT}, {"M": 0.2, "q": 0.1}


def _allen(rng: Rng) -> Trial:
    N, catch, new = [2000], [], [0.0]
    for f in EFFORT:
        catch.append(rng.binomial(N[-1], 0.1 * f / (1 + 0.05 * f)))
        N.append(round((N[-1] - catch[-1]) * np.exp(-0.2)) + 600)
        new.append(600 / N[-1])
    data = {"catch": catch, "effort": EFFORT, "new_recruits": new[:-1], "M": 0.2}
    return data, {"q": 0.1, "N": N[:-1]}


def _tows(rng: Rng) -> Trial:
    catch = _patchy(rng, np.full(20, 15.0), k=0.5)
    return {"catch": catch, "swept": 0.05, "area": 200}, {"total": 60_000}


CASES = [
    Case(depletion.leslie, "8 periods, 70% taken", _depletion),
    Case(depletion.delury, "8 periods, 70% taken", _depletion),
    Case(depletion.removal, "3 passes, 100 fish present", _passes, runs=500),
    Case(depletion.change_in_ratio, "2 samples of 200", _two_kinds),
    Case(cpue.catch_rate, "20 patchy hauls", _hauls),
    Case(cpue.fit_negative_binomial, "20 patchy hauls", _hauls, runs=200),
    Case(cpue.fishing_power, "15 patchy hauls each", _two_boats),
    Case(cpue.standardise, "60 trips, 6 years, 4 vessels", _logbook, runs=500),
    Case(cpue.fit_mortality, "8 years", _one_cohort, runs=500),
    Case(cpue.allen, "8 years", _allen, runs=500),
    Case(management.swept_area, "20 very patchy tows", _tows),
]
