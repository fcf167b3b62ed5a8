"""Benchmarks for a stock and its fishery, and the rules that turn them into advice.

A life history is described as for `fishlab.ypr.per_recruit`, and a stock-recruit curve as for
`fishlab.recruitment.equilibrium`, so each can be kept in a dictionary:
``msy(model="ricker", **fit, **life)``.
"""

from fishlab.management._economics import economic_yield
from fishlab.management._kobe import kobe
from fishlab.management._mixed import mixed_stock_msy
from fishlab.management._replacement import replacement_points, surplus_reproduction
from fishlab.management._rules import control_rule, rebuilding_time
from fishlab.management._swept_area import swept_area
from fishlab.management._yield import msy, sustainable_yield

__all__ = [
    "control_rule",
    "economic_yield",
    "kobe",
    "mixed_stock_msy",
    "msy",
    "rebuilding_time",
    "replacement_points",
    "surplus_reproduction",
    "sustainable_yield",
    "swept_area",
]
