"""The luck of a sample, which can be switched off to leave what is expected."""

from typing import Any

import numpy as np

from fishlab._core.inputs import (
    FRACTION,
    NON_NEGATIVE,
    Array,
    generator,
    number,
    option,
    whole_number,
)


def misreading(ages: Array, ageing_error: float, missed_rings: float) -> Array:
    """Return the chance that each age, in rows, is read as each age, in columns."""
    from scipy.special import binom, ndtr

    missed = number("missed_rings", missed_rings, FRACTION)
    true, read = ages[:, None], ages[None, :]
    # Each ring after the first may be missed, and what is seen is then miscounted either way.
    seen = binom(true - 1, read - 1) * (1 - missed) ** (read - 1) * missed ** np.abs(true - read)
    if not (error := number("ageing_error", ageing_error, NON_NEGATIVE)):
        return np.asarray(seen)
    edges = np.concatenate([[-np.inf], ages[:-1] + 0.5, [np.inf]])
    return np.asarray(seen @ np.diff(ndtr((edges - true) / (error * true))))


class Chance:
    """Random draws or, without `noise`, their means. Choices run along the last axis."""

    def __init__(self, seed: Any, noise: bool) -> None:
        option("noise", noise, [True, False])
        self.rng, self.noise = generator(seed), noise

    def scattered(self, values: Array, cv: float) -> Array:
        """Return values with log-normal errors that leave their mean as it is."""
        sd = number("cv", cv, NON_NEGATIVE) * self.noise
        return values * self.rng.lognormal(-(sd**2) / 2, sd, values.shape)

    def between(self, lower: float, upper: float, shape: tuple[int, ...]) -> Any:
        """Return values spread evenly between two limits."""
        return self.rng.uniform(lower, upper, shape) if self.noise else (lower + upper) / 2

    def binomial(self, count: Any, share: Array) -> Array:
        """Return how many of `count` succeed."""
        return np.asarray(self.rng.binomial(count, share) if self.noise else count * share)

    def shared(self, count: int, odds: Array) -> Array:
        """Return how many of `count` fall in each class. Where all odds are 0, none do."""
        total = odds.sum(axis=-1, keepdims=True)
        shares = odds / np.where(total > 0, total, 1)
        return (self.rng.multinomial(count, shares) if self.noise else count * shares) * (total > 0)

    def raised(self, fish: Array, aged: int, cv: float) -> Array:
        """Return numbers at age as a sample of ages and an uncertain total would give them."""
        total = self.scattered(fish.sum(axis=-1, keepdims=True), cv)
        return total * self.shared(whole_number("aged", aged, 1), fish) / aged

    def picks(self, count: int, odds: Array) -> Array:
        """Return the class of each of `count` draws, in order of class."""
        if self.noise:
            counts = self.shared(count, odds)
        else:
            so_far = np.cumsum(odds, axis=-1)
            counts = np.diff(np.round(count * so_far / so_far[..., -1:]), prepend=0).astype(int)
        classes = np.broadcast_to(np.arange(odds.shape[-1]), odds.shape)
        return np.repeat(classes, counts.ravel()).reshape(*odds.shape[:-1], count)

    def one_each(self, shares: Array) -> Array:
        """Return one class for each row of shares."""
        rows = shares.shape[:-1]
        # Steps of the golden ratio cover 0 to 1 evenly, in any run of rows.
        even = (np.arange(rows[-1]) * (5**0.5 - 1) / 2 + 0.5) % 1
        points = self.rng.random(rows) if self.noise else even
        return np.sum(np.cumsum(shares[..., :-1], axis=-1) <= points[..., None], axis=-1)
