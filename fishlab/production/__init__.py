"""Surplus production: the stock as one lump of biomass, and the catch that it can sustain."""

from fishlab.production._annual import annual_surplus
from fishlab.production._biomass_dynamic import fit_biomass_dynamic
from fishlab.production._delay_compare import compare_delay_difference
from fishlab.production._delay_fit import fit_delay_difference
from fishlab.production._delay_stock import DelayDifference
from fishlab.production._dynamics import project
from fishlab.production._equilibrium import fit_equilibrium
from fishlab.production._ford_growth import fit_ford_growth
from fishlab.production._stock_reduction import stock_reduction

__all__ = [
    "DelayDifference",
    "annual_surplus",
    "compare_delay_difference",
    "fit_biomass_dynamic",
    "fit_delay_difference",
    "fit_equilibrium",
    "fit_ford_growth",
    "project",
    "stock_reduction",
]
