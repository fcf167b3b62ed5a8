"""Series of years: recruitment, production and catch at age."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.coverage_cases.case import Case, Rng, Trial
from fishlab import cohort, production, recruitment

# The fleet grows until it overfishes, and is then cut back.
PRESSURE = np.interp(range(25), [0, 11, 14, 18, 24], [0.2, 2, 2, 0.4, 0.7])


def _broods(rng: Rng, curve: Callable[..., np.ndarray], **truth: float) -> Trial:
    stock = rng.uniform(20, 300, 25)
    recruits = curve(stock, **truth) * rng.lognormal(0, 0.4, 25)
    return {"stock": stock, "recruits": recruits}, truth


def _equilibrium(rng: Rng) -> Trial:
    effort = np.linspace(10, 70, 12)
    catch = effort * rng.normal(10 - 0.1 * effort, 0.6)
    return {"catch": catch, "effort": effort}, {"MSY": 250, "f_MSY": 50, "a": 10, "b": 0.1}


def _biomass_dynamic(rng: Rng) -> Trial:
    r, K, u, B = 0.4, 1000, 0.2 * PRESSURE, [1000.0]
    for share in u:
        B.append(B[-1] * (1 + r * (1 - B[-1] / K) - share))
    data = {"catch": u * B[:-1], "index": 0.01 * rng.lognormal(np.log(B[:-1]), 0.2)}
    truth = {"r": r, "K": K, "q": 0.01, "MSY": r * K / 4, "B_final": B[-1], "depletion": B[-1] / K}
    return data, truth


def _ford(rng: Rng) -> Trial:
    weight = rng.normal(40 + 60 * np.cumsum(0.7 ** np.arange(8)), 4)
    truth = {"rho": 0.7, "v_ratio": 0.4, "V": 100, "v": 40}
    return {"age": np.arange(3, 11), "weight": weight, "k": 3}, truth


def _delay_difference(rng: Rng, model: str) -> Trial:
    M, q, alphaV, beta = 0.2, 0.25, 0.8, 0.003
    u, B = -np.expm1(-q * PRESSURE), [1000.0]
    for share in u[:-1]:
        left = B[-1] * (1 - share)
        B.append((left * np.exp(-M) + alphaV * left / (1 + beta * left)) * rng.lognormal(0, 0.08))
    spawners = np.linspace(0, 1200, 10_000)
    MSY = np.max(spawners * (np.exp(-M) - 1 + alphaV / (1 + beta * spawners)))
    data = {"catch": u * B, "effort": PRESSURE, "model": model, "fixed": {"M": M}}
    return data, {"q": q, "alphaV": alphaV, "beta": beta, "gamma": -1, "MSY": MSY}


def _catch_at_age(rng: Rng) -> Trial:
    years, age, M = 15, np.arange(1, 8), 0.2
    weight, maturity = (1 - np.exp(-0.3 * age)) ** 3, np.clip((age - 1) / 3, 0, 1)
    selected = 1 / (1 + 9 ** (-(age - 2.5) / 1.5))
    F = np.interp(range(years), [0, 8, 14], [0.15, 0.6, 0.3])
    Z = M + np.outer(F, selected)
    N = np.empty(Z.shape)
    N[0] = 1000 * np.exp(Z[0] - np.cumsum(Z[0])) * rng.lognormal(0, 0.6, len(age))
    N[0, -1] /= -np.expm1(-Z[0, -1])
    for year in range(1, years):
        left = N[year - 1] * np.exp(-Z[year - 1])
        N[year] = [1000 * rng.lognormal(0, 0.6), *left[:-2], left[-2:].sum()]
    caught = N * (Z - M) / Z * -np.expm1(-Z)
    total = caught.sum(axis=1, keepdims=True)
    catch = rng.multinomial(100, caught / total) / 100 * rng.lognormal(np.log(total), 0.05)
    index = 0.01 * rng.lognormal(np.log(N @ weight), 0.2)
    data = {"catch": catch, "index": index, "M": M, "weight": weight, "maturity": maturity}
    truth = {"F": F, "recruits": N[:, 0], "SSB": N @ (weight * maturity)}
    # A table with no labels has its ages counted from 0.
    return data, truth | {"q": 0.01, "A50": 2.5 - age[0], "SR": 1.5}


CASES = [
    Case(
        recruitment.fit_ricker,
        "25 years",
        partial(_broods, curve=recruitment.ricker, a=4, b=0.006),
    ),
    Case(
        recruitment.fit_beverton_holt,
        "25 years",
        partial(_broods, curve=recruitment.beverton_holt, a=4, b=0.015),
    ),
    Case(
        recruitment.fit_shepherd,
        "25 years",
        partial(_broods, curve=recruitment.shepherd, a=4, b=0.01, c=2),
        runs=300,
    ),
    Case(production.fit_equilibrium, "12 settled years", _equilibrium),
    Case(production.fit_biomass_dynamic, "25 years, down and up", _biomass_dynamic, runs=150),
    Case(production.fit_ford_growth, "8 means at age", _ford, runs=300),
    Case(
        production.fit_delay_difference,
        "25 years, model 133c, M known",
        partial(_delay_difference, model="133c"),
        runs=150,
    ),
    Case(
        production.fit_delay_difference,
        "25 years, model 133 (`gamma` free), M known",
        partial(_delay_difference, model="133"),
        runs=150,
    ),
    Case(cohort.fit_catch_at_age, "15 years, 7 ages, 100 aged a year", _catch_at_age, runs=300),
]
