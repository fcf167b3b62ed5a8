import numpy as np
from estimator_cases import Case, Perfect

from fishlab import selectivity

LENGTH, MESH = np.arange(20.0, 55, 5), np.array([8.0, 9, 10])
KEPT, LOST = [2, 9, 22, 41, 52, 47, 30], [60, 51, 38, 20, 7, 2, 1]
GILLED = [
    [30, 8, 2],
    [90, 41, 12],
    [120, 95, 50],
    [80, 118, 99],
    [28, 70, 115],
    [6, 25, 60],
    [1, 5, 21],
]
TRAWL = {"L50": (28, 40), "SR": (5, 15)}
TRAWL_UNITS = {"length mesh": {"L50": 1, "SR": 1}}
GILLNET_UNITS = {"length mesh": {"sd": 1, "mode": 1}}


def kept(L50, SR):
    return 1 / (1 + 9 ** -((LENGTH - L50) / SR))


def covered(**truth):
    return {"codend": np.round(1e12 * kept(**truth)), "cover": np.round(1e12 * (1 - kept(**truth)))}


def paired(**truth):
    return {"test": np.round(1e12 * kept(**truth)), "control": np.full(len(LENGTH), 1e12)}


def domes(spread):
    def make(selection_factor, sd):
        distance = (LENGTH[:, None] - selection_factor * MESH) / (sd * spread)
        return {"catch": np.round(1e12 * np.exp(-(distance**2) / 2))}

    return Perfect({"selection_factor": (3.5, 4.2), "sd": (6, 10)}, make)


def skewed_domes(selection_factor, log_sd):
    distance = np.log(LENGTH[:, None] / (selection_factor * MESH)) / log_sd
    return {"catch": np.round(1e12 * np.exp(-(distance**2) / 2))}


CASES = [
    Case(
        selectivity.fit_known_stock,
        {"length": LENGTH, "catch": KEPT, "stock": np.add(KEPT, LOST) * 20},
        {"mesh": 12},
        perfect=Perfect(
            TRAWL, lambda **truth: dict(zip(["catch", "stock"], paired(**truth).values()))
        ),
        units=TRAWL_UNITS | {"stock": {"scale": -1}},
        fewest=3,
    ),
    *(
        Case(
            selectivity.fit_covered_codend,
            {"length": LENGTH, "codend": KEPT, "cover": LOST},
            {"method": method, "mesh": 12},
            perfect=Perfect(TRAWL, covered),
            units=TRAWL_UNITS | ({} if method == "binomial" else {"codend cover": {}}),
        )
        for method in ("binomial", "linear", "nonlinear")
    ),
    *(
        Case(
            selectivity.fit_alternate_hauls,
            {"length": LENGTH, "test": KEPT, "control": np.add(KEPT, LOST)},
            {"method": method, "mesh": 12},
            perfect=Perfect(TRAWL, paired),
            units=TRAWL_UNITS | ({"test control": {}} if method == "ratio" else {}),
        )
        for method in ("select", "ratio")
    ),
    Case(
        selectivity.holt,
        {"length": LENGTH, "catch": GILLED},
        {"mesh": MESH},
        perfect=domes(1),
        units=GILLNET_UNITS | {"catch": {}},
    ),
    *(
        Case(
            selectivity.fit_gillnet,
            {"length": LENGTH, "catch": GILLED},
            {"mesh": MESH, "curve": curve},
            perfect=perfect,
            units=GILLNET_UNITS,
        )
        for curve, perfect in {
            "normal_location": domes(1),
            "normal_scale": domes(MESH / MESH[0]),
            "lognormal": Perfect(
                {"selection_factor": (3.5, 4.2), "log_sd": (0.2, 0.3)}, skewed_domes
            ),
        }.items()
    ),
]
