import numpy as np
from estimator_cases import Case, Perfect

from fishlab import production

EFFORT = np.array([10.0, 20, 35, 50, 70])
CATCH = np.array([150.0, 200, 200, 100, 20, 20, 20, 60])
INDEX = [10.1, 8.4, 7.1, 5.8, 5.9, 6.5, 7.4, 7.8]
TWO = np.column_stack([INDEX, [290, 262, 204, 181, 172, 199, 215, 241]])
IN_TIME = "Each year's stock follows from the last."
WEIGHTS = dict.fromkeys(["K", "B_init", "MSY", "B_MSY", "B_final"], 1)


def pella_tomlinson(r, K, p):
    B = [K]
    for catch in CATCH[:-1]:
        B.append(B[-1] + r / p * B[-1] * (1 - (B[-1] / K) ** p) - catch)
    return {"index": 0.01 * np.array(B)}


def schaefer(r, K):
    return pella_tomlinson(r, K, p=1)


def two_indices(r, K):
    return {"index": np.outer(pella_tomlinson(r, K, p=0.5)["index"], [1, 30])}


def fox_at_midyear(r, K):
    B = [0.7 * K]
    for catch in CATCH:
        B.append(B[-1] + r * B[-1] * np.log(K / B[-1]) - catch)
    return {"index": 0.005 * np.add(B[:-1], B[1:])}


def equilibrium(model, method):
    def catch(MSY, f_MSY):
        u = EFFORT / f_MSY
        return {"catch": MSY * u * (2 - u if model == "schaefer" else np.exp(1 - u))}

    if model == "schaefer":
        units = {"catch": {"MSY": 1, "a": 1, "b": 1}, "effort": {"f_MSY": 1, "a": -1, "b": -2}}
    else:
        units = {"catch": {"MSY": 1, "c": None}, "effort": {"f_MSY": 1, "c": None, "d": -1}}
    return Case(
        production.fit_equilibrium,
        {"catch": [92, 155, 231, 246, 214], "effort": EFFORT},
        {"model": model, "method": method},
        perfect=Perfect({"MSY": (10, 1000), "f_MSY": (40, 100)}, catch),
        units=units,
    )


def biomass_dynamic(make, index, **options):
    return Case(
        production.fit_biomass_dynamic,
        {"catch": CATCH, "index": index},
        options,
        perfect=Perfect({"r": (0.2, 0.9), "K": (900, 2000)}, make),
        units={"catch": WEIGHTS | {"q": -1}, "index": {"q": 1}},
        order=IN_TIME,
        fewest=4,
    )


SWINGS = np.array([1.0, 2, 4, 6, 6, 3, 1, 1, 2, 4])


def delay_difference(q, RV):
    B, catch = 400, []
    for F in q * SWINGS:
        catch.append(B * -np.expm1(-F))
        B = (B - catch[-1]) * np.exp(-0.2) + RV
    return {"catch": catch}


def ford(rho, V):
    return {"weight": V * (0.4 + 0.6 * np.cumsum(rho ** np.arange(6)))}


CASES = [
    Case(
        production.fit_delay_difference,
        {"catch": [53, 90, 156, 163, 130, 57, 23, 30, 56, 114], "effort": SWINGS},
        {"model": "134", "fixed": {"M": 0.2}},
        perfect=Perfect({"q": (0.02, 0.3), "RV": (20, 500)}, delay_difference),
        units={"catch": {"RV": 1, "qRV": 1}, "effort": {"q": -1, "qRV": -1}},
        order=IN_TIME,
        fewest=4,
    ),
    Case(
        production.stock_reduction,
        {"catch": CATCH},
        {"depletion": 0.6, "M": 0.2, "rho": 0.7, "v_ratio": 0.5},
        perfect="It fits any catches exactly.",
        units={"catch": dict.fromkeys(["B0", "RV", "B_final", "B"], 1)},
        order=IN_TIME,
        fewest=1,
    ),
    Case(
        production.fit_ford_growth,
        {"age": [3, 4, 5, 6, 7, 8], "weight": [95, 122, 139, 154, 161, 168]},
        {"k": 3},
        perfect=Perfect({"rho": (0.3, 0.95), "V": (0.1, 500)}, ford),
        units={"weight": {"V": 1, "v": 1}},
        fewest=3,
    ),
    *(equilibrium(model, how) for model in ("schaefer", "fox") for how in ("linear", "nonlinear")),
    Case(
        production.project,
        {"catch": CATCH},
        {"r": 0.4, "K": 1000, "B_init": 800},
        perfect="It runs a model, and fits nothing.",
        units={"catch K B_init": {"B_start": 1, "taken": 1, "B_end": 1}},
        order=IN_TIME,
        fewest=1,
    ),
    *(
        Case(
            production.annual_surplus,
            {"catch": CATCH, "biomass": 100 * np.array(INDEX)},
            {"biomass_timing": timing},
            perfect="It is bookkeeping, and fits nothing.",
            units={"catch biomass": {"surplus": 1, "change": 1, "B": 1}},
            order=IN_TIME,
            fewest=fewest,
        )
        for timing, fewest in [("mid", 3), ("start", 2)]
    ),
    biomass_dynamic(schaefer, INDEX),
    # One case for both options, since each case of this fit takes some seconds.
    biomass_dynamic(two_indices, TWO, model="pella_tomlinson", p=0.5),
    biomass_dynamic(
        fox_at_midyear,
        [6.8, 6.0, 5.2, 4.9, 5.7, 6.7, 7.6, 8.0],
        model="fox",
        B_init="free",
        errors="normal",
        index_timing="mid",
    ),
]
