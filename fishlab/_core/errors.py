"""The three ways in which fishlab objects: bad input, no answer, and a doubtful answer."""

import sys
import warnings
from pathlib import Path

_PACKAGE = str(Path(__file__).parent.parent)


class InputError(ValueError):
    """An argument is wrong. The message names it, the place, the value and the remedy."""


class FitError(RuntimeError):
    """The data are well formed, but this method cannot get an answer from them."""


class FishlabWarning(UserWarning):
    """An answer was found but is doubtful. The result repeats the message in its notes."""


class UnknownNameError(InputError, KeyError):
    """A lookup by name failed. It is a KeyError too, so that ``in`` and ``get`` work."""

    def __str__(self) -> str:
        return str(self.args[0])


class Notes(list[str]):
    """The doubts that one call of an estimator has raised, for its result to repeat."""

    def warn(self, message: str) -> None:
        """Record a doubt, and warn at the user's own line."""
        self.append(message)
        frame, level = sys._getframe(), 1
        while frame.f_back and Path(frame.f_code.co_filename).is_relative_to(_PACKAGE):
            frame, level = frame.f_back, level + 1
        warnings.warn(message, FishlabWarning, stacklevel=level)
