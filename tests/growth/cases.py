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
SIZES = [33, 97, 199, 298, 381, 445, 478]
RELEASED, YEARS = np.array([20, 25, 30, 40, 50]), np.array([1, 0.5, 2, 1, 1.5])
RADIUS = np.array([2.1, 3.0, 4.2, 4.9, 6.0])

CASES = [
    *(
        Case(
            growth.fit_von_bertalanffy_weight,
            {"age": AGE, "weight": SIZES},
            {"b": 3, "errors": errors},
            perfect=Perfect(
                {"Winf": (5, 500), "K": (0.1, 1), "t0": (-2, -0.1)},
                lambda Winf, K, t0: {"weight": Winf * (1 - np.exp(-K * (AGE - t0))) ** 3},
            ),
            units={"weight": {"Winf": 1}, "age": {"K": -1, "t0": 1}},
            fewest=3,
        )
        for errors in ("normal", "lognormal")
    ),
    Case(
        growth.fit_richards,
        {"age": AGE, "size": SIZES},
        perfect=Perfect(
            {"asymptote": (5, 500), "K": (0.3, 1), "ti": (1, 4), "delta": (1.1, 3)},
            lambda asymptote, K, ti, delta: {
                "size": asymptote * (1 + (delta - 1) * np.exp(-K * (AGE - ti))) ** (1 / (1 - delta))
            },
        ),
        units={"size": {"asymptote": 1}, "age": {"K": -1, "ti": 1}},
        fewest=4,
    ),
    Case(
        growth.fit_fabens,
        {"released": RELEASED, "recaptured": [31, 29.5, 43, 45.5, 53.5], "years": YEARS},
        perfect=Perfect(
            {"Linf": (55, 200), "K": (0.05, 1.5)},
            lambda Linf, K: {"recaptured": Linf - (Linf - RELEASED) * np.exp(-K * YEARS)},
        ),
        units={"released recaptured": {"Linf": 1}, "years": {"K": -1}},
    ),
    Case(
        growth.compare_growth,
        {
            "age": [1, 2, 3, 5, 7] * 2,
            "length": [25, 36, 42, 51, 54, 24, 34, 38, 43, 45],
            "group": list("fffffmmmmm"),
        },
        perfect="Without scatter there is no test.",
        units=GROWTH_UNITS,
        fewest=8,
    ),
    Case(
        growth.growth_rates,
        {},
        {"start": [137, 159], "end": [166, 176], "years": 1, "b": 3},
        perfect="It is a formula, with nothing to fit.",
        units={"start end": {"absolute": 1}},
    ),
    Case(
        growth.back_calculate,
        {
            "length": [120, 165, 205, 250, 290],
            "radius": RADIUS,
            "annuli": RADIUS[:, None] * [0.3, 0.6, 0.9],
        },
        perfect=Perfect(
            {"intercept": (5, 50)}, lambda intercept: {"length": intercept + 40 * RADIUS}
        ),
        units={"length": {"intercept": 1, "mean": 1, "length": 1}, "radius annuli": {}},
        order="There is a row of lengths for each fish.",
        fewest=3,
    ),
    Case(
        growth.age_length_key,
        {"aged": [[8, 2, 0], [3, 6, 1], [0, 3, 4]], "measured": [120, 75, 9]},
        perfect="It is a weighted sum, with nothing to fit.",
        units={"measured": {"number": 1}},
        fewest=1,
    ),
    Case(
        growth.separate_modes,
        {"length": np.arange(8, 20), "count": [2, 14, 34, 33, 15, 4, 6, 12, 16, 12, 5, 1]},
        {"modes": 2},
        perfect="Its estimates are Series; test_modes.py gives it perfect data.",
        units={"length": {"mean": 1, "sd": 1}},
        fewest=5,
    ),
    Case(
        growth.ford_walford,
        AT_AGE,
        {"method": "geometric_mean"},
        perfect=VON_BERTALANFFY,
        units=GROWTH_UNITS,
        once="age",
        fewest=3,
    ),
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
        for method in ("log", "nonlinear", "geometric_mean")
    ),
    Case(
        growth.fit_maturity,
        {"length": CLASSES, "mature": [1, 4, 11, 17, 19], "total": [20] * 5},
        perfect=LOGISTIC,
        units={"length": {"L50": 1, "L95": 1}},
    ),
]
