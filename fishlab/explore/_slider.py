"""A slider: a label and the values at which it can stop."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

from fishlab._core.errors import InputError
from fishlab._core.inputs import listing


def _tidy(value: Any) -> int | float | str:
    if isinstance(value, str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        # Turns the 0.30000000000000004 of a linspace into 0.3, and its 1e-17 into 0.
        return float(f"{round(float(value), 14):.12g}") + 0.0
    raise InputError(f"A slider stops at numbers or words, but one of its values is {value!r}.")


class Slider:
    """One control of an explorer.

    Parameters
    ----------
    label : str
        What it sets, with the unit: ``"K (per year)"``.
    values : iterable of numbers or str
        Every value at which it stops, in order: ``np.linspace(0.1, 1, 10)``, ``[10, 100, 1000]``
        or ``["trawl", "gillnet"]``.
    start : optional
        The value at first, after a reset, and in print. The default is the first.
    """

    def __init__(self, label: str, values: Iterable[Any], start: Any = None) -> None:
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"The values of slider {label!r} must be a list, but are {values!r}.")
        self.label = str(label)
        self.values = [_tidy(value) for value in values]
        if len(self.values) < 2 or len(set(self.values)) < len(self.values):
            raise InputError(f"Slider {label!r} needs at least two values, all different.")
        self.start = self.values[0] if start is None else _tidy(start)
        if self.start not in self.values:
            raise InputError(
                f"Slider {label!r} cannot start at {start!r}: it stops only at "
                f"{listing(self.values, most=12)}."
            )
        self.start_position = self.values.index(self.start)
        self.start = self.values[self.start_position]

    @property
    def captions(self) -> list[str]:
        """Each value as the reader sees it."""
        # Four figures may be a year, which takes no comma.
        comma = "," * any(not isinstance(v, str) and abs(v) >= 10_000 for v in self.values)
        return [v if isinstance(v, str) else f"{v:{comma}.7g}" for v in self.values]
