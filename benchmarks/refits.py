"""Stacked refits and grids, beside the loops that they replace. All data are simulated."""

import multiprocessing
import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import optimize

from benchmarks.timing import Row, against, best_time, in_turn, shown
from fishlab import growth, production, ypr
from fishlab._core.inputs import Array

RESAMPLES = 1000


def _agreement(ours: Array, theirs: Array) -> str:
    """Stop unless both ways give the same answers, and say how near they are."""
    gap = np.max(np.abs(ours - theirs) / np.abs(theirs).mean(axis=0))
    if not gap < 1e-3:
        raise SystemExit(f"The stack and the loop differ by {gap:.2g} of their mean.")
    return f"; they agree to {gap:.0e}"


def _aged_fish(n: int, *, whole_years: bool = True) -> tuple[Array, Array]:
    rng = np.random.default_rng(1)
    age = rng.integers(1, 13, n) if whole_years else rng.uniform(1, 12, n)
    return age, growth.von_bertalanffy(age, Linf=80, K=0.25, t0=-0.5) + rng.normal(0, 3, n)


def growth_bootstrap(*, whole_years: bool) -> Row:
    """Time the bootstrap of 400 fish. If no two share an age, it resamples residuals."""
    age, length = _aged_fish(400, whole_years=whole_years)
    fit = growth.fit_von_bertalanffy(age, length)

    def curve(t: Array, Linf: float, K: float, t0: float) -> Array:
        return Linf * (1 - np.exp(-K * (t - t0)))

    def loop() -> Array:
        start = list(fit.values())
        fitted = curve(age, *start)
        errors = (length - fitted) * np.sqrt(400 / 397)
        drawn = np.random.default_rng(1).integers(400, size=(RESAMPLES, 400))
        samples = ((age[i], length[i]) if whole_years else (age, fitted + errors[i]) for i in drawn)
        return np.array([optimize.curve_fit(curve, *sample, start)[0] for sample in samples])

    def stack() -> Array:
        return fit.bootstrap(RESAMPLES, seed=1).samples.to_numpy()

    work = f"1,000 bootstraps of von Bertalanffy, 400 fish of {len(np.unique(age))} ages"
    work += _agreement(stack(), loop())
    return against(work, *in_turn(stack, loop), "`curve_fit` loop", 10)


def schaefer_bootstrap() -> Row:
    """Time the bootstrap of 30 years of catches and an index."""
    catch = np.interp(np.arange(30), [0, 10, 16, 29], [60, 150, 40, 80])
    truth = production.project(catch, r=0.4, K=1000, B_init=850)["B_start"]
    index = 0.01 * truth * np.random.default_rng(1).lognormal(0, 0.1, 30)
    fit = production.fit_biomass_dynamic(catch, index, B_init="free")
    names = ["r", "K", "B_init"]
    start = np.log([fit[name] for name in names])

    def residuals(logs: Array, log_index: Array) -> Array:
        r, K, B = np.exp(logs)
        biomass = np.empty(len(catch))
        for year, taken in enumerate(catch):
            biomass[year] = B
            B = max(B + r * B * (1 - B / K) - taken, 1e-6)
        misfit = log_index - np.log(biomass)
        return misfit - misfit.mean()

    def loop() -> Array:
        errors = residuals(start, np.log(index))
        drawn = np.random.default_rng(1).choice(errors * np.sqrt(30 / 26), size=(RESAMPLES, 30))
        series = np.log(index) - errors + drawn
        fits = [optimize.least_squares(residuals, start, args=(y,), method="lm") for y in series]
        return np.exp([each.x for each in fits])

    def stack() -> Array:
        return fit.bootstrap(RESAMPLES, seed=1).samples[names].to_numpy()

    work = '1,000 bootstraps of Schaefer, 30 years, `B_init="free"`' + _agreement(stack(), loop())
    return against(work, *in_turn(stack, loop), "`least_squares` loop", 20)


def yield_grid() -> Row:
    """Time yield per recruit over 100 rates of fishing and 100 ages at entry, for 20 ages."""
    age, rates, entries = np.arange(1, 21), np.linspace(0.01, 2, 100), np.linspace(1, 10, 100)
    weight = 5 * (1 - np.exp(-0.25 * age)) ** 3

    def selected(entry: Array) -> Array:
        return 1 / (1 + np.exp(entry - age))

    def one(F: float, selectivity: Array) -> float:
        Z = 0.2 + F * selectivity
        alive = np.exp(Z - np.cumsum(Z))
        return np.sum(weight * alive * F * selectivity / Z * (1 - np.exp(-Z)))

    def loop() -> Array:
        return np.array([[one(F, row) for F in rates] for row in map(selected, entries)])

    def stack() -> Array:
        options = {"weight": weight, "M": 0.2, "plus_group": False}
        return ypr.isopleths(rates, entries, selectivity=selected(entries[:, None]), **options)

    work = "Yield per recruit on a 100 x 100 grid" + _agreement(np.asarray(stack()["YPR"]), loop())
    return against(work, *in_turn(stack, loop), "double loop", 10)


def _peak_memory() -> float:
    growth.fit_von_bertalanffy(*_aged_fish(100_000)).bootstrap(10_000, seed=1)
    # Linux counts in kB, and macOS in bytes.
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def scaling() -> Iterator[Row]:
    """Time ten times the fish and ten times the resamples, and weigh the largest job."""

    def seconds(fish: int, resamples: int) -> float:
        fit = growth.fit_von_bertalanffy(*_aged_fish(fish))
        return best_time(lambda: fit.bootstrap(resamples, seed=1), 3)

    base = seconds(4000, 1000)
    for work, size in ("fish", (40_000, 1000)), ("resamples", (4000, 10_000)):
        more = seconds(*size)
        yield Row(
            f"Ten times the {work}",
            f"{shown(more)}, {more / base:.1f} times as long",
            f"4,000 fish and 1,000 resamples: {shown(base)}",
            "about 10 times, at most",
            more <= 12 * base,
        )
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        peak = pool.submit(_peak_memory).result()
    work = "Memory of a process with 100,000 fish and 10,000 resamples"
    yield Row(work, f"{peak / 1e6:.0f} MB at its peak", "", "under 1 GB", peak < 1e9)


def rows() -> Iterator[Row]:
    """Measure all of these."""
    yield growth_bootstrap(whole_years=True)
    yield growth_bootstrap(whole_years=False)
    yield schaefer_bootstrap()
    yield yield_grid()
    yield from scaling()
