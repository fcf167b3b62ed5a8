"""What the statistics of measurements share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fishlab._core.columns import columns
from fishlab._core.errors import InputError
from fishlab._core.inputs import FINITE, Array, labels_of


def refuse_extreme(name: str, values: Array) -> None:
    """Refuse measurements whose squares would overflow or vanish."""
    largest = np.abs(values).max()
    if largest and not 1e-100 < largest < 1e100:
        raise InputError(
            f"{name} must be of a size that can be squared, but its largest value is "
            f"{largest:g}. Give it in another unit."
        )


def mean_and_sd(values: Array, counts: Array) -> tuple[Array, Array]:
    """Return the mean and standard deviation of counted values, along the last axis."""
    n = counts.sum(axis=-1)
    # Measured from one of the values, so that equal values have a spread of exactly zero.
    shifted = values - values[0]
    offset = counts @ shifted / n
    squares = np.sum(counts * (shifted - offset[..., None]) ** 2, axis=-1)
    return values[0] + offset, np.sqrt(squares / (n - 1))


def group_codes(group: Any, name: str = "group") -> tuple[Any, Any]:
    """Return a number for each row's group, NaN where it has none, and the groups' names."""
    import pandas as pd

    try:
        if not pd.api.types.is_list_like(group):
            raise TypeError
        codes, names = pd.factorize(pd.Series(group), sort=True)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be one column, but it has shape {np.asarray(group, dtype=object).shape}. "
            "Give the name or number of each value's group."
        ) from None
    numbers = np.where(codes < 0, np.nan, codes)
    labels = labels_of(group)
    names = pd.Index(list(names), name=getattr(group, "name", None))
    return numbers if labels is None else pd.Series(numbers, index=labels), names


def labelled_like(**arguments: Any) -> Callable[[Array], Any]:
    """Return a function that gives a formula's values the labels of its Series, if it had any."""
    series = {name: (v, FINITE) for name, v in arguments.items() if labels_of(v) is not None}
    if not series:
        return lambda values: values
    data = columns(**series)
    return lambda values: data.label(values) if values.shape == (len(data),) else values
