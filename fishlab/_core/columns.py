"""Checks on the columns of data that an estimator is given."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import Array, Rule, array, labels_of, listing


@dataclass(frozen=True)
class Columns:
    """Checked columns of one length, whose rows keep the names that the user knows them by."""

    values: dict[str, Array]
    rows: Any
    labelled: bool

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, keep: Array) -> "Columns":
        """Return some rows, chosen by a mask or by positions."""
        values = {name: column[keep] for name, column in self.values.items()}
        return replace(self, values=values, rows=self.rows[keep])

    def place(self, mask: Array, label: str = "row") -> str:
        """Name the rows of a mask, as in 'rows 1971 and 1972' or 'position 3'."""
        noun = label if self.labelled else "position"
        return f"{noun}{'s' if mask.sum() > 1 else ''} {listing(self.rows[mask])}"

    def without_missing(self, notes: Notes, *names: str) -> "Columns":
        """Leave out the rows in which any (named) column is missing, with a warning."""
        gaps = {name: np.isnan(self[name]) for name in names or self.values}
        lost = np.any(list(gaps.values()), axis=0)
        if lost.any():
            reasons = [
                f"{n} is missing at {self.place(gap)}" for n, gap in gaps.items() if gap.any()
            ]
            notes.warn(f"Left out {lost.sum()} of {len(self)} rows: {'; '.join(reasons)}.")
        return self.where(~lost)

    def refuse_missing(self, remedy: str, *names: str) -> None:
        """Refuse a missing value, for a method in which a row cannot simply be left out."""
        for name in names or self.values:
            if (gap := np.isnan(self[name])).any():
                raise InputError(f"{name} is missing at {self.place(gap)}. {remedy}")

    def refuse_unexplained(self, effect: str, cause: str) -> None:
        """Refuse a row that has some of one column, such as catch, and none of its cause."""
        if (odd := (self[cause] == 0) & (self[effect] > 0)).any():
            raise InputError(
                f"{cause} is 0 at {self.place(odd)}, where there is a {effect}. Correct it."
            )

    def in_order_of(self, name: str, remedy: str) -> "Columns":
        """Sort by a column, such as age or year, in which no value may repeat."""
        distinct, counts = np.unique(self[name], return_counts=True)
        if (counts > 1).any():
            repeated = listing(distinct[counts > 1])
            raise InputError(
                f"{name} must not repeat, but it has {repeated} twice or more. {remedy}"
            )
        return self.where(np.argsort(self[name]))

    def need(self, least: int, distinct: str | None = None) -> None:
        """Refuse too few rows or, given a column's name, too few different values in it."""
        found = len(np.unique(self[distinct])) if distinct else len(self)
        if found < least:
            what = f"different values of {distinct}" if distinct else "usable rows"
            raise InputError(
                f"This method needs at least {least} {what}, but {listing(self.values)} "
                f"give only {found}. Add more data."
            )

    def label(self, values: Array) -> Any:
        """Give one value per row its pandas labels back, if the data came with them."""
        if not self.labelled:
            return values
        import pandas as pd

        return pd.Series(values, index=self.rows)


def _column(name: str, value: Any, rule: Rule) -> Array:
    if getattr(value, "ndim", None) == 2:
        # A table with a text column should hear about its shape, not about the text.
        shape = value.shape
    else:
        values = array(name, value, rule)
        if values.ndim == 1:
            return values
        shape = values.shape
    if not shape:
        raise InputError(f"{name} must be a column of numbers, but it is the single value {value}.")
    raise InputError(
        f"{name} must be one column, but it is a table of shape {shape}. "
        "Pick one column (one year, say), or sum the columns."
    )


def columns(**arguments: tuple[Any, Rule]) -> Columns:
    """Check the columns of an estimator, each against its rule. Rows are paired by position."""
    values = {name: _column(name, *argument) for name, argument in arguments.items()}
    if len({len(column) for column in values.values()}) > 1:
        lengths = listing(f"{name} has {len(column)}" for name, column in values.items())
        raise InputError(f"The columns must be of one length, but {lengths} values.")

    indexes = {name: labels_of(value) for name, (value, _) in arguments.items()}
    indexes = {name: index for name, index in indexes.items() if index is not None}
    if not indexes:
        return Columns(values, np.arange(len(next(iter(values.values())))), labelled=False)
    (first_name, first), *others = indexes.items()
    for name, index in others:
        if not index.equals(first) and set(index) == set(first):
            raise InputError(
                f"{first_name} and {name} have the same row labels in a different order, so it is "
                "unclear which values belong together. Take both from one table, "
                "or pair them by position with .to_numpy()."
            )
    return Columns(values, first, labelled=True)
