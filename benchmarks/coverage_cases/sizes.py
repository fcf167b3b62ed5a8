"""Measurements of fish: means, lines, growth and the selection of sizes by gear."""

from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit, ndtr

from benchmarks.coverage_cases.case import Case, Rng, Trial
from fishlab import growth, selectivity, stats

CURVE = {"Linf": 60, "K": 0.3, "t0": -0.5}
TRAWL = {"L50": 30, "SR": 6}
CLASSES = np.arange(16.0, 50, 2)
# The share of the fish in each class, and the share of each class that the codend keeps.
PRESENT = np.exp(-(((CLASSES - 32) / 9) ** 2) / 2)
PRESENT /= PRESENT.sum()
KEPT = expit(np.log(9) * (CLASSES - TRAWL["L50"]) / TRAWL["SR"])


def _length(age: Any, Linf: Any = CURVE["Linf"]) -> Any:
    return Linf * -np.expm1(-CURVE["K"] * (age - CURVE["t0"]))


def _ages(rng: Rng, fish: int, oldest: int = 12, Z: float = 0.25) -> Any:
    share = np.exp(-Z * np.arange(oldest))
    return 1 + rng.choice(oldest, fish, p=share / share.sum())


def _one_mean(rng: Rng) -> Trial:
    return {"values": rng.normal(30, 4, 20)}, {"mean": 30}


def _two_means(rng: Rng) -> Trial:
    return {"first": rng.normal(33, 5, 12), "second": rng.normal(30, 3, 20)}, {"difference": 3}


def _three_means(rng: Rng) -> Trial:
    means, group = np.array([28, 30, 33]), np.repeat(range(3), 10)
    return {"values": rng.normal(means[group], 4), "group": group}, {"mean": means}


def _line(rng: Rng) -> Trial:
    x = rng.uniform(10, 50, 15)
    return {"x": x, "y": rng.normal(2 + 0.5 * x, 3)}, {"intercept": 2, "slope": 0.5}


def _binomial(rng: Rng) -> Trial:
    return {"count": rng.binomial(40, 0.2), "total": 40}, {"proportion": 0.2}


def _poisson(rng: Rng) -> Trial:
    return {"count": rng.poisson(8)}, {"mean": 8}


def _aged_fish(rng: Rng, **ages: Any) -> Trial:
    age = _ages(rng, 60, **ages)
    return {"age": age, "length": rng.normal(_length(age), 3)}, CURVE


def _means_at_age(rng: Rng) -> Trial:
    age = np.arange(1, 9)
    return {"age": age, "length": rng.normal(_length(age), 1)}, CURVE


def _two_sexes(rng: Rng) -> Trial:
    age, group, Linf = _ages(rng, 120), np.repeat([0, 1], 60), np.array([60, 52])
    length = rng.normal(_length(age, Linf[group]), 3)
    return {"age": age, "length": length, "group": group}, CURVE | {"Linf": Linf}


def _gompertz(rng: Rng) -> Trial:
    age = _ages(rng, 60)
    size = rng.normal(60 * np.exp(-np.exp(-0.45 * (age - 1.2))), 3)
    return {"age": age, "size": size}, {"asymptote": 60, "g": 0.45, "ti": 1.2}


def _richards(rng: Rng) -> Trial:
    age = _ages(rng, 100)
    size = rng.normal(60 * (1 - 0.5 * np.exp(-0.4 * (age - 1.2))) ** 2, 3)
    return {"age": age, "size": size}, {"asymptote": 60, "K": 0.4, "ti": 1.2, "delta": 0.5}


def _weights_at_age(rng: Rng) -> Trial:
    age = 1 + _ages(rng, 60)
    weight = rng.normal(2000 * (_length(age) / CURVE["Linf"]) ** 3, 60)
    return {"age": age, "weight": weight}, {"Winf": 2000, "K": CURVE["K"], "t0": CURVE["t0"]}


def _tags(rng: Rng) -> Trial:
    start, years = rng.uniform(20, 45, 15), rng.uniform(0.3, 2, 15)
    end = rng.normal(60 - (60 - start) * np.exp(-0.3 * years), 2)
    return {"released": start, "recaptured": end, "years": years}, {"Linf": 60, "K": 0.3}


def _length_weight(rng: Rng) -> Trial:
    length = rng.uniform(20, 60, 30)
    weight = 0.01 * length**3 * rng.lognormal(0, 0.1, 30)
    return {"length": length, "weight": weight}, {"a": 0.01, "b": 3}


def _maturity(rng: Rng) -> Trial:
    length = rng.uniform(20, 55, 60)
    mature = rng.random(60) < expit(np.log(19) * (length - 35) / 10)
    return {"length": length, "mature": mature}, {"L50": 35, "L95": 45}


def _scales(rng: Rng) -> Trial:
    radius = rng.uniform(2, 6, 30)
    length, annuli = rng.normal(30 + 45 * radius, 10), radius[:, None] * [0.4, 0.8]
    return {"length": length, "radius": radius, "annuli": annuli}, {"intercept": 30}


