"""Simulated samples with known truth, one or more for each estimator that gives an interval."""

from benchmarks.coverage_cases import catches, counts, sizes, stocks
from benchmarks.coverage_cases.case import Case

CASES = [*sizes.CASES, *counts.CASES, *catches.CASES, *stocks.CASES]

__all__ = ["CASES", "Case"]
