"""Surplus production: the stock as one lump of biomass, and the catch that it can sustain."""

from fishlab.production._equilibrium import fit_equilibrium

__all__ = ["fit_equilibrium"]
