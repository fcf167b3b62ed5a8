"""How fish grow and mature: curves of size at age, and their fits to data.

Ages are in years. Lengths and weights may be in any unit, and the estimates come back in it.
"""

from fishlab.growth._at_age import fit_gompertz, fit_von_bertalanffy
from fishlab.growth._at_length import fit_length_weight, fit_maturity
from fishlab.growth._classic import ford_walford, gulland_holt
from fishlab.growth._curves import (
    age_at_length,
    gompertz,
    maturity,
    von_bertalanffy,
    von_bertalanffy_weight,
    weight_at_length,
)

__all__ = [
    "age_at_length",
    "fit_gompertz",
    "fit_length_weight",
    "fit_maturity",
    "fit_von_bertalanffy",
    "ford_walford",
    "gompertz",
    "gulland_holt",
    "maturity",
    "von_bertalanffy",
    "von_bertalanffy_weight",
    "weight_at_length",
]
