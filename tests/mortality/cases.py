import numpy as np
from estimator_cases import Case, Perfect

from fishlab import mortality

AGE, EFFORT = np.arange(3.0, 9), np.array([10, 25, 30, 45, 60])
COUNTS = [210, 95, 61, 22, 15, 4]
FORMULA = "It is a formula in single numbers, with no data to fit."
LOWER, AT_LENGTH = np.arange(20.0, 50, 5), [340, 250, 185, 120, 75, 33]
FINE = np.linspace(20, 60, 4001)


def in_fine_classes(Z):
    """Return the deaths in each class, for Linf = 60 and K = 0.2."""
    return -np.diff(1e12 * (1 - FINE / 60) ** (Z / 0.2))


def falling(name):
    return Perfect({"Z": (0.1, 1.5)}, lambda Z: {name: 1e9 * np.exp(-Z * AGE)})


CASES = [
    Case(
        mortality.catch_curve,
        {"age": AGE, "catch": COUNTS},
        perfect=falling("catch"),
        units={"catch": {}},
        once="age",
    ),
    Case(
        mortality.catch_curve,
        {"age": AGE, "catch": COUNTS},
        {"weighted": True},
        perfect=falling("catch"),
        units="The weights are logarithms of numbers of fish.",
        once="age",
    ),
    Case(
        mortality.chapman_robson,
        {"age": AGE, "catch": COUNTS},
        # It needs every age, and enough fish that its corrections for bias vanish.
        perfect=Perfect(
            {"Z": (0.2, 1.5)},
            lambda Z: {
                "age": np.arange(150),
                "catch": np.round(1e10 * np.exp(-Z * np.arange(150))),
            },
        ),
        units="It needs counts of fish, and whole years.",
        once="age",
    ),
    Case(
        mortality.length_catch_curve,
        {"length": LOWER, "catch": AT_LENGTH},
        {"Linf": 60, "K": 0.2},
        perfect=Perfect(
            {"Z": (0.2, 1.5)}, lambda Z: {"length": FINE[:50], "catch": in_fine_classes(Z)[:50]}
        ),
        units={"catch": {}, "length Linf": {}, "K": {"Z": 1, "S": None, "A": None}},
        once="length",
    ),
    Case(
        mortality.z_from_mean_length,
        {"length": LOWER + 2.5, "count": AT_LENGTH},
        {"Linf": 60, "K": 0.2, "cutoff": 20},
        perfect=Perfect(
            {"Z": (0.2, 1.5)},
            lambda Z: {"length": FINE[:-1] + 0.005, "count": in_fine_classes(Z).round()},
        ),
        units={"length Linf cutoff": {"mean": 1}, "K": {"Z": 1, "S": None, "A": None}},
        fewest=1,
    ),
    Case(
        mortality.z_from_survey,
        {"age": AGE, "index": COUNTS},
        perfect=falling("index"),
        units={"index": {}},
        once="age",
    ),
    Case(
        mortality.fit_z_on_effort,
        {"effort": EFFORT, "Z": [0.41, 0.68, 0.81, 1.0, 1.45]},
        perfect=Perfect({"M": (0.05, 2), "q": (0.001, 0.1)}, lambda M, q: {"Z": M + q * EFFORT}),
        units={"effort": {"q": -1}},
        signed=("Z",),
    ),
    Case(
        mortality.natural_mortality,
        {},
        {"tmax": 12, "K": 0.3, "Linf": 50, "T": 12},
        perfect=FORMULA,
        units="The formulas were fitted in years, centimetres and degrees Celsius.",
    ),
    Case(
        mortality.rates,
        {},
        {"u": [0.3, 0.1], "M": 0.2},
        perfect=FORMULA,
        units="Fractions have no unit, and rates are per year.",
    ),
]
