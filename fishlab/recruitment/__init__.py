"""How the number of young fish depends on the stock that spawned them.

In every curve ``a`` is the recruits per unit of a very small stock, and ``b`` measures crowding,
per unit of stock. A fit unpacks into the other functions:
``equilibrium(SSBPR, model="ricker", **fit)``.
"""

from fishlab.recruitment._compare import compare
from fishlab.recruitment._curves import beverton_holt, ricker, shepherd
from fishlab.recruitment._equilibrium import equilibrium, from_steepness, steepness
from fishlab.recruitment._fits import fit_beverton_holt, fit_ricker, fit_shepherd

__all__ = [
    "beverton_holt",
    "compare",
    "equilibrium",
    "fit_beverton_holt",
    "fit_ricker",
    "fit_shepherd",
    "from_steepness",
    "ricker",
    "shepherd",
    "steepness",
]
