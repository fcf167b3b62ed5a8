"""The one shape in which every estimator answers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core import display
from fishlab._core.errors import InputError, UnknownNameError
from fishlab._core.inputs import Rule, Values, listing, number, plain
from fishlab._core.intervals import Interval
from fishlab._core.plotting import axes, draw_estimates

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from fishlab._core.bootstrap import Bootstrap, Resampling

LEVEL = Rule("between 0 and 1", lambda v: (v > 0) & (v < 1), "For 95%, give 0.95.")


class _Named(dict[str, Values]):
    """Values by name, where a wrong name is answered with the right ones."""

    def __init__(self, what: str, values: Mapping[str, Values]) -> None:
        super().__init__({name: plain(value) for name, value in values.items()})
        self.what = what

    def __missing__(self, name: str) -> Values:
        offer = f"It has one for {listing(self, most=20)}." if self else "This method gives none."
        raise UnknownNameError(f"This result has no {self.what} of {name!r}. {offer}")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result(Mapping[str, Values]):
    """Estimates, with their uncertainty and any doubts about them.

    ``result["K"]`` is an estimate: a float, or an array with a value per age or year.
    A result shows itself as a table, and unpacks like a dictionary: ``curve(x, **result)``.

    Attributes
    ----------
    method : str
        What was done.
    equation : str
        The form of the model that the estimates belong to.
    se : mapping
        The standard error of each estimate that has one.
    notes : tuple of str
        Every warning that came with the result.
    n : int or None
        How many observations were used.
    """

    method: str
    equation: str
    estimates: Mapping[str, Values]
    meanings: Mapping[str, str] = field(default_factory=dict)
    se: Mapping[str, Values] = field(default_factory=dict)
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    notes: Sequence[str] = ()
    n: int | None = None
    draw: Callable[[Axes], object] | None = None
    resampling: Resampling | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "estimates", _Named("estimate", self.estimates))
        object.__setattr__(self, "se", _Named("standard error", self.se))
        object.__setattr__(self, "notes", tuple(self.notes))

    def __getitem__(self, name: str) -> Values:
        return self.estimates[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.estimates)

    def __len__(self) -> int:
        return len(self.estimates)

    def ci(self, name: str, level: float = 0.95) -> tuple[Values, Values]:
        """Return the lower and upper confidence limits of an estimate.

        The table of the result names the kind of interval.
        """
        estimate = self[name]
        if name not in self.intervals:
            raise InputError(f"{name} has no confidence interval in this result ({self.method}).")
        lower, upper = self.intervals[name].limits(number("level", level, LEVEL))
        if hasattr(estimate, "iloc"):
            blank = estimate.isna() * 0.0
            return blank + np.asarray(lower), blank + np.asarray(upper)
        return plain(lower), plain(upper)

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """Return a row per estimate, with columns estimate, se, lower and upper."""
        return display.frame(self, level)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the data and the estimate on `ax`, or on a new figure, and return the axes."""
        ax = axes(ax)
        if self.draw:
            self.draw(ax)
        else:
            draw_estimates(ax, self.to_frame())
        return ax

    def bootstrap(self, n: int = 1000, seed: Any = None) -> Bootstrap:
        """Resample the data `n` times and estimate again from each resample.

        Returns
        -------
        Result
            The same estimates with percentile intervals, and the refits in ``.samples``.
            Refits that fail are NaN there, and are counted in a warning.
        """
        from fishlab._core.bootstrap import bootstrap

        return bootstrap(self, n, seed)

    def _footer(self) -> list[str]:
        return [] if self.n is None else [f"n = {self.n}"]

    def __repr__(self) -> str:
        return display.as_text(self, self._footer())

    def _repr_html_(self) -> str:
        return display.as_html(self, self._footer())
