"""Which sizes of fish a gear catches.

Selection runs from 0 to 1. A selection factor is a length divided by the mesh size, so give
lengths and meshes in one unit.
"""

from fishlab.selectivity._alternate_hauls import fit_alternate_hauls
from fishlab.selectivity._covered_codend import fit_covered_codend
from fishlab.selectivity._curves import dome, logistic
from fishlab.selectivity._gillnet import fit_gillnet
from fishlab.selectivity._holt import holt
from fishlab.selectivity._known_stock import fit_known_stock

__all__ = [
    "dome",
    "fit_alternate_hauls",
    "fit_covered_codend",
    "fit_gillnet",
    "fit_known_stock",
    "holt",
    "logistic",
]
