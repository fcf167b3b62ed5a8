import numpy as np
from estimator_cases import Case

from fishlab import ypr

MODEL = "It works from parameters, with no data to fit."
BY_AGE = "The rows are the ages of a cohort, in order."
LIFE = {"weight": [0.1, 0.5, 1.2, 2.0, 2.7, 3.2], "maturity": [0, 0.1, 0.5, 0.9, 1, 1]}
WEIGHTS = "Y production natural_loss B_final B_start B_mean Y_by_interval"
GEAR = {"selectivity": [0.1, 0.5, 0.9, 1, 1, 1]}

CASES = [
    *(
        Case(
            ypr.interval_yield,
            {"G": [0.8, 0.4, -0.05, 0.2], "M": [0.1, 0.1, 0.3, 0.2], "F": [0, 0.2, 0, 0.5]},
            {"B_init": 100, "mean": mean},
            perfect=MODEL,
            units={"B_init": dict.fromkeys(WEIGHTS.split(), 1)},
            order=BY_AGE,
            signed=("G",),
            fewest=1,
        )
        for mean in ["exponential", "arithmetic"]
    ),
    Case(
        ypr.beverton_holt_reference_points,
        {},
        {"tc": 2, "M": 0.2, "K": 0.25, "Winf": 5, "t0": -0.2, "tr": 1},
        perfect=MODEL,
        units={"Winf": {}},
        signed=("t0", "tr"),
    ),
    Case(
        ypr.best_entry,
        {},
        {"F": [0.3, 0.6], "M": 0.2, "K": 0.25, "Linf": 80, "t0": -0.2, "selection_factor": 3},
        perfect=MODEL,
        units={"Linf": {"Lc": 1, "mesh": 1}},
        signed=("t0",),
    ),
    Case(
        ypr.per_recruit,
        LIFE | GEAR,
        {"F": [0.1, 0.4], "M": 0.2},
        perfect=MODEL,
        units={"weight": {"YPR": 1, "SSBPR": 1}},
        order=BY_AGE,
    ),
    Case(
        ypr.reference_points,
        LIFE | GEAR,
        {"M": 0.2, "SPR": 0.3},
        perfect=MODEL,
        units={"weight": {}},
        order=BY_AGE,
    ),
    Case(
        ypr.isopleths,
        LIFE,
        {
            "F": [0.1, 0.4, 0.9],
            "size": [20, 30, 40, 50],
            "selectivity": np.triu(np.ones((4, 6))),
            "M": 0.2,
        },
        perfect=MODEL,
        units={"weight": {"YPR": 1, "SSBPR": 1}, "size": {"best_size": 1}},
        order=BY_AGE,
        signed=("size",),
    ),
]
