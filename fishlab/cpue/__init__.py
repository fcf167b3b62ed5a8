"""Catch per unit of effort: how to measure it, and what it says of a stock.

Effort may be in any unit. The catchability q is the F that one unit causes, so that a catch rate
is q times the mean stock.
"""

from fishlab.cpue._allen import allen
from fishlab.cpue._average import catch_rate
from fishlab.cpue._effort import area_weighted, standard_effort
from fishlab.cpue._mortality import fit_mortality
from fishlab.cpue._negative_binomial import fit_negative_binomial
from fishlab.cpue._power import fishing_power
from fishlab.cpue._standardise import standardise

__all__ = [
    "allen",
    "area_weighted",
    "catch_rate",
    "fishing_power",
    "fit_mortality",
    "fit_negative_binomial",
    "standard_effort",
    "standardise",
]