def _key(rng: Rng) -> Trial:
    ages, limits = np.arange(1, 7), np.array([-np.inf, *range(20, 55, 5), np.inf])
    share = np.exp(-0.4 * ages) / np.exp(-0.4 * ages).sum()
    chances = np.diff(ndtr((limits[:, None] - _length(ages)) / 3), axis=0) * share
    fish = rng.multinomial(500, chances.ravel()).reshape(chances.shape)
    aged = [rng.multivariate_hypergeometric(row, min(10, row.sum())) for row in fish]
    return {"aged": np.array(aged), "measured": fish.sum(axis=1)}, {"proportion": share}


def _modes(rng: Rng, cv: float) -> Trial:
    mean, share = _length(np.arange(1, 4)), np.array([0.5, 0.3, 0.2])
    length = mean[rng.choice(3, 300, p=share)] * rng.normal(1, cv, 300)
    truth = {"mean": mean, "sd": cv * mean, "proportion": share}
    return {"length": length.round(), "modes": 3}, truth


def _covered_codend(rng: Rng) -> Trial:
    codend, cover = rng.poisson(300 * PRESENT * [KEPT, 1 - KEPT])
    return {"length": CLASSES, "codend": codend, "cover": cover}, TRAWL


def _alternate_hauls(rng: Rng) -> Trial:
    test, control = rng.poisson(500 * PRESENT * KEPT), rng.poisson(500 * PRESENT)
    return {"length": CLASSES, "test": test, "control": control}, TRAWL | {"split": 0.5}


def _known_stock(rng: Rng) -> Trial:
    stock = 3500 * PRESENT
    catch = rng.poisson(0.1 * stock * KEPT)
    return {"length": CLASSES, "catch": catch, "stock": stock}, TRAWL | {"scale": 0.1}


def _gillnets(rng: Rng, mesh: list[float], sd: list[float]) -> Trial:
    mode = 4 * np.array(mesh)
    caught = PRESENT[:, None] * np.exp(-(((CLASSES[:, None] - mode) / sd) ** 2) / 2)
    catch = rng.poisson(300 * caught / caught.sum())
    truth = {"selection_factor": 4, "sd": sd[0], "mode": mode}
    return {"length": CLASSES, "catch": catch, "mesh": mesh}, truth


CASES = [
    Case(stats.summarise, "20 lengths", _one_mean),
    Case(stats.compare_means, "12 and 20 lengths", _two_means),
    Case(stats.anova, "3 groups of 10", _three_means),
    Case(stats.fit_line, "15 points", _line),
    Case(stats.binomial_limits, "a fifth of 40 fish", _binomial),
    Case(stats.poisson_limits, "a mean count of 8", _poisson),
    Case(growth.fit_von_bertalanffy, "60 fish, ages 1-12", _aged_fish),
    Case(
        growth.fit_von_bertalanffy,
        "60 fish, ages 1-5, few old",
        partial(_aged_fish, oldest=5, Z=0.7),
    ),
    Case(growth.gulland_holt, "8 means at age", _means_at_age),
    Case(growth.ford_walford, "8 means at age", _means_at_age),
    Case(growth.compare_growth, "60 fish of each sex", _two_sexes, runs=150),
    Case(growth.fit_gompertz, "60 fish", _gompertz, runs=300),
    Case(growth.fit_richards, "100 fish", _richards, runs=200),
    Case(growth.fit_von_bertalanffy_weight, "60 fish", _weights_at_age, runs=300),
    Case(growth.fit_fabens, "15 recaptures", _tags, runs=300),
    Case(growth.fit_length_weight, "30 fish", _length_weight),
    Case(growth.fit_maturity, "60 fish", _maturity),
    Case(growth.back_calculate, "30 fish", _scales, runs=500),
    Case(growth.age_length_key, "500 measured, 10 aged a class", _key),
    Case(growth.separate_modes, "300 fish, 3 clear modes", partial(_modes, cv=0.07), runs=150),
    Case(
        growth.separate_modes, "300 fish, 3 modes that overlap", partial(_modes, cv=0.12), runs=150
    ),
    Case(selectivity.fit_covered_codend, "300 fish", _covered_codend, runs=500),
    Case(selectivity.fit_alternate_hauls, "500 fish enter each net", _alternate_hauls, runs=300),
    Case(selectivity.fit_known_stock, "200 fish caught", _known_stock, runs=300),
    Case(selectivity.holt, "300 fish, 2 meshes", partial(_gillnets, mesh=[7, 8.5], sd=[4, 4])),
    Case(
        selectivity.fit_gillnet,
        "300 fish, 4 meshes",
        partial(_gillnets, mesh=[6, 7, 8, 9], sd=[3, 3.5, 4, 4.5]),
        runs=300,
    ),
]
