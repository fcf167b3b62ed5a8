import numpy as np
from estimator_cases import Case, Perfect

from fishlab import depletion

EFFORT = np.array([4.0, 6, 5, 7, 5])
IN_TIME = "The rows follow one another in time."
SEASON = {
    "rows": {"catch": [210, 228, 131, 140, 61], "effort": EFFORT},
    "units": {"catch": {"N0": 1}, "effort": {"q": -1}},
    "order": IN_TIME,
}
STOCKS = {"N0": (100, 1e6), "q": (0.005, 0.1)}


def taking(shares):
    """Return a season in which each period takes `shares(q)` of what is left."""

    def make(N0, q):
        left = N0 * np.cumprod(np.append(1, 1 - shares(q * EFFORT)))
        return {"catch": -np.diff(left)}

    return Perfect(STOCKS, make)


def falling_rate(midpoint):
    spent = np.cumsum(EFFORT) - EFFORT * (0.5 if midpoint else 1)
    return Perfect(STOCKS, lambda N0, q: {"catch": EFFORT * q * N0 * np.exp(-q * spent)})


def passes(N, p):
    return {"catch": np.round(N * p * (1 - p) ** np.arange(4))}


def two_samples(N):
    before, removed = N * np.array([0.6, 0.4]), np.array([3000, 500])
    after = before - removed
    return {"before": [6e9, 4e9], "after": np.round(1e10 * after / after.sum())}


CASES = [
    Case(depletion.leslie, perfect=taking(lambda F: F / (1 + F / 2)), **SEASON),
    Case(depletion.leslie, others={"midpoint": False}, perfect=taking(lambda F: F), **SEASON),
    Case(depletion.delury, perfect=falling_rate(True), **SEASON),
    Case(depletion.delury, others={"midpoint": False}, perfect=falling_rate(False), **SEASON),
    *(
        Case(
            depletion.removal,
            {"catch": [77, 50, 37, 16]},
            {"estimator": estimator},
            perfect=Perfect({"N": (1e8, 1e9), "p": (0.2, 0.8)}, passes),
            units="It needs counts of fish.",
            order=IN_TIME,
        )
        for estimator in ("carle_strub", "zippin")
    ),
    Case(
        depletion.change_in_ratio,
        {"before": [240, 160], "after": [150, 250], "removed": [3000, 500]},
        perfect=Perfect({"N": (6000, 1e5)}, two_samples),
        units={"removed": {"N": 1, "N_x": 1}},
        order="The first row is the kind that N_x counts.",
    ),
]
