"""Numbers of fish and fishing mortality, cohort by cohort, forwards and backwards.

A table has a row for each year and a column for each age, so a cohort runs down a diagonal.
N is the number at the start of an age or a length class, and F and M are instantaneous rates.
"""

from fishlab.cohort._by_length import jones, project_by_length
from fishlab.cohort._catch_at_age import fit_catch_at_age
from fishlab.cohort._project import project
from fishlab.cohort._virtual import virtual_population
from fishlab.cohort._vpa import vpa

__all__ = ["fit_catch_at_age", "jones", "project", "project_by_length", "virtual_population", "vpa"]
