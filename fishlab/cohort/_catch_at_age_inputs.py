"""Checking the tables and options that a catch-at-age fit is given."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import (
    NON_NEGATIVE,
    POSITIVE,
    Array,
    array,
    listing,
    option,
)
from fishlab.cohort._catch_at_age_fit import FEWEST_YEARS
from fishlab.cohort._table import (
    Table,
    as_numbers,
    doubt_an_unpooled_age,
    refuse_no_catch,
    table,
)


def is_second(name: str, value: Any, choices: list[str], count: int) -> Array:
    """Read an option that is one of two words, for all indices or for each, as 0 or 1."""
    words = list(value) if isinstance(value, list | tuple) else [value] * count
    if len(words) != count:
        raise InputError(f"{name} must be one word, or one for each index ({count}): not {value}.")
    for word in words:
        option(name, word, choices)
    return np.array([choices.index(word) for word in words])


def checked_catch(catch: ArrayLike, plus_group: bool, notes: Notes) -> Table:
    data = table("catch", catch, NON_NEGATIVE)
    C = data.values
    if C.ndim != 2 or C.shape[1] < 3:
        raise InputError(
            f"catch must be a table of years by at least 3 ages, but it has shape {C.shape}."
        )
    refuse_no_catch(C)
    if (fished := C.any(axis=1).sum()) < FEWEST_YEARS:
        raise InputError(
            f"This method needs at least {FEWEST_YEARS} years of fishing, but catch has only "
            f"{fished}. Add more data."
        )
    doubt_an_unpooled_age(data, plus_group, notes)
    return data


def checked_index(index: ArrayLike, data: Table, notes: Notes) -> Table:
    values, years = array("index", index, POSITIVE), data.labels(0)
    if values.ndim not in (1, 2) or len(values) != len(data.values) or not values.size:
        raise InputError(
            f"index must have a row for each of the {len(data.values)} years of catch, but it has "
            f"shape {values.shape}. Keep those years only, with NaN where there is no value."
        )
    indices = Table(values, getattr(index, "axes", None))
    own, gaps = indices.labels(0), np.isnan(values)
    # Unnamed labels may be just row numbers, unless they are the same years in another order.
    differ = own is not None and years is not None and list(own) != list(years)
    if differ and (own.name is not None or set(own) == set(years)):
        raise InputError(
            f"index is labelled {listing(own)}, but catch {listing(years)}. Match them with "
            ".reindex(catch.index), or pair them by position with .to_numpy()."
        )
    if ((~gaps).sum(axis=0) < 2).any():
        raise InputError(
            "Each index needs at least 2 years that are not missing, since one value shows no "
            "change. Leave that index out."
        )
    if gaps.any():
        notes.warn(f"index is missing at {indices.place(gaps)}. The catches there are still used.")
    return indices


def selection_sizes(data: Table, length: ArrayLike | None) -> Array:
    """Return the lengths or the ages on which selectivity is logistic."""
    if length is None:
        ages = as_numbers(data.labels(1)) if data.axes else None
        return np.arange(data.values.shape[1]) if ages is None else ages
    lengths = data.by_age("length", length, POSITIVE)
    if not lengths[-1] > lengths[0]:
        raise InputError("length must be the mean length of each age, from youngest to oldest.")
    return lengths
