import numpy as np
from estimator_cases import Case, Perfect

from fishlab import cpue

EFFORT = np.array([1.0, 2, 6, 5, 1, 2])
YEARS = {"catch": [90, 115, 215, 78, 11, 14], "effort": EFFORT}
NEW = np.array([0, 0.3, 0.25, 0.5, 0.45, 0.2])
IN_TIME = "The rows follow one another in time."
FORMULA = "It is a formula, with nothing to fit."
RATES = {"M": (0.05, 0.6), "q": (0.02, 0.2)}


def by_the_catch_equation(M, q):
    Z = M + q * EFFORT
    return {"catch": 1000 * np.exp(Z - np.cumsum(Z)) * q * EFFORT / Z * (1 - np.exp(-Z))}


def as_at_midyear(M, q):
    Z = M + q * EFFORT
    return {"catch": 1000 * q * EFFORT * np.exp(Z / 2 - np.cumsum(Z))}


def by_allens_steps(q):
    N, catch = 1000, []
    for f, new in zip(EFFORT, NEW):
        N /= 1 - new
        catch.append(q * f * N / (1 + q * f / 2))
        N = (N - catch[-1]) * np.exp(-0.2)
    return {"catch": catch}


def mortality_case(make, **options):
    known = {name: options[name] for name in options.keys() & {"M"}}
    ranges = {name: ends for name, ends in RATES.items() if name not in known}
    return Case(
        cpue.fit_mortality,
        YEARS,
        options,
        perfect=Perfect(ranges, lambda **truth: make(**truth, **known)),
        units={"catch": {}, "effort": {"q": -1}},
        order=IN_TIME,
        fewest=3 - len(known),
    )


CASES = [
    Case(
        cpue.standard_effort,
        {"catch": [600, 300, 80], "effort": [200, 150, 20]},
        perfect=FORMULA,
        units={"catch": {"cpue": 1}, "effort": {"effort": 1, "cpue": -1}},
        order="There is a power for each row, and it moves with its row.",
        fewest=1,
    ),
    Case(
        cpue.area_weighted,
        {"catch": [600, 300, 80], "effort": [200, 150, 20], "area": [5, 12, 3]},
        perfect=FORMULA,
        units={"catch": {"index": 1}, "effort": {"effort": 1, "index": -1}, "area": {}},
        fewest=1,
    ),
    mortality_case(by_the_catch_equation),
    mortality_case(as_at_midyear, method="chapman"),
    mortality_case(as_at_midyear, method="paloheimo", M=0.2),
    mortality_case(by_the_catch_equation, method="beverton_holt"),
    Case(
        cpue.allen,
        {"catch": [98, 185, 480, 390, 90, 160], "effort": EFFORT, "new_recruits": NEW},
        {"M": 0.2},
        perfect=Perfect({"q": RATES["q"]}, by_allens_steps),
        units={"catch": {"N": 1}, "effort": {"q": -1}},
        order=IN_TIME,
    ),
]
