"""The description of one row of the table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishlab._core.result import Result

Rng = np.random.Generator
# The estimator's arguments, and the true value of each estimate.
Trial = tuple[dict[str, Any], dict[str, Any]]


@dataclass(frozen=True)
class Case:
    """An estimator, a sample in a few words, and the function that simulates that sample."""

    estimator: Callable[..., Result]
    sample: str
    simulate: Callable[[Rng], Trial]
    runs: int = 1000

    @property
    def name(self) -> str:
        """The estimator's public name, with its topic."""
        return f"{self.estimator.__module__.split('.')[1]}.{self.estimator.__name__}"
