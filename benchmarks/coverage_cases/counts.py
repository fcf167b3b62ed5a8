"""Counts of fish: by age and length for mortality, and by recapture for tagging."""

import numpy as np

from benchmarks.coverage_cases.case import Case, Rng, Trial
from fishlab import mortality, tagging

F, M, Z = 0.3, 0.2, 0.5
S = np.exp(-Z)
U = F / Z * (1 - S)
GROWTH = {"Linf": 60, "K": 0.2}


def _ages(rng: Rng) -> Trial:
    catch = np.bincount(rng.geometric(1 - S, 200) - 1)
    age = 3 + np.arange(len(catch))
    return {"age": age, "catch": catch, "ages": (3, age[-1])}, {"Z": Z}


def _uneven_cohorts(rng: Rng) -> Trial:
    age = np.arange(3, 11)
    catch = 5000 * S**age * rng.lognormal(0, 0.3, 8)
    return {"age": age, "catch": catch, "ages": (3, 10)}, {"Z": Z}


def _lengths(rng: Rng, fish: int) -> np.ndarray:
    return 60 - 40 * np.exp(-GROWTH["K"] * rng.exponential(1 / Z, fish))


def _length_classes(rng: Rng) -> Trial:
    catch, limits = np.histogram(_lengths(rng, 300), np.arange(20, 55, 2))
    return {"length": limits[:-1], "catch": catch, "lengths": (20, 50), **GROWTH}, {"Z": Z}


def _mean_length(rng: Rng) -> Trial:
    truth = {"Z": Z, "mean": 60 - 40 * Z / (Z + GROWTH["K"])}
    return {"length": _lengths(rng, 60), "cutoff": 20, **GROWTH}, truth


def _survey(rng: Rng) -> Trial:
    age = np.arange(2, 8)
    return {"age": age, "index": 100 * S**age * rng.lognormal(0, 0.25, 6)}, {"Z": Z}


def _z_on_effort(rng: Rng) -> Trial:
    effort = np.linspace(1, 6, 10)
    return {"effort": effort, "Z": rng.normal(M + 0.1 * effort, 0.07)}, {"M": M, "q": 0.1}


def _petersen(rng: Rng) -> Trial:
    caught = rng.binomial([150, 1350], 0.1)
    data = {"marked": 150, "caught": caught.sum(), "recaptured": caught[0]}
    return data, {"N": 1500, "u": 0.1}


def _census(rng: Rng) -> Trial:
    marked, recaptured = 0, []
    for _ in range(6):
        recaptured.append(rng.hypergeometric(marked, 1000 - marked, 40))
        marked += 40 - recaptured[-1]
    new = 40 - np.array(recaptured)
    return {"caught": [40] * 6, "recaptured": recaptured, "newly_marked": new}, {"N": 1000}


def _strata(rng: Rng) -> Trial:
    run = np.array([[1000, 500, 0], [500, 1000, 500], [0, 500, 1000]])
    marked = rng.binomial(run, 0.08)
    recaptured, unmarked = rng.binomial([marked, run - marked], [0.1, 0.2, 0.15])
    caught = (recaptured + unmarked).sum(axis=0)
    data = {"marked": marked.sum(axis=1), "caught": caught, "recaptured": recaptured}
    return data, {"N": 5000, "N_pooled": 5000}


def _open_stock(rng: Rng) -> Trial:
    occasions, phi, recruits = 6, 0.8, 100
    # The living fish, by the occasion on which they were last seen. The last cell is the unmarked.
    alive = np.append(np.zeros(occasions, dtype=int), 500)
    m_array, caught, N = np.zeros((occasions, occasions)), [], []
    for now in range(occasions):
        N.append(alive.sum())
        taken = rng.binomial(alive, 0.2)
        m_array[:, now] = taken[:-1]
        caught.append(taken.sum())
        alive -= taken
        alive[now] = taken.sum()
        alive = rng.binomial(alive, phi)
        alive[-1] += recruits
    data = {"m_array": m_array, "caught": caught, "released": caught}
    return data, {"N": N, "phi": phi, "recruits": recruits}


def _returns(rng: Rng, tagged: int, years: int) -> np.ndarray:
    return rng.multinomial(tagged, [*(U * S ** np.arange(years)), 0])[:-1]


def _first_year(rng: Rng) -> Trial:
    return {"tagged": 65, "returned": rng.binomial(65, U), "M": M}, {"u": U, "F": F}


def _one_release(rng: Rng) -> Trial:
    data = {"tagged": 100, "year": [1, 2, 3, 4], "returned": _returns(rng, 100, 4)}
    return data, {"Z": Z, "u": U, "F": F, "X": M}


def _yearly_releases(rng: Rng) -> Trial:
    returned = [np.pad(_returns(rng, 200, 5 - i), (i, 0)) for i in range(4)]
    return {"tagged": [200] * 4, "returned": returned}, {"S": S, "S_mean": S, "u": U}


def _times(rng: Rng) -> Trial:
    time = rng.exponential(1 / Z, rng.binomial(25, F / Z))
    return {"time": time, "tagged": 25}, {"Z": Z, "F": F, "X": M}


def _times_with_effort(rng: Rng) -> Trial:
    effort, alive, time = [2, 5, 1, 4], 100, []
    for year, f in enumerate(effort):
        caught, dies = rng.exponential([[1 / (0.1 * f)], [1 / M]], (2, alive))
        time.extend(year + caught[caught < np.minimum(dies, 1)])
        alive = np.count_nonzero(np.minimum(caught, dies) >= 1)
    return {"time": time, "effort": effort, "tagged": 100}, {"X": M, "q": 0.1}


CASES = [
    Case(mortality.catch_curve, "200 fish, to the oldest", _ages),
    Case(mortality.catch_curve, "8 well-filled ages, uneven cohorts", _uneven_cohorts),
    Case(mortality.chapman_robson, "200 fish", _ages),
    Case(mortality.length_catch_curve, "300 fish, 16 classes", _length_classes),
    Case(mortality.z_from_mean_length, "60 fish", _mean_length),
    Case(mortality.z_from_survey, "6 surveys", _survey),
    Case(mortality.fit_z_on_effort, "10 years", _z_on_effort),
    Case(tagging.petersen, "15 recaptures", _petersen),
    Case(tagging.schnabel, "6 samples of 40", _census),
    Case(tagging.schumacher_eschmeyer, "6 samples of 40", _census),
    Case(tagging.schaefer, "3 by 3 strata, 60 recaptures", _strata),
    Case(tagging.jolly_seber, "6 samples of 100", _open_stock),
    Case(tagging.fishing_from_returns, "15 returns", _first_year),
    Case(tagging.fit_returns, "100 tags, 4 years", _one_release),
    Case(tagging.brownie, "4 releases of 200, 5 years", _yearly_releases),
    Case(tagging.fit_times, "15 returns", _times),
    Case(tagging.fit_times_with_effort, "100 tags, 4 years", _times_with_effort, runs=300),
]
