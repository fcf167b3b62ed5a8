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


CASES = [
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
