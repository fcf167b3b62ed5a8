"""How fish grow and mature: curves of size at age, and their fits to data.

Ages are in years. Lengths and weights may be in any unit, and the estimates come back in it.
"""

from fishlab.growth._at_age import fit_gompertz, fit_von_bertalanffy
from fishlab.growth._at_length import fit_length_weight, fit_maturity
from fishlab.growth._back_calculation import back_calculate
from fishlab.growth._classic import ford_walford, gulland_holt
from fishlab.growth._compare import compare_growth
from fishlab.growth._curves import (
    age_at_length,
    gompertz,
    maturity,
    richards,
    von_bertalanffy,
    von_bertalanffy_weight,
    weight_at_length,
)
from fishlab.growth._flexible import fit_richards, fit_von_bertalanffy_weight
from fishlab.growth._individuals import condition_factor, growth_rates
from fishlab.growth._key import age_length_key
from fishlab.growth._modes import separate_modes
from fishlab.growth._tags import fit_fabens

__all__ = [
    "age_at_length",
    "age_length_key",
    "back_calculate",
    "compare_growth",
    "condition_factor",
    "fit_fabens",
    "fit_gompertz",
    "fit_length_weight",
    "fit_maturity",
    "fit_richards",
    "fit_von_bertalanffy",
    "fit_von_bertalanffy_weight",
    "ford_walford",
    "gompertz",
    "growth_rates",
    "gulland_holt",
    "maturity",
    "richards",
    "separate_modes",
    "von_bertalanffy",
    "von_bertalanffy_weight",
    "weight_at_length",
]
