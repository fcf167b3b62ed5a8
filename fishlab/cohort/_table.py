"""Values by age for one cohort, or by year and age for a stock: their checks and labels."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.inputs import Array, Rule, array, listing
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# No fish is this old, so such a label is a calendar year.
_A_YEAR = 1000
# Months written as fractions of a year are not quite evenly spaced.
_UNEVEN = 0.05


def as_numbers(labels: Any) -> Array | None:
    """Read labels such as 1990, "3", "9+" and "9_plus" as numbers; None if they are words."""
    try:
        return np.array([float(str(label).removesuffix("_plus").rstrip("+ ")) for label in labels])
    except ValueError:
        return None


def complete(name: str, value: Any, rule: Rule) -> Array:
    """Return an argument in which nothing may be missing."""
    values = array(name, value, rule)
    if (gaps := np.isnan(values)).any():
        where = f" at {Table(values, _axes(value)).place(gaps)}" if values.ndim in (1, 2) else ""
        raise InputError(
            f"{name} is missing (NaN){where}. Each step along a cohort rests on the one before, "
            "so give a value, which may be 0 if no fish were caught."
        )
    return values


def refuse_no_catch(catch: Array) -> None:
    """Refuse catches that are all zero."""
    if not catch.any():
        raise FitError("Every catch is 0, which says nothing of how many fish there were.")


def spread(name: str, value: Any, rule: Rule, size: int, each: str, labels: Any = None) -> Array:
    """Return an argument that is one number, or one for each of `size` ages, years or classes."""
    values = complete(name, value, rule)
    if values.shape not in ((), (size,)):
        raise InputError(
            f"{name} must be one number, or one for each {each} ({size} values), "
            f"but it has shape {values.shape}."
        )
    if labels is not None and (own := _axes(value)):
        _refuse_another_order(name, own[0], labels)
    return np.broadcast_to(values, size).copy()


def _axes(value: Any) -> list[Any] | None:
    return value.axes if hasattr(value, "iloc") else None


def _refuse_another_order(name: str, own: Any, labels: Any) -> None:
    if list(own) != list(labels) and set(own) == set(labels):
        raise InputError(
            f"{name} has the labels of the table in a different order, so it is unclear which "
            "values belong together. Sort it in the same way."
        )


@dataclass(frozen=True)
class Table:
    """One cohort by age, or a stock by year and age, with its pandas labels if it had them."""

    values: Array
    axes: list[Any] | None

    def labels(self, axis: int) -> Any:
        """Return the labels of the years (axis 0) or the ages (axis -1), or None."""
        return self.axes[axis] if self.axes else None

    def place(self, mask: Array) -> str:
        """Name the cells of a mask, as in 'row 3' or 'cells (1990, 8) and (1991, 9)'."""
        along = self.axes or [range(size) for size in mask.shape]
        cells = [", ".join(str(a[i]) for a, i in zip(along, at)) for at in np.argwhere(mask)]
        if mask.ndim == 2:
            noun, cells = "cell", [f"({cell})" for cell in cells]
        else:
            noun = "row" if self.axes else "position"
        return f"{noun}{'s' * (len(cells) > 1)} {listing(cells)}"

    def by_age(self, name: str, value: Any, rule: Rule) -> Array:
        """Return an argument that is one number, or one for each age."""
        return spread(name, value, rule, self.values.shape[-1], "age", self.labels(-1))

    def by_cell(self, name: str, value: Any, rule: Rule) -> Array:
        """Return an argument that is one number, one for each age, or one for each cell."""
        values = complete(name, value, rule)
        if values.ndim == 2 and values.shape == self.values.shape:
            for own, labels in zip(_axes(value) or [], self.axes or []):
                _refuse_another_order(name, own, labels)
            return values
        return np.broadcast_to(self.by_age(name, value, rule), self.values.shape).copy()

    def label(self, values: Array) -> Any:
        """Give values of the table's shape its labels."""
        if not self.axes:
            return values
        import pandas as pd

        return (
            pd.Series(values, *self.axes) if values.ndim == 1 else pd.DataFrame(values, *self.axes)
        )

    def draw(self, ax: Axes, N: Array, catch: Array) -> None:
        """Draw the number alive and the number caught: by age, or summed for each year."""
        x = as_numbers(self.axes[0]) if self.axes else None
        step = "Year" if N.ndim == 2 else "Age"
        if x is None:
            x, step = np.arange(len(N)), f"{step}, counted from the first"
        if N.ndim == 2:
            N, catch = np.nansum(N, axis=1), catch.sum(axis=1)
        ax.plot(x, N, "o-", color=FIT_COLOUR, label="Alive at the start")
        ax.plot(x, catch, "o-", color=DATA_COLOUR, label="Caught")
        ax.set(xlabel=step, ylabel="Number of fish", ylim=(0, None))
        ax.locator_params(axis="x", integer=True)
        ax.legend()


def _check_layout(name: str, table: Any) -> None:
    """Refuse a DataFrame that is plainly not years by ages."""
    for label in (*table.columns, *table.index):
        if str(label).strip().lower() in ("year", "age", "total"):
            raise InputError(
                f"{name} must have a row for each year, a column for each age and nothing else, "
                f"but it includes {label!r}. Drop any totals, and use .set_index('year') on a "
                "wide table or .pivot(index='year', columns='age', values=...) on a long one."
            )
    ages = as_numbers(table.columns)
    if ages is not None and (ages > _A_YEAR).any():
        raise InputError(
            f"{name} must have ages as its columns, but they are {listing(table.columns)}. "
            "Turn it round with .T."
        )


def _check_steps(name: str, axes: list[Any]) -> None:
    """Refuse years or ages that run backwards, repeat or skip, for cohorts would be mixed up."""
    steps: list[float] = []
    for labels in axes:
        if (numbers := as_numbers(labels)) is None:
            continue
        # The unnamed labels of a Series may be just the row numbers of a longer table.
        if len(axes) == 2 or labels.name is not None:
            steps += list(np.diff(numbers))
        if not (np.diff(numbers) > 0).all() or not np.allclose(steps, steps[:1], _UNEVEN, 0):
            raise InputError(
                f"The years and ages of {name} must rise in equal steps, but it is labelled "
                f"{listing(labels, most=12)}. Sort it and fill any gap, or pass .to_numpy() "
                "if the labels are not years or ages."
            )


def table(name: str, value: Any, rule: Rule) -> Table:
    """Check the argument that sets the shape of an analysis."""
    axes = _axes(value)
    if axes and len(axes) == 2:
        _check_layout(name, value)
    values = complete(name, value, rule)
    if values.ndim not in (1, 2) or not values.size:
        raise InputError(
            f"{name} must have a value for each age of one cohort, or be a table of years by "
            f"ages, but it has shape {values.shape}."
        )
    if values.ndim == 2 and values.shape[1] == 1:
        raise InputError(
            f"{name} has shape {values.shape}, which is a table with only one age. "
            "Give one cohort as a plain list or a Series."
        )
    if axes:
        _check_steps(name, axes)
    return Table(values, axes)


def doubt_an_unpooled_age(data: Table, plus_group: bool, notes: Notes) -> None:
    """Warn if the last age is labelled as a plus group, but was not taken as one."""
    if data.axes and str(data.axes[-1][-1]).strip().endswith(("+", "_plus")) and not plus_group:
        notes.warn(f"Age {data.axes[-1][-1]} was taken as a single age. Pass plus_group=True.")
