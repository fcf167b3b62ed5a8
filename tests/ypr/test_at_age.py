import numpy as np
import pandas as pd
import pytest

from fishlab import FishlabWarning, FitError, InputError, ypr

STOCK = {
    "selectivity": np.array([0.1, 0.6, 1, 0.8]),
    "weight": np.array([0.2, 1, 2, 3]),
    "maturity": np.array([0.1, 0.3, 0.9, 1]),
    "M": np.array([0.6, 0.3, 0.2, 0.25]),
}
EGGS = np.array([1, 10, 40, 90])


def spreadsheet(F, step, plus_group, spawn_time, convention):
    """Take one step at a time, and repeat the last age for a plus group."""
    rows = list(zip(*STOCK.values(), EGGS))
    rows += rows[-1:] * (600 if plus_group else 0)
    alive, totals = 1.0, np.zeros(4)
    if convention == "end":
        (_, weight, mature, _, eggs), *rows = rows
        totals[2:], spawn_time = step * mature * np.array([weight, eggs]), 1
    for selected, weight, mature, M, eggs in rows:
        Z = selected * F + M
        caught = alive * selected * F / Z * (1 - np.exp(-Z * step))
        spawners = alive * np.exp(-Z * step * spawn_time) * mature * step
        totals += [caught * weight, caught, spawners * weight, spawners * eggs]
        alive *= np.exp(-Z * step)
    return totals


@pytest.mark.parametrize("step", [1, 0.25])
@pytest.mark.parametrize("plus_group", [True, False])
@pytest.mark.parametrize(("spawn_time", "convention"), [(0, "start"), (0.4, "start"), (0, "end")])
def test_the_sums_match_a_step_by_step_calculation(step, plus_group, spawn_time, convention):
    how = {
        "step": step,
        "plus_group": plus_group,
        "spawn_time": spawn_time,
        "convention": convention,
    }
    expected = spreadsheet(0.7, **how)
    result = ypr.per_recruit(0.7, **STOCK, fecundity=EGGS, **how)
    assert list(result) == ["YPR", "CPR", "SSBPR", "EPR", "SPR"]
    assert list(result.values()) == pytest.approx(
        [*expected, expected[3] / spreadsheet(0, **how)[3]]
    )


def test_short_steps_approach_beverton_and_holt():
    age = np.arange(0.005, 60, 0.01)
    stock = {
        "selectivity": age > 3,
        "weight": 10 * (1 - np.exp(-0.2 * age)) ** 3,
        "M": 0.1,
        "step": 0.01,
    }
    assert ypr.per_recruit(0.2, **stock)["YPR"] == pytest.approx(1.7004, abs=5e-5)
    expected = {"F01": 0.091664, "Fmax": 0.16686}
    assert dict(ypr.reference_points(**stock)) == pytest.approx(expected, rel=1e-4)


def test_catch_weights_change_the_yield_alone():
    usual = ypr.per_recruit(0.5, **STOCK)
    heavier = ypr.per_recruit(0.5, **STOCK, catch_weight=2 * STOCK["weight"])
    assert dict(heavier) == pytest.approx({**usual, "YPR": 2 * usual["YPR"]})


def test_a_grid_matches_its_cells():
    F, gears = np.linspace(0, 2, 100), np.random.default_rng(1).random((100, 1, 4))
    grid = ypr.per_recruit(F, **STOCK | {"selectivity": gears})
    cell = ypr.per_recruit(F[70], **STOCK | {"selectivity": gears[20, 0]})
    assert {name: values[20, 70] for name, values in grid.items()} == pytest.approx(dict(cell))
    assert grid["YPR"].shape == (100, 100) and len(grid.plot().lines) == 100


def test_labels_and_gaps_in_f_are_kept():
    with pytest.warns(FishlabWarning, match="F is missing in 1 of 2"):
        result = ypr.per_recruit(pd.Series([0, np.nan], [1990, 1991]), **STOCK)
    assert result["SPR"][1990] == 1 and np.isnan(result["SPR"][1991])


def test_the_extremes_of_mortality():
    result = ypr.per_recruit([0, 1e300], **STOCK | {"M": 0}, plus_group=False)
    assert result["YPR"] == pytest.approx([0, 0.2]) and result["CPR"] == pytest.approx([0, 1])
    assert result["SSBPR"] == pytest.approx([STOCK["weight"] @ STOCK["maturity"], 0.02])


def test_points_with_closed_forms():
    # With one weight at all ages, YPR = F / Z and SSBPR = 1 / (1 - exp(-Z)).
    with pytest.warns(FishlabWarning, match="no Fmax"):
        points = ypr.reference_points(selectivity=[1, 1], weight=1, maturity=1, M=0.2)
    F40 = -np.log(1 - (1 - np.exp(-0.2)) / 0.4) - 0.2
    assert dict(points) == pytest.approx({"F01": 0.2 * (10**0.5 - 1), "Fmax": np.inf, "F40": F40})


