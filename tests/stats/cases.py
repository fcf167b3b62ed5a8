import numpy as np
from estimator_cases import Case, Perfect

from fishlab import stats

X = np.arange(1.0, 7)
VALUES = [17.2, 15.9, 18.4, 19.1, 16.5, 20.3]
OTHERS = [15.1, 16.8, 14.9, 17.0]
# Their mean is 0 and their standard deviation is 1.
STANDARD = (X - X.mean()) / X.std(ddof=1)
SUMMARY_UNITS = {"values": {"mean": 1, "median": 1, "sd": 1}}

FORMULA = "It is a formula in counts, with nothing to fit."

CASES = [
    Case(stats.poisson_limits, {}, {"count": [0, 3, 40]}, perfect=FORMULA, units=FORMULA),
    Case(
        stats.binomial_limits,
        {},
        {"count": [0, 3, 40], "total": 50},
        perfect=FORMULA,
        units=FORMULA,
    ),
    Case(
        stats.summarise,
        {"values": VALUES},
        perfect=Perfect(
            {"mean": (10, 50), "sd": (1, 5)}, lambda mean, sd: {"values": mean + sd * STANDARD}
        ),
        units=SUMMARY_UNITS,
        signed=("values",),
    ),
    Case(
        stats.summarise,
        {"values": VALUES, "count": [1, 4, 9, 7, 3, 2]},
        perfect="whole counts cannot give every mean and spread",
        units=SUMMARY_UNITS,
        signed=("values",),
    ),
    Case(
        stats.compare_means,
        {"first": VALUES},
        {"second": OTHERS},
        perfect=Perfect(
            {"difference": (1, 9)}, lambda difference: {"first": np.add(OTHERS, difference)}
        ),
        units={"first second": {"difference": 1}},
        signed=("first", "second"),
    ),
    Case(
        stats.anova,
        {"values": VALUES, "group": list("ababab")},
        perfect="without scatter in the groups there is no F ratio",
        units={"values": {"mean": 1, "sd": 1}},
        signed=("values",),
        fewest=3,
    ),
    Case(
        stats.fit_line,
        {"x": X, "y": VALUES},
        perfect=Perfect(
            {"intercept": (1, 9), "slope": (-5, -1)},
            lambda intercept, slope: {"y": intercept + slope * X},
        ),
        units={"x": {"slope": -1}, "y": {"intercept": 1, "slope": 1}},
        signed=("x", "y"),
    ),
    Case(
        stats.fit_line,
        {"x": X, "y": VALUES},
        {"method": "geometric_mean"},
        perfect=Perfect(
            {"intercept": (1, 9), "slope": (-5, -1)},
            lambda intercept, slope: {"y": intercept + slope * X},
        ),
        units={"x": {"slope": -1}, "y": {"intercept": 1, "slope": 1}},
        signed=("x", "y"),
    ),
]
