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


HAULS = {"catch": [3, 41, 9, 77, 2, 15], "effort": EFFORT}
TWO_BOATS = {"first": [30, 9, 62, 19, 44], "second": [21, 5, 39, 15, 24]}
LOGBOOK = {
    "catch": [12, 45, 31, 8, 22, 25, 5, 19],
    "effort": [1, 2, 1, 1, 2, 2, 1, 3],
    "year": list("aaabbccc"),
    "vessel": list("xyyxyyxx"),
}


CASES = [
    *(
        Case(
            cpue.catch_rate,
            HAULS,
            {"method": method},
            perfect=Perfect({"rate": (0.1, 100)}, lambda rate: {"catch": rate * EFFORT}),
            units={"catch": {"rate": 1, "typical": 1}, "effort": {"rate": -1, "typical": -1}},
        )
        for method in ("ratio", "mean", "lognormal")
    ),
    *(
        Case(
            cpue.fit_negative_binomial,
            HAULS,
            options,
            perfect=Perfect({"rate": (1e6, 1e8)}, lambda rate: {"catch": np.round(rate * EFFORT)}),
            units={"effort": {"rate": -1}},
        )
        for options in ({}, {"k": 2})
    ),
    *(
        Case(
            cpue.fishing_power,
            TWO_BOATS,
            {"errors": errors, "paired": True},
            perfect=Perfect(
                {"power": (0.2, 5)}, lambda power: {"first": power * np.array(TWO_BOATS["second"])}
            ),
            units={"first": {"power": 1}, "second": {"power": -1}},
        )
        for errors in ("normal", "lognormal")
    ),
    Case(
        cpue.fishing_power,
        {},
        TWO_BOATS | {"second": [21, 5, 39, 15, 24, 30]},
        perfect="Independent hauls without noise would all be alike.",
        units={"first": {"power": 1}, "second": {"power": -1}},
    ),
    *(
        Case(
            cpue.standardise,
            LOGBOOK,
            {"errors": errors},
            perfect="The estimates are arrays, whose recovery is tested in this folder.",
            units={"catch": {"index": 1, "nominal": 1}, "effort": {"index": -1, "nominal": -1}},
            fewest=4,
        )
        for errors in ("lognormal", "poisson")
    ),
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
