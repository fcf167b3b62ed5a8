"""Tables of recaptures, with a row for each release and a column for each time of recapture."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.columns import Columns, columns
from fishlab._core.errors import InputError
from fishlab._core.inputs import FINITE, Array, Rule, array
from fishlab._core.intervals import Interval, critical_value
from fishlab._core.plotting import DATA_COLOUR
from fishlab.tagging._census import FISH

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def counts(name: str, value: Any) -> Array:
    """Return a table of counts, blanks and all."""
    table = array(name, value, FISH)
    if table.ndim != 2 or not table.size:
        raise InputError(
            f"{name} must be a table with a row for each release and a column for each time of "
            f"recapture, but it has shape {table.shape}. For a list of counts, use pandas' pivot."
        )
    return table


def margin(name: str, value: Any, axis: int, **arguments: tuple[Any, Rule]) -> Columns:
    """Check the columns that go with the rows of a table (axis 0), or with its columns (1)."""
    size, found = np.shape(value)[axis], len(columns(**arguments))
    if found != size:
        side = ("row", "column")[axis]
        raise InputError(
            f"{name} has {size} {side}s, but {next(iter(arguments))} has {found} values. "
            f"Give one for each {side}."
        )
    if not hasattr(value, "iloc"):
        return columns(**arguments)
    import pandas as pd

    return columns(**arguments, **{name: (pd.Series(0, index=value.axes[axis]), FINITE)})


def cell(value: Any, mask: Array) -> str:
    """Name the first cell of a mask, by the table's labels if it has them."""
    i, j = np.argwhere(mask)[0]
    if hasattr(value, "iloc"):
        return f"row {value.index[i]}, column {value.columns[j]}"
    return f"position {i}, {j}"


def triangle(name: str, value: Any, table: Array, *, first: int) -> Array:
    """Return a table whose row i starts in column i + first, with zeros in the cells before."""
    if hasattr(value, "iloc"):
        rows, times = list(value.index), list(value.columns)
        named = times != list(range(len(times)))
        if named and set(rows) <= set(times) and rows != times[: len(rows)]:
            raise InputError(
                f"The rows of {name} must be its first columns, in order and with no gap, but "
                f"they are {rows} against {times}. Sort both, and split the study at a gap."
            )
    too_soon = np.tril(np.ones(table.shape, dtype=bool), first - 1)
    if (early := too_soon & (table > 0)).any():
        raise InputError(
            f"{name} has {table[early][0]:g} at {cell(value, early)}, before those fish could "
            "have been recaptured. Put releases in rows and times of recapture in columns, both "
            "in order of time, and do not slide the rows to the left."
        )
    if np.isnan(table[too_soon]).all():
        table = np.where(too_soon, 0, table)
    if (gaps := np.isnan(table)).any():
        raise InputError(
            f"{name} is missing at {cell(value, gaps)}. Enter 0 if there were none. The cells "
            "before each release may be all blank or all 0."
        )
    return table


def refuse_excess(name: str, totals: Array, data: Columns, most: str, remedy: str) -> None:
    """Refuse more recaptures than there were fish to be recaptured."""
    if (over := totals > data[most]).any():
        raise InputError(
            f"{name} sums to more than {most} at {data.place(over)} "
            f"({totals[over][0]:g} against {data[most][over][0]:g}). {remedy}"
        )


def earlier_tags(table: Array) -> Array:
    """Return, at [i, j], the recaptures in column j from all the releases before row i."""
    return np.cumsum(table, axis=-2) - table


def newest_stand_out(table: Array) -> int:
    """Return 1 if new releases come back sooner than older ones, -1 if later, and otherwise 0.

    Row i of the table starts in column i. Among the tags that are at large then and will come
    back, the newest should be no likelier than the rest to do so at once. This is Mantel and
    Haenszel's test of that over all the rows, at 1%.
    """
    older = np.triu(earlier_tags(table))
    new, old = table.sum(axis=1), older.sum(axis=1)
    used = (new > 0) & (old > 0)
    new, old, new_now, old_now = (v[used] for v in (new, old, table.diagonal(), older.diagonal()))
    now, total = new_now + old_now, new + old
    excess = np.sum(new_now - now * new / total)
    variance = np.sum(new * old * now * (total - now) / (total**2 * (total - 1)))
    return int(np.sign(excess)) if abs(excess) - 0.5 > critical_value(0.99) * variance**0.5 else 0


def draw_series(ax: Axes, rows: Any, estimate: Array, interval: Interval) -> None:
    """Draw an estimate for each row of a table, on its 95% interval."""
    x = np.asarray(rows)
    if x.dtype.kind in "iuf":
        ax.locator_params(axis="x", integer=True)
    else:
        x = np.arange(len(x))
        ax.set_xticks(x, map(str, rows), parse_math=False)
    ax.plot(x, estimate, "o", color=DATA_COLOUR)
    ax.vlines(x, *interval.limits(0.95), color=DATA_COLOUR)
    ax.set_ylim(bottom=0)
