"""Summaries, comparisons of means and straight lines, and the statistics that the topics share."""

from fishlab.stats._fit_line import fit_line
from fishlab.stats._limits import binomial_limits, poisson_limits
from fishlab.stats._means import anova, compare_means
from fishlab.stats._summary import summarise

__all__ = ["anova", "binomial_limits", "compare_means", "fit_line", "poisson_limits", "summarise"]
