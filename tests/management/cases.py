import numpy as np
from estimator_cases import Case, Perfect

from fishlab import management

MODEL = "It works from parameters, with no data to fit."
BY_AGE = "The rows are the ages of a cohort, in order."
AGES = {
    "selectivity": [0.1, 0.5, 0.9, 1, 1],
    "weight": [0.1, 0.5, 1.2, 2.0, 2.7],
    "maturity": [0, 0.1, 0.5, 0.9, 1],
}
CURVE = {"a": 2.0, "b": 0.01, "environment": 0.9}
SWEPT = np.array([0.04, 0.05, 0.05, 0.06, 0.03])

CASES = [
    Case(
        management.swept_area,
        {"catch": [12, 0, 30, 18, 7], "swept": SWEPT},
        {"area": 200, "efficiency": 0.5},
        perfect=Perfect({"density": (1, 1e4)}, lambda density: {"catch": density * SWEPT / 2}),
        units={"catch": {"total": 1, "density": 1}, "swept area": {"density": -1}},
    ),
    Case(
        management.replacement_points,
        {"stock": [50, 40, 80, 60, 30, 45], "recruits": [19, 24, 22, 33, 18, 40]},
        AGES | {"M": 0.2},
        perfect="Without noise its three points are one, which has a test of its own.",
        units={"stock recruits": {}, "stock weight": {}},
        fewest=3,
    ),
    Case(
        management.sustainable_yield,
        AGES,
        {"F": [0.1, 0.3], "M": 0.2, "model": "ricker"} | CURVE,
        perfect=MODEL,
        units={"b": {"Y": -1, "B": -1, "R": -1}},
        order=BY_AGE,
    ),
    Case(
        management.msy,
        AGES,
        {"M": 0.2, "model": "beverton_holt"} | CURVE,
        perfect=MODEL,
        units={"b": {"MSY": -1, "B_MSY": -1, "B0": -1}},
        order=BY_AGE,
    ),
    *(
        Case(
            management.surplus_reproduction,
            {},
            CURVE | shape | {"SSBPR0": 2},
            perfect=MODEL,
            units={"b": {"MSR": -1, "S_MSR": -1, "S0": -1}},
        )
        for shape in [{"model": "ricker"}, {"model": "shepherd", "c": 1.5}]
    ),
    *(
        Case(
            management.economic_yield,
            {},
            {"MSY": 100, "f_MSY": 50, "price": 2, "cost": 1.5, "model": model},
            perfect=MODEL,
            units={"price cost": {"profit": 1}, "MSY cost": {"MEY": 1, "Y_open": 1, "profit": 1}},
        )
        for model in ["schaefer", "fox"]
    ),
    *(
        Case(
            management.mixed_stock_msy,
            {"a": [2.5, 7, 4, 12], "b": [0.001, 0.002, 0.004, 0.003]},
            {"model": model},
            perfect=MODEL,
            units={"b": dict.fromkeys(["MSY", "MSY_separate", "S", "catch", "S0"], -1)},
            order="The rows are stocks, and each has its own answers.",
            fewest=1,
        )
        for model in ["ricker", "beverton_holt"]
    ),
    Case(
        management.kobe,
        {"biomass": [600, 400, 200, 260], "F": [0.1, 0.3, 0.25, 0.15]},
        {"B_MSY": 500, "F_MSY": 0.2, "limit": 0.5},
        perfect="It divides by given reference points, and fits nothing.",
        units={"biomass B_MSY": {}, "F F_MSY": {}},
        order="The rows are years, and each has its own answer.",
        fewest=1,
    ),
]
