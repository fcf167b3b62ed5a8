import numpy as np
from estimator_cases import Case, Perfect

from fishlab import growth

AGE = np.arange(1.0, 8)
AT_AGE = {"age": AGE, "length": [25, 36, 42, 47, 51, 53, 54]}
AT_LENGTH = {"length": [35, 42, 50, 65, 72, 85], "weight": [360, 680, 1150, 2620, 3610, 6020]}
CLASSES = np.array([20, 30, 40, 50, 60])

VON_BERTALANFFY = Perfect(
    {"Linf": (5, 500), "K": (0.1, 1), "t0": (-2, -0.1)},
    lambda Linf, K, t0: {"length": Linf * (1 - np.exp(-K * (AGE - t0)))},
)
GOMPERTZ = Perfect(
    {"asymptote": (5, 500), "g": (0.3, 1), "ti": (1, 4)},
    lambda asymptote, g, ti: {"size": asymptote * np.exp(-np.exp(-g * (AGE - ti)))},
)
POWER = Perfect(
    {"a": (1e-6, 1), "b": (2.5, 3.5)},
    lambda a, b: {"weight": a * np.array(AT_LENGTH["length"]) ** b},
)
LOGISTIC = Perfect(
    {"L50": (30, 40), "L95": (48, 60)},
    lambda L50, L95: {
        "mature": np.round(1e9 / (1 + 19 ** -((CLASSES - L50) / (L95 - L50)))),
        "total": np.full(5, 1e9),
    },
)
GROWTH_UNITS = {"length": {"Linf": 1}, "age": {"K": -1, "t0": 1}}

CASES = [
    Case(
        growth.fit_von_bertalanffy,
        AT_AGE | {"weights": [9, 8, 7, 5, 5, 2, 1]},
        perfect=VON_BERTALANFFY,
        units=GROWTH_UNITS | {"weights": {}},
        fewest=3,
    ),
    Case(
        growth.ford_walford,
        AT_AGE,
        perfect=VON_BERTALANFFY,
        units=GROWTH_UNITS,
        once="age",
        fewest=3,
    ),
    Case(
        growth.gulland_holt,
        AT_AGE,
        perfect="It takes growth to be steady within a step, so K is 2 tanh(K / 2).",
        units=GROWTH_UNITS,
        once="age",
        fewest=3,
    ),
    Case(
        growth.fit_gompertz,
        {"age": AGE, "size": [99, 193, 298, 383, 462, 477, 505]},
        perfect=GOMPERTZ,
        units={"size": {"asymptote": 1}, "age": {"g": -1, "ti": 1}},
        fewest=3,
    ),
    *(
        Case(
            growth.fit_length_weight,
            AT_LENGTH,
            {"method": method},
            perfect=POWER,
            units={"weight": {"a": 1}, "length": {"a": None}},
        )
        for method in ("log", "nonlinear")
    ),
    Case(
        growth.fit_maturity,
        {"length": CLASSES, "mature": [1, 4, 11, 17, 19], "total": [20] * 5},
        perfect=LOGISTIC,
        units={"length": {"L50": 1, "L95": 1}},
    ),
]
