"""What the estimates from recaptures have in common."""

from collections.abc import Callable

import numpy as np

from fishlab._core.errors import FitError, Notes
from fishlab._core.inputs import COUNT, Rule, Values
from fishlab._core.intervals import Interval

# Beyond 2**53 a float cannot tell one whole number from the next.
FISH = Rule(COUNT.must_be, lambda v: COUNT.holds(v) & (v < 2.0**53), COUNT.remedy)
SOME_FISH = Rule("a count of one or more", lambda v: FISH.holds(v) & (v > 0), COUNT.remedy)
SHARE = Rule("above 0 and at most 1", lambda v: (v > 0) & (v <= 1), "For 60%, give 0.6.")

# Ricker (1975), sections 3.2.3 and 3.9.5: with this many, the bias can be ignored.
ENOUGH_RECAPTURES = 4


def doubt_if_few(recaptured: float, notes: Notes, *, adjusted: bool) -> None:
    """Warn of too few recaptures, and refuse none at all if the formula divides by them."""
    if recaptured == 0 and not adjusted:
        raise FitError(
            "No marked fish were recaptured, so this formula divides by zero. Mark or catch more "
            'fish. For a lower limit, use petersen or schnabel with estimator="chapman".'
        )
    if recaptured == 0:
        notes.warn(
            "No marked fish were recaptured, so the data put no upper limit on N. "
            "Report the lower limit and not the estimate."
        )
    elif recaptured < ENOUGH_RECAPTURES:
        notes.warn(
            f"With only {recaptured:g} recaptured, N is little better than a guess, and the stock "
            "may be well above the upper limit. Mark or catch more fish."
        )


def size_interval(of_recaptures: Interval, size: Callable[[Values], Values]) -> Interval:
    """Carry limits of the recaptures over to N. A limit of none leaves N without a bound."""
    return of_recaptures.through(lambda r: np.where(r > 0, size(np.maximum(r, 0)), np.inf))
