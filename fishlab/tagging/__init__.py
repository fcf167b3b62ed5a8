"""What marked fish tell of the size of a stock, and of how fast it is caught and dies.

In the equations, m fish are marked, c are caught later, and r of those carry a mark. Most books
write these as capitals; here M is always natural mortality.
"""

from fishlab.tagging._brownie import brownie
from fishlab.tagging._effort import fit_times_with_effort
from fishlab.tagging._jolly_seber import jolly_seber
from fishlab.tagging._multiple import schnabel, schumacher_eschmeyer
from fishlab.tagging._return_series import fit_returns
from fishlab.tagging._returns import fishing_from_returns
from fishlab.tagging._single import petersen, tags_needed
from fishlab.tagging._strata import schaefer
from fishlab.tagging._times import fit_times

__all__ = [
    "brownie",
    "fishing_from_returns",
    "fit_returns",
    "fit_times",
    "fit_times_with_effort",
    "jolly_seber",
    "petersen",
    "schaefer",
    "schnabel",
    "schumacher_eschmeyer",
    "tags_needed",
]
