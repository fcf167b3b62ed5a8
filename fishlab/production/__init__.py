"""Surplus production: the stock as one lump of biomass, and the catch that it can sustain."""

from fishlab.production._annual import annual_surplus
from fishlab.production._biomass_dynamic import fit_biomass_dynamic
from fishlab.production._dynamics import project
from fishlab.production._equilibrium import fit_equilibrium

__all__ = ["annual_surplus", "fit_biomass_dynamic", "fit_equilibrium", "project"]
