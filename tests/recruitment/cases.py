import numpy as np
from estimator_cases import Case, Perfect

from fishlab import recruitment

S = np.array([1.0, 2, 3.5, 5, 8, 11, 15])
ROWS = {"stock": S, "recruits": [2.3, 3.6, 5.6, 6.1, 6.9, 6.3, 6.4]}
UNITS = {"stock": {"a": -1, "b": -1}, "recruits": {"a": 1}}
RANGES = {"a": (0.5, 20), "b": (0.05, 0.5)}


def case(function, curve, errors, **more):
    ranges = RANGES | more
    perfect = Perfect(ranges, lambda **truth: {"recruits": curve(**truth)})
    options = {"perfect": perfect, "units": UNITS, "fewest": len(ranges) + 1}
    return Case(function, ROWS, {"errors": errors}, **options)


CASES = [
    *(
        case(recruitment.fit_beverton_holt, lambda a, b: a * S / (1 + b * S), errors)
        for errors in ("lognormal", "normal", "linearised")
    ),
    *(
        case(recruitment.fit_ricker, lambda a, b: a * S * np.exp(-b * S), errors)
        for errors in ("lognormal", "normal")
    ),
    *(
        case(recruitment.fit_shepherd, lambda a, b, c: a * S / (1 + (b * S) ** c), e, c=(0.6, 3))
        for e in ("lognormal", "normal")
    ),
]