def test_a_target_is_met_in_eggs_if_they_are_given():
    points = ypr.reference_points(**STOCK, fecundity=EGGS, SPR=[0.375, 0.999])
    for name, target in ("F37.5", 0.375), ("F99.9", 0.999):
        fished, unfished = (spreadsheet(F, 1, True, 0, "start")[3] for F in (points[name], 0))
        assert fished / unfished == pytest.approx(target)
    assert len(points.plot().get_legend().get_texts()) == 4


def test_fish_that_spawn_before_capture_put_a_floor_under_spr():
    stock = {"selectivity": [0, 0, 1], "weight": 1, "maturity": 1, "M": 1}
    with pytest.warns(FishlabWarning) as caught:
        points = ypr.reference_points(**stock)
    assert points["F40"] == np.inf
    assert f"leaves {1 - np.exp(-3):.0%}" in str(caught[-1].message)


def test_fmax_is_the_higher_of_two_peaks():
    stock = {"selectivity": [0.005, 0.05, 1, 1], "weight": [0, 4, 0.1, 3], "M": 0.1}
    F = np.geomspace(0.01, 1000, 20_000)
    yields = ypr.per_recruit(F, **stock)["YPR"]
    assert np.sum(np.diff(np.sign(np.diff(yields))) < 0) == 2
    assert ypr.reference_points(**stock)["Fmax"] == pytest.approx(F[yields.argmax()], rel=1e-3)


@pytest.mark.parametrize(("kg", "year"), [(1e-12, 12), (1e12, 1e-3)])
def test_units_do_not_move_the_points(kg, year):
    other = STOCK | {"weight": STOCK["weight"] * kg, "M": STOCK["M"] / year, "step": year}
    expected = list(ypr.reference_points(**STOCK).values())
    assert [F * year for F in ypr.reference_points(**other).values()] == pytest.approx(expected)


def test_the_ridge_of_the_isopleths_is_the_best_entry():
    age, entry = np.arange(0.05, 40, 0.1), np.arange(1, 100) / 10
    weight = (1 - np.exp(-0.2 * age)) ** 3
    stock = {
        "selectivity": age > entry[:, None],
        "weight": weight,
        "maturity": age > 3,
        "M": 0.2,
        "step": 0.1,
    }
    grid = ypr.isopleths([0, 0.2, 1], entry, **stock)
    exact = ypr.best_entry([0.2, 1], M=0.2, K=0.2, Linf=1)["tc"]
    assert grid["best_size"].tolist() == pytest.approx([np.nan, *exact], abs=0.051, nan_ok=True)
    assert len(grid.plot().get_legend().get_texts()) == 3 and "best_size" in repr(grid)


def test_doubts_are_raised():
    with pytest.warns(FishlabWarning, match="edge of the grid"):
        ypr.isopleths([1, 2], [0, 1], selectivity=[[1, 1], [0, 1]], weight=[1, 9], M=0.2)
    with pytest.warns(FishlabWarning, match="percentage"):
        ypr.per_recruit(0.2, **STOCK | {"selectivity": [10, 60, 100, 80]})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weight": [1, 2, 3]}, r"weight has shape \(3,\)"),
        ({"weight": [1, 2, np.nan, 4]}, "weight is missing at position 2"),
        ({"M": np.nan}, "M is missing"),
        ({"M": 0}, "live for ever"),
        ({"maturity": [0, 30, 90, 100]}, "percentage"),
        ({"maturity": 0}, "No fish spawns"),
        ({"maturity": None, "fecundity": EGGS}, "needs maturity"),
        ({"step": 0}, "step must be above zero"),
        ({"convention": "middle"}, "'start', 'end'"),
        ({"convention": "end", "spawn_time": 0.5}, "Leave out spawn_time"),
        (dict.fromkeys(STOCK, 1), "at least two ages"),
        ({name: [] for name in STOCK}, "at least two ages"),
        ({"selectivity": np.ones((3, 4))}, "shape"),
        ({"M": pd.Series([1] * 4), "weight": pd.Series([1] * 4)[::-1]}, "different order"),
    ],
)
def test_a_bad_stock_is_explained(change, message):
    with pytest.raises(InputError, match=message):
        ypr.per_recruit([0.1, 0.2], **STOCK | change)
    with pytest.raises(InputError, match=message):
        ypr.reference_points(**STOCK | change)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"SPR": 40}, InputError, "give 0.4"),
        ({"SPR": 0.4, "maturity": None}, InputError, "needs maturity"),
        ({"steps": 1}, InputError, "steps is not an option"),
        ({"selectivity": 0}, FitError, "fishing does nothing"),
        ({"catch_weight": 0}, FitError, "No fish of any weight"),
    ],
)
def test_points_that_cannot_be_sought(change, error, message):
    with pytest.raises(error, match=message):
        ypr.reference_points(**STOCK | change)


@pytest.mark.parametrize(("F", "message"), [([1, 0], "rising order"), ([0, 1], "a row for each")])
def test_a_bad_grid_is_explained(F, message):
    with pytest.raises(InputError, match=message):
        ypr.isopleths(F, [30, 40], **STOCK)
