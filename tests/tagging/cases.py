import numpy as np
from estimator_cases import Case, Perfect

from fishlab import tagging

COUNTS = "It needs counts of fish."
SAMPLES = {
    "caught": [50, 60, 70, 80, 75],
    "recaptured": [0, 3, 7, 15, 16],
    "newly_marked": [50, 57, 63, 65, 59],
}
IN_TIME = "Each sample can hold only the fish marked before it."
YEARS = np.arange(1, 6)


def large_study(N):
    each = np.full(5, 1e8)
    return {
        "caught": 2 * each,
        "recaptured": np.round(2e16 * np.arange(5) / N),
        "newly_marked": each,
    }


def caught_share(F, Z):
    return F / Z * (1 - np.exp(-Z))


def yearly_releases(S_mean):
    lag = np.arange(4) - np.arange(3)[:, None]
    returned = np.triu(1e11 * np.array([0.1, 0.05, 0.15, 0.1]) * S_mean**lag)
    return {"tagged": np.full(3, 1e11), "returned": np.round(returned)}


def evenly_marked_run(N):
    run = N * np.array([[0.2, 0.1, 0.0], [0.1, 0.2, 0.1], [0.0, 0.1, 0.2]])
    examined = run * [0.1, 0.3, 0.2]
    return {
        "marked": np.round(run.sum(axis=1) / 10),
        "caught": np.round(examined.sum(axis=0)),
        "recaptured": np.round(examined / 10),
    }


def times_with_mean(Z, duration):
    mean = 1 / Z - duration / np.expm1(Z * duration)
    return {"time": mean * np.linspace(0.1, 1.9, 12)}


TIMES = [0.1, 0.4, 0.7, 1.1, 1.2, 1.3, 1.4, 1.5, 1.7, 1.9, 2.3, 2.8]
PER_YEAR = {"Z": -1, "F": -1, "X": -1}

CASES = [
    *(
        Case(
            tagging.petersen,
            {},
            {
                "marked": 109,
                "caught": 177,
                "recaptured": 57,
                "estimator": form,
                "interval": interval,
            },
            perfect=Perfect(
                {"N": (1e9, 1e10)},
                lambda N: {"marked": 1e8, "caught": 2e8, "recaptured": round(2e16 / N)},
            ),
            units=COUNTS,
        )
        for form, interval in [("chapman", "binomial"), ("simple", "poisson"), ("bailey", "normal")]
    ),
    *(
        Case(
            method,
            SAMPLES,
            perfect=Perfect({"N": (1e9, 1e10)}, large_study),
            units=COUNTS,
            order=IN_TIME,
        )
        for method in (tagging.schnabel, tagging.schumacher_eschmeyer)
    ),
    Case(
        tagging.fishing_from_returns,
        {"tagged": [500, 640, 300], "returned": [90, 150, 41]},
        {"M": 0.2, "reporting": 0.8, "retention": 0.9},
        perfect=Perfect(
            {"F": (0.05, 2)},
            lambda F: {"tagged": 1e10, "returned": round(0.72e10 * caught_share(F, F + 0.2))},
        ),
        units=COUNTS,
        order="There is an estimate for each row.",
        fewest=1,
    ),
    Case(
        tagging.fit_returns,
        {"year": YEARS, "returned": [270, 140, 80, 38, 25]},
        {"tagged": 1000, "reporting": 0.9},
        perfect=Perfect(
            {"F": (0.05, 0.5), "Z": (0.6, 1.5)},
            lambda F, Z: {
                "tagged": 1e11,
                "returned": np.round(0.9e11 * caught_share(F, Z) * np.exp(-Z * (YEARS - 1))),
            },
        ),
        units=COUNTS,
        once="year",
    ),
    Case(
        tagging.schaefer,
        {"marked": [200, 300, 150], "recaptured": [[30, 10, 2], [8, 40, 12], [0, 9, 25]]},
        {"caught": [400, 900, 350]},
        perfect=Perfect({"N": (1e10, 1e11)}, evenly_marked_run),
        units=COUNTS,
        order="There is an estimate for each row.",
        fewest=1,
    ),
    *(
        Case(
            tagging.brownie,
            {
                "tagged": [500, 600, 400],
                "returned": [[60, 31, 22, 11], [0, 65, 41, 26], [0, 0, 50, 27]],
            },
            {"reporting": 0.8, "retention": 0.9, "estimator": form},
            perfect=Perfect({"S_mean": (0.2, 0.75)}, yearly_releases),
            units=COUNTS,
            order=IN_TIME,
        )
        for form in ("adjusted", "simple")
    ),
    *(
        Case(
            tagging.jolly_seber,
            {
                "m_array": [[0, 80, 30, 10], [0, 0, 70, 20], [0, 0, 0, 40], [0, 0, 0, 0]],
                "caught": [400, 450, 500, 200],
                "released": [400, 440, 480, 0],
            },
            {"estimator": form},
            perfect="Every estimate is a series with gaps. Ricker's table 5.4 has no noise.",
            gaps={"N": [0, 3], "phi": [2, 3], "recruits": [0, 2, 3]},
            units=COUNTS,
            order=IN_TIME,
            fewest=3,
        )
        for form in ("adjusted", "simple")
    ),
    Case(
        tagging.fit_times,
        {"time": TIMES},
        {"tagged": 40, "reporting": 0.8, "estimator": "simple"},
        perfect=Perfect({"Z": (0.5, 3)}, lambda Z: times_with_mean(Z, 100)),
        units={"time": PER_YEAR},
        fewest=3,
    ),
    Case(
        tagging.fit_times,
        {"time": TIMES},
        {"tagged": 40, "duration": 4, "retention": 0.9},
        perfect=Perfect({"Z": (0.01, 5)}, lambda Z: times_with_mean(Z, 4)),
        units={"time duration": PER_YEAR},
        fewest=3,
    ),
    *(
        Case(
            tagging.fit_times_with_effort,
            {"time": TIMES},
            {"effort": [2, 5, 1], "ends": [1, 2, 3], **known},
            perfect="It takes thousands of times to leave no noise, as in test_times.py.",
            units={"time ends": {"X": -1}, "effort": {"q": -1}},
            fewest=3,
        )
        for known in ({}, {"tagged": 40, "reporting": 0.8})
    ),
]
