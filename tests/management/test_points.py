import numpy as np
import pandas as pd
import pytest

from fishlab import FishlabWarning, FitError, InputError, management, recruitment

LIFE = {
    "selectivity": np.array([0.2, 0.6, 1, 1]),
    "weight": np.array([0.5, 1, 2, 3]),
    "maturity": np.array([0, 0.5, 1, 1]),
    "M": 0.3,
}
CURVES = {
    "beverton_holt": {"a": 1.5, "b": 0.01},
    "ricker": {"a": 1.5, "b": 0.01},
    "shepherd": {"a": 1.5, "b": 0.01, "c": 1.4},
}


def run_for_centuries(F, model):
    """Step the numbers at age forward until they settle, for each F at once."""
    N, fishing = np.ones((len(F), 4)), np.outer(F, LIFE["selectivity"])
    Z = fishing + LIFE["M"]
    for _ in range(500):
        B, left = N @ (LIFE["weight"] * LIFE["maturity"]), N * np.exp(-Z)
        born = getattr(recruitment, model)(B, **CURVES[model])
        N = np.column_stack([born, left[:, :2], left[:, 2:].sum(axis=1)])
    return {"Y": (N * fishing / Z * (1 - np.exp(-Z))) @ LIFE["weight"], "B": B, "R": N[:, 0]}


@pytest.mark.parametrize("model", CURVES)
def test_a_projected_stock_settles_at_the_equilibrium_and_peaks_at_msy(model):
    best = management.msy(model=model, **CURVES[model], **LIFE)
    near_crash = best["F_crash"] * np.array([0.8, 1.3])
    F = np.array([0, *best["F_MSY"] * np.array([0.999, 1, 1.001]), *near_crash])
    run = run_for_centuries(F, model)
    found = management.sustainable_yield(F, model=model, **CURVES[model], **LIFE)
    for name, values in run.items():
        assert found[name] == pytest.approx(values, rel=1e-6, abs=1e-6)
    assert run["Y"].argmax() == 2 and found["Y"][-1] == 0 < found["Y"][-2]
    expected = [run["Y"][2], run["B"][2], run["B"][0]]
    assert [best["MSY"], best["B_MSY"], best["B0"]] == pytest.approx(expected)


def test_the_environment_scales_the_slope_and_labels_are_kept():
    F, curve = pd.Series([0.1, 0.2], ["low", "high"]), {"model": "ricker", "b": 0.01}
    halved = management.sustainable_yield(F, a=2, environment=0.5, **curve, **LIFE)["Y"]
    assert halved.equals(management.sustainable_yield(F, a=1, **curve, **LIFE)["Y"])
    assert list(halved.index) == ["low", "high"]


def test_a_stock_that_spawns_before_it_is_fished_has_no_crash():
    life = LIFE | {"selectivity": [0, 0, 0, 1]}
    with pytest.warns(FishlabWarning) as caught:
        best = management.msy(model="beverton_holt", a=50, b=1, **life)
    assert best["F_crash"] == best["F_MSY"] == np.inf and len(caught) == 2
    spawning = np.exp(-0.3 * np.arange(4)) @ (LIFE["weight"] * LIFE["maturity"])
    assert best["MSY"] == pytest.approx((50 - 1 / spawning) * np.exp(-0.9) * 3, rel=0.01)


def test_stocks_that_cannot_be_assessed_are_refused():
    curve = {"model": "ricker", "a": 1.5, "b": 0.01}
    with pytest.raises(FitError, match="same units"):
        management.msy(**curve | {"a": 0.001}, **LIFE)
    with pytest.raises(InputError, match="maturity is needed"):
        management.msy(**curve, **LIFE | {"maturity": None})
    with pytest.raises(FitError, match="No fish lives to be caught"):
        management.msy(**curve, **LIFE | {"selectivity": 0})


def test_fmed_of_a_settled_stock_is_the_f_that_it_has_had():
    run = run_for_centuries([0.25] * 3, "beverton_holt")
    found = management.replacement_points(run["B"], run["R"], **LIFE)
    assert [*found.values()] == pytest.approx([0.25] * 3)
    assert found.bootstrap(5, seed=1).samples.to_numpy() == pytest.approx(0.25, rel=1e-3)


def test_broods_that_cannot_replace_their_parents_are_flagged():
    with pytest.warns(FishlabWarning) as caught:
        found = management.replacement_points([0, 1, 1, 1, 1, 1], [3, 0, 0, 1, 1, 1], **LIFE)
    assert "stock of 0" in str(caught[0].message) and "Flow is 0" in str(caught[1].message)
    assert found["Flow"] == 0 < found["Fmed"] and found.n == 5


@pytest.mark.parametrize(
    ("model", "shape"),
    [("ricker", {}), ("beverton_holt", {}), ("shepherd", {"c": 0.6}), ("shepherd", {"c": 3})],
)
def test_the_greatest_surplus_agrees_with_a_search(model, shape):
    best = management.surplus_reproduction(model=model, a=3, b=0.01, SSBPR0=2, **shape)
    S = np.linspace(0, best["S0"], 200_001)
    surplus = 2 * getattr(recruitment, model)(S, 3, 0.01, **shape) - S
    most, stock = surplus.max(), S[surplus.argmax()]
    assert surplus[-1] == pytest.approx(0, abs=1e-9)
    found = [best["MSR"], best["S_MSR"], best["u_MSR"]]
    assert found == pytest.approx([most, stock, most / (most + stock)], rel=1e-4)


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_the_greatest_profit_agrees_with_a_search(model):
    f = np.linspace(0, 150, 300_001)
    Y = 4 * f - 0.04 * f**2 if model == "schaefer" else 2 * np.e * f * np.exp(-f / 50)
    profit = 3 * Y - 2.5 * f
    top, last = profit.argmax(), np.flatnonzero(profit > 0)[-1]
    best = management.economic_yield(MSY=100, f_MSY=50, price=3, cost=2.5, model=model)
    assert [*best.values()] == pytest.approx([Y[top], f[top], profit[top], Y[last], f[last]], 1e-4)
    with pytest.warns(FishlabWarning, match="No fishing pays"):
        idle = management.economic_yield(MSY=100, f_MSY=50, price=3, cost=17, model=model)
    assert set(idle.values()) == {0}
