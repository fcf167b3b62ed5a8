"""Checks on the catches of a series of gillnets: a row per length and a column per mesh."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import POSITIVE, Array, Rule, array, listing

MEANINGS = {"selection_factor": "mode / mesh", "mode": "the length that each mesh catches best"}


@dataclass(frozen=True)
class Series:
    """The lengths at which there are any fish, and the meshes in the order given."""

    length: Array
    catch: Array
    mesh: Array
    power: Array
    names: Any

    def by_mesh(self, values: dict[str, Any]) -> dict[str, Any]:
        """Give ``mode`` the labels of the table's columns, if it had any."""
        if self.names is None or "mode" not in values:
            return values
        import pandas as pd

        return values | {"mode": pd.Series(values["mode"], index=self.names)}


def _names_as_numbers(names: Any) -> Array:
    try:
        return np.asarray(names, dtype=float)
    except (TypeError, ValueError):
        return np.array([])


def series(
    length: ArrayLike, catch: Any, mesh: ArrayLike, power: Any, rule: Rule, notes: Notes
) -> Series:
    """Check a table of catches against its lengths and meshes."""
    table = array("catch", catch, rule)
    given = {} if power is None else {"power": (power, POSITIVE)}
    nets = columns(mesh=(mesh, POSITIVE), **given)
    nets.refuse_missing("Every column of catch needs one.")
    if table.ndim != 2 or table.shape != (np.size(array("length", length)), len(nets)):
        raise InputError(
            f"catch must have a row for each of the {np.size(length)} lengths and a column for "
            f"each of the {len(nets)} meshes, but it has shape {table.shape}. Transpose it if it "
            'is on its side; reshape a long table with pivot(index="length", columns="mesh").'
        )
    nets.in_order_of("mesh", "Sum the catches of nets with the same mesh.")
    nets.need(2, distinct="mesh")
    names = getattr(catch, "columns", None)
    headings = _names_as_numbers(names) if names is not None else np.array([])
    if set(headings) == set(nets["mesh"]) and (headings != nets["mesh"]).any():
        raise InputError(
            f"The columns of catch are {listing(headings)}, but mesh is {listing(nets['mesh'])}. "
            "Give the meshes in the order of the columns."
        )

    split = catch.iloc if names is not None else table
    nets_catch = {
        f"catch in mesh {float(m)}": (split[:, i], rule) for i, m in enumerate(nets["mesh"])
    }
    data = columns(length=(length, POSITIVE), **nets_catch).without_missing(notes)
    data = data.where(np.any([data[name] > 0 for name in nets_catch], axis=0))
    data.need(2, distinct="length")
    return Series(
        data["length"],
        np.column_stack([data[name] for name in nets_catch]),
        nets["mesh"],
        nets.values.get("power", np.ones(len(nets))),
        names,
    )
