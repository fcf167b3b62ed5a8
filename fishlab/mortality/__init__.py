"""How fast fish die, and how much of that is fishing.

Z, F and M are instantaneous rates, per year. S, A, u and v are fractions of the fish that were
alive at the start of the year.
"""

from fishlab.mortality._catch_curve import catch_curve
from fishlab.mortality._chapman_robson import chapman_robson
from fishlab.mortality._from_lengths import length_catch_curve, z_from_mean_length
from fishlab.mortality._natural import fit_z_on_effort, natural_mortality
from fishlab.mortality._rates import (
    baranov_catch,
    exploitation_rate,
    fishing_mortality,
    rates,
    survivors,
)
from fishlab.mortality._survey import z_from_survey

__all__ = [
    "baranov_catch",
    "catch_curve",
    "chapman_robson",
    "exploitation_rate",
    "fishing_mortality",
    "fit_z_on_effort",
    "length_catch_curve",
    "natural_mortality",
    "rates",
    "survivors",
    "z_from_mean_length",
    "z_from_survey",
]
