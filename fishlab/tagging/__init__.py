"""What marked fish tell of the size of a stock, and of how fast it is caught and dies.

In the equations, m fish are marked, c are caught later, and r of those carry a mark. Most books
write these as capitals; here M is always natural mortality.
"""

from fishlab.tagging._multiple import schnabel, schumacher_eschmeyer
from fishlab.tagging._returns import f_from_returns, fit_returns
from fishlab.tagging._single import petersen, tags_needed

__all__ = [
    "f_from_returns",
    "fit_returns",
    "petersen",
    "schnabel",
    "schumacher_eschmeyer",
    "tags_needed",
]
