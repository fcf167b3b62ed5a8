"""How a topic describes its estimators to the tests that walk all of them.

Each topic's folder of tests has a `cases.py` with a list `CASES`. A property that does not hold
in theory is given as a string that says why.
"""

import runpy
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path


@dataclass
class Perfect:
    """Data without noise: `make(**truth)` gives the arguments, for any truth in `ranges`."""

    ranges: dict
    make: Callable
    rtol: float = 1e-5


@dataclass
class Case:
    """One way of calling an estimator.

    rows: the arguments that have a value for each row of data.
    others: the remaining arguments. Those that are numbers are checked too.
    units: for each group of arguments that share a unit, the power of it in each estimate.
        An estimate that is not named has none, and one whose power is None is not compared.
    order: why the order of the rows matters, if it does.
    once: the argument, such as age or year, in which no value may repeat.
    signed: the arguments that may be negative.
    gaps: for each estimate that the method cannot give everywhere, the positions that are NaN.
    fewest: the number of rows below which there can be no answer.
    """

    function: Callable
    rows: dict
    others: dict = field(default_factory=dict)
    perfect: Perfect | str = field(kw_only=True)
    units: dict | str = field(kw_only=True)
    order: str | None = None
    once: str | None = None
    signed: tuple = ()
    gaps: dict = field(default_factory=dict)
    fewest: int = 2

    @property
    def arguments(self):
        return self.rows | self.others

    @property
    def name(self):
        words = [value for value in self.others.values() if isinstance(value, str)]
        return "-".join([self.function.__module__.split(".")[1], self.function.__name__, *words])

    @cached_property
    def usual(self):
        """The result with nothing changed."""
        return self()

    def __call__(self, **changes):
        return self.function(**self.arguments | changes)


def all_cases():
    paths = sorted(Path(__file__).parent.glob("*/cases.py"))
    return [case for path in paths for case in runpy.run_path(str(path))["CASES"]]
