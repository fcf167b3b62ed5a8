"""Everything that users may rely on, a line each. Run this file to record it after an addition."""

import argparse
import inspect
import pkgutil
import re
import warnings
from importlib import import_module
from pathlib import Path

from estimator_cases import all_cases

import fishlab
from fishlab import datasets
from fishlab.course.cli import parser
from fishlab.course.public import call, entries, members, sections

RECORD = Path(__file__).with_name("released") / "interface.txt"
PARTS = [part.name for part in pkgutil.iter_modules(fishlab.__path__) if part.name[0] != "_"]
MODULES = [fishlab, *(import_module(f"fishlab.{part}") for part in PARTS)]


def names():
    for module in MODULES:
        for name, thing in entries(module).items():
            place = f"{module.__name__}.{name}"
            exported = name in module.__all__
            place = place if exported else f"[{place}]"
            yield call(place, thing, exported=exported)
            if inspect.isclass(thing):
                yield from (call(f"{place}.{n}", member) for n, member in members(thing).items())
                listed = re.findall(r"(?m)^\w+(?:, \w+)*", sections(thing).get("Attributes", ""))
                yield from (f"{place}.{each}" for line in listed for each in line.split(", "))


def estimates():
    with warnings.catch_warnings(action="ignore"):
        for case in all_cases():
            topic, function = case.function.__module__.split(".")[1], case.function.__name__
            yield from (f"estimate {topic}.{function}: {name}" for name in case())


def commands():
    (chooser,) = (a for a in parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, each in {"": parser(), **chooser.choices}.items():
        for action in each._actions:
            if not isinstance(action, argparse._HelpAction | argparse._SubParsersAction):
                value = "" if action.nargs == 0 else action.metavar
                value = f"[{value}]" if action.nargs == "?" else value
                default = f"= {action.default}" if value and action.default is not None else ""
                words = ["command fishlab", command, *action.option_strings, value, default]
                yield " ".join(filter(None, words))


def tables():
    for name in datasets.catalogue().index:
        yield f"dataset {name}: {' '.join(map(str, datasets.load(name).columns))}"


def interface():
    return list(dict.fromkeys([*names(), *commands(), *sorted(estimates()), *tables()]))


if __name__ == "__main__":
    RECORD.write_text("\n".join(interface()) + "\n", "utf-8")
