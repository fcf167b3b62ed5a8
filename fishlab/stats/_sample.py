"""What the statistics of measurements share."""

import numpy as np

from fishlab._core.errors import InputError
from fishlab._core.inputs import Array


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
