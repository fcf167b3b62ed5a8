import numpy as np
from estimator_cases import Case

from fishlab import cohort

COHORT = [40, 188, 47, 12]
TABLE = [[30, 80, 25], [45, 60, 31], [20, 95, 22]]
LENGTH, GROWTH = np.array([20.0, 24, 28, 32]), {"Linf": 40, "K": 0.8}
IN_TIME = "The rows follow one another in time."
BY_ROW = "There is an estimate for each row, and it moves with its row."
ARRAYS = "The estimates are arrays, whose recovery is tested in this folder."
FORWARD = "It works forward from given rates, with no data to fit."
IN_TIME_AND_NUMBERS = {"order": IN_TIME, "units": {"catch": {"N": 1}}, "fewest": 1}


def vpa_case(catch, **options):
    others = {"M": 0.3, "terminal_F": 0.5} | options
    return Case(cohort.vpa, {"catch": catch}, others, perfect=ARRAYS, **IN_TIME_AND_NUMBERS)


AT_AGE = [
    [11, 52, 50, 71],
    [19, 61, 78, 88],
    [9, 118, 63, 96],
    [25, 48, 95, 64],
    [16, 101, 27, 58],
    [10, 50, 49, 24],
]
SURVEY = [10.2, 9.4, 8.6, 6.3, 5.6, 4.1]


def catch_at_age_case(index, units, **options):
    by_catch = dict.fromkeys(["N", "recruits", "SSB", "SSB_next"], 1) | {"q": -1}
    return Case(
        cohort.fit_catch_at_age,
        {"catch": AT_AGE, "index": index},
        {"M": 0.2} | options,
        perfect=ARRAYS,
        units={"catch": by_catch, "index": {"q": 1}} | units,
        order=IN_TIME,
        fewest=4,
    )


CASES = [
    catch_at_age_case(
        SURVEY,
        {"weight": {"SSB": 1, "SSB_next": 1, "q": -1}, "length": {"L50": 1, "SR": 1}},
        weight=[0.3, 0.8, 1.4, 2.2],
        maturity=[0, 0.4, 0.9, 1],
        length=[30, 42, 51, 60],
        aged=80,
        catch_cv=0.1,
        sigma_R=0.5,
    ),
    catch_at_age_case(
        np.column_stack([SURVEY, [3.1, 3.0, 2.9, 2.0, 1.7, 1.2]]),
        {},
        index_cv=[0.2, 0.1],
        selectivity="free",
        index_of="fishable",
        index_timing="mid",
    ),
    *(
        Case(
            cohort.virtual_population,
            {"catch": catch},
            perfect=ARRAYS,
            units={"catch": {"V": 1}},
            order=IN_TIME,
            fewest=1,
        )
        for catch in (COHORT, TABLE)
    ),
    vpa_case(COHORT),
    vpa_case(COHORT, method="pope", M=[0.5, 0.4, 0.3, 0.3], plus_group=True),
    vpa_case(TABLE, method="exact", terminal_F=[0.1, 0.5, 0.5], oldest_F=0.4),
    vpa_case(TABLE, method="pope", oldest_F=[0.3, 0.4], plus_group=True),
    Case(
        cohort.project,
        {"F": [0.1, 0.4, 0.5]},
        {"N": 1000, "M": 0.2},
        perfect=FORWARD,
        units={"N": {"N": 1, "catch": 1}},
        order=IN_TIME,
        fewest=1,
    ),
    Case(
        cohort.project,
        {"F": [[0.1, 0.4], [0.2, 0.5], [0.2, 0.6]]},
        {"N": [1000, 600], "M": 0.2, "recruits": [900, 1200], "plus_group": True},
        perfect=FORWARD,
        units={"N recruits": {"N": 1, "catch": 1}},
        order=IN_TIME,
        fewest=1,
    ),
    Case(
        cohort.project_by_length,
        {"length": LENGTH},
        {"N": 1000, "F": [0, 0.3, 0.6, 0.6], "M": 0.5, **GROWTH},
        perfect=FORWARD,
        units={"N": {"N": 1, "catch": 1}, "length Linf": {}},
        order=BY_ROW,
        once="length",
        fewest=1,
    ),
    Case(
        cohort.jones,
        {"length": LENGTH, "catch": [20, 110, 88, 53]},
        {"M": 0.5, "terminal_E": 0.5, **GROWTH},
        perfect=ARRAYS,
        units={"catch": {"N": 1}, "length Linf": {}, "M K": {"F": 1}},
        order=BY_ROW,
        once="length",
    ),
]
