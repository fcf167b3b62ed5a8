"""What one young fish gives in its life, in yield and in spawn, under a pattern of fishing.

`beverton_holt` and its kin are exact for knife-edge selection. `per_recruit`, `reference_points`
and `isopleths` take any arrays at age. All three take them under the same names, so a stock can be
kept in a dictionary: ``per_recruit(F, **stock)["SSBPR"]``. `interval_yield` follows a cohort's
weight through seasons of any length.
"""

from fishlab.ypr._at_age import per_recruit
from fishlab.ypr._best_entry import best_entry
from fishlab.ypr._by_interval import interval_yield
from fishlab.ypr._isopleths import isopleths
from fishlab.ypr._knife_edge import (
    beverton_holt,
    beverton_holt_reference_points,
    beverton_holt_relative,
)
from fishlab.ypr._reference_points import reference_points

__all__ = [
    "best_entry",
    "beverton_holt",
    "beverton_holt_reference_points",
    "beverton_holt_relative",
    "interval_yield",
    "isopleths",
    "per_recruit",
    "reference_points",
]
