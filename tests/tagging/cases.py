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
        tagging.f_from_returns,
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
]
