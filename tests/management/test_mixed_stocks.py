"""Ricker (1975), chapter 12: developing fisheries, and stocks that are fished together."""

import numpy as np
import pandas as pd
import pytest
from support import digits, example

from fishlab import FishlabWarning, FitError, management, recruitment

A, B, C = 1, 2, 2.678
quietly = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


def curves(shape):
    """Return the Ricker curves that replace themselves at a stock of 1."""
    return {"a": np.exp(shape), "b": np.asarray(shape, dtype=float)}


def history(shape, rates):
    """Return the runs of each generation, from an unfished start."""
    runs = [np.ones(np.shape(shape))]
    for u in rates[:-1]:
        runs.append(recruitment.ricker((1 - u) * runs[-1], **curves(shape)))
    return np.array(runs)


def alone(shape):
    return management.surplus_reproduction(model="ricker", **curves(shape))


def settled(shape, u):
    return np.sum(recruitment.equilibrium(1 - u, model="ricker", **curves(shape))) * u / (1 - u)


@example("ricker-s12.1")
def test_a_steep_curve_against_a_flat_one():
    rate = {shape: alone(shape)["MSR"] / -np.log(1 - alone(shape)["u_MSR"]) for shape in (A, C)}
    assert [alone(C)["MSR"] / alone(A)["MSR"], rate[C] / rate[A]] == digits("5.0169 1.5487")


@example("ricker-s12.2.1")
def test_cycles_and_overshoot_in_a_developing_fishery():
    def catches(shape, final, generations):
        rates = np.minimum(0.1 * np.arange(1, generations + 1), final)
        return rates * history(shape, rates)

    assert sorted(catches(C, 0.3, 300)[-2:]) == digits("0.14568 0.59731")
    assert [catches(C, 0.7, 99)[-1], catches(C, 0.9, 99)[-1]] == digits("1.2843 1.2617")
    best = alone(A)
    assert [catches(A, 0.4, 4)[-1] / best["MSR"], best["u_MSR"] / best["MSR"]] == digits(
        "1.13555 1.3102"
    )


@example("ricker-s12.2.3")
def test_a_flat_curve_never_gives_its_peak_catch_again():
    rates = 0.1 * np.arange(1, 7)
    peak = (rates * history(A, rates))[4]
    assert 1000 * peak == digits("435.68")
    assert [1 - settled(A, 0.5) / peak, 1 - settled(A, 0.5) / alone(A)["MSR"]] == digits(
        "0.2957 0.0712"
    )
    last, highest = settled(A, 0.6), np.max(rates * history(A, rates))
    assert [last / highest, last / 0.6 * 0.4] == digits("0.2732 0.08371")
    # Effort goes as -ln(1 - u), and the first boats meet a run of 1.
    assert last / -np.log(0.4) == digits("0.1370")


@quietly
@example("ricker-s12.3.1")
def test_three_mixtures():
    found = [
        management.mixed_stock_msy(model="ricker", **curves(shapes))
        for shapes in ([A, B], [A, C], [A, B, C])
    ]
    assert [best["u_MSY"] for best in found] == digits("0.5453 0.8407 0.7792")
    assert [best["MSY"] for best in found] == digits("0.98078 1.6574 2.4022")
    assert [best["S"][0] > 0 for best in found] == [True, False, False]


@quietly
@example("ricker-s12.3.2")
def test_the_history_of_a_mixture_and_the_curve_fitted_to_it():
    shapes = [1, 1.5, 2]
    best = management.mixed_stock_msy(model="ricker", **curves(shapes))
    assert [best["u_MSY"], best["MSY"]] == digits("0.5611 1.5543")

    rates = np.array([0.2, 0.4, 0.6, 0.75, 0.8, 0.8, 0.8, 0.75, 0.7, 0.65, 0.6] + [0.55] * 20)
    run, lasting = history(shapes, rates).sum(axis=1), settled(shapes, 0.55)
    catch = rates * run
    assert [lasting / best["MSY_separate"], lasting / catch.max()] == digits("0.8394 0.6776")
    assert np.argmax(catch[11:] > 0.9 * lasting) + 1 == 12

    fit = recruitment.fit_ricker((run - catch)[2:13], run[3:14])
    pooled = management.surplus_reproduction(model="ricker", **fit)
    assert [1 - pooled["S0"] / 3, pooled["u_MSR"], settled(shapes, pooled["u_MSR"]) / lasting] == (
        digits("0.2536 0.6432 0.9264")
    )


@quietly
@pytest.mark.parametrize("model", ["ricker", "beverton_holt"])
def test_every_peak_agrees_with_a_fine_grid(model):
    rng, u, several = np.random.default_rng(18), np.linspace(0, 0.999, 20_000), 0
    for _ in range(40):
        count = rng.integers(1, 7)
        stocks = {"a": 1 + rng.lognormal(1, 1.3, count), "b": rng.lognormal(0, 1, count)}
        stocks["b"] *= stocks["a"]
        S = recruitment.equilibrium(1 - u[:, None], model=model, **stocks)
        catch = S.sum(axis=1) * u / (1 - u)
        best = management.mixed_stock_msy(model=model, **stocks)
        assert best["MSY"] == pytest.approx(catch.max(), rel=1e-5)
        assert best["u_MSY"] == pytest.approx(u[catch.argmax()], abs=1e-4)
        assert best["catch"].sum() == pytest.approx(best["MSY"])
        assert best["MSY"] <= best["MSY_separate"] * (1 + 1e-12)
        peaks = np.sum((catch[1:-1] > catch[:-2]) & (catch[1:-1] > catch[2:]))
        said = [note for note in best.notes if "peaks" in note]
        assert [note.split()[3] for note in said] == [str(peaks)] * int(peaks > 1)
        several += peaks > 1
    assert several >= 3


def test_a_lost_stock_is_named():
    a = pd.Series(np.exp([A, C]), ["Creek", "River"])
    with pytest.warns(FishlabWarning) as caught:
        best = management.mixed_stock_msy(model="ricker", a=a, b=[A, C])
    assert "row Creek. To keep them, u must stay below 0.632" in str(caught[0].message)
    assert best["S"]["Creek"] == 0 and best["S0"].tolist() == pytest.approx([1, 1])


def test_equal_stocks_lose_nothing_by_being_fished_together():
    best = management.mixed_stock_msy(model="ricker", a=[5, 5, 5], b=[1, 2, 3])
    assert best["MSY"] == pytest.approx(best["MSY_separate"]) and not best.notes


def test_stocks_that_cannot_replace_themselves():
    with pytest.warns(FishlabWarning, match="position 0.*even without fishing"):
        best = management.mixed_stock_msy(model="beverton_holt", a=[0.8, 4], b=[1, 0.01])
    assert best["MSY"] == pytest.approx(100) and best["u_crash"][0] == best["S0"][0] == 0
    with pytest.raises(FitError, match="logarithm"):
        management.mixed_stock_msy(model="ricker", a=[0.8, 1], b=[1, 1])
