"""Schnute's labels: which parameters a variant has, which are held, and which years it needs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishlab._core.errors import InputError
from fishlab._core.inputs import POSITIVE, Rule, listing, number, option, whole_number
from fishlab.production._delay_equations import RULES, TIMINGS

_RULES = RULES | {
    "q": POSITIVE,
    "F": POSITIVE,
    "lambda": Rule("between -1 and 1", lambda v: np.abs(v) < 1, "Use 0 for independent errors."),
}
_MORTALITY = {"1": (["M", "q"], "F = q effort"), "2": (["M", "F"], "constant F")}
_GROWTH = {
    "1": ({}, "general growth"),
    "2": ({"v_ratio": 0.0}, "Deriso's growth"),
    "3": ({"rho": 0.0, "v_ratio": 0.0}, "constant weight"),
}
_CURVES = {
    "": ({}, "general"),
    "a": ({"gamma": 1.0}, "Schaefer"),
    "b": ({"gamma": 0.0}, "Ricker"),
    "c": ({"gamma": -1.0}, "Beverton-Holt"),
    "d": ({"beta": 0.0, "gamma": 0.0}, "proportional"),
}


@dataclass(frozen=True)
class Variant:
    """One member of the class. `held` has the values set by the label and those in `fixed`."""

    label: str
    words: str
    names: list[str]
    held: dict[str, float]
    k: int
    timing: str

    @property
    def free(self) -> list[str]:
        """The parameters to estimate."""
        return [name for name in self.names if name not in self.held]

    @property
    def fishing(self) -> str:
        """The name of the parameter that sets the fishing mortality."""
        return self.names[1]

    @property
    def one_parabola(self) -> bool:
        """Whether survivors and Schaefer's recruits merge into one curve, with no corner."""
        return self.held.get("gamma") == 1 and self.k == 1 and {"M", "alphaV"} <= set(self.free)

    @property
    def lags(self) -> list[int]:
        """How many years back each catch lies that a prediction uses."""
        grows = self.held.get("rho") != 0
        lags = {1, 2} if grows else {1}
        if "RV" not in self.names:
            lags |= {self.k, self.k + 1} if grows and self.held.get("v_ratio") != 0 else {self.k}
        return sorted(lags)


def digits_of(model: Any) -> tuple[str, ...]:
    """Split a label into its three digits and its letter, which may be empty."""
    found = re.fullmatch(r"([12])([123])(4|[123](?=[a-d]?$))((?<!4)[a-d]|)", str(model))
    if not found:
        raise InputError(
            f'model must be a label such as "114" or "131c", but it is {model!r}. Its digits '
            "are mortality (1 or 2), growth (1 to 3) and recruitment (1 to 4). Unless the last "
            "is 4, a letter from a to d may follow, for the shape of the curve."
        )
    return found.groups()


def checked_fixed(fixed: Any) -> dict[str, float]:
    """Check each value that is to be held, whichever variant it is meant for."""
    if fixed is None:
        return {}
    if not isinstance(fixed, Mapping) or not set(fixed) <= set(_RULES):
        raise InputError(
            f"fixed must give values to some of {listing(_RULES, 12)}, as in "
            f"fixed={{'M': 0.2}}, but it is {fixed!r}."
        )
    return {name: number(f"fixed[{name!r}]", v, _RULES[name]) for name, v in fixed.items()}


def _age(label: str, digit: str, k: Any) -> int:
    if digit == "1":
        if k is None:
            raise InputError(f"Model {label} needs the age at recruitment. Give k, such as k=4.")
        if whole_number("k", k, least=1) < 3:
            raise InputError(
                f"Model {label} is for k of 3 or more, but k is {k}. "
                f"Use model {label[:2]}{4 - k}{label[3:]}."
            )
        return int(k)
    implied = 2 if digit == "2" else 1
    if k is not None and (digit == "4" or whole_number("k", k, least=1) != implied):
        has = "constant recruitment" if digit == "4" else f"k = {implied}"
        raise InputError(f"k is {k}, but model {label} has {has}. Leave k out.")
    return implied


def variant(model: Any, k: Any, timing: str, errors: str, fixed: Any) -> Variant:
    """Read a label and the options that go with it."""
    m, g, r, letter = digits_of(model)
    option("timing", timing, TIMINGS)
    option("errors", errors, ["independent", "ma1"])
    label, fixed = str(model), checked_fixed(fixed)
    age = _age(label, r, k)
    implied = _GROWTH[g][0] | _CURVES[letter][0]
    curve = ["RV"] if r == "4" else ["alphaV", "beta", "gamma"]
    names = [*_MORTALITY[m][0], "rho", "v_ratio", *curve, *["lambda"] * (errors == "ma1")]
    names = [name for name in names if name not in implied]
    if strays := [name for name in fixed if name not in names]:
        raise InputError(
            f"fixed holds {listing(strays)}, but model {label} with {errors} errors has only "
            f"{listing(names, 12)}. Change one or the other."
        )
    if fixed.get("v_ratio") == 1 and "rho" not in fixed:
        raise InputError(
            "fixed['v_ratio'] is 1, so the fish do not grow and rho has no meaning. "
            f"Use model {m}3{r}{letter}."
        )
    recruitment = "constant recruitment"
    if r != "4":
        recruitment = f"{_CURVES[letter][1]} recruitment at age {age}"
    words = f"{_MORTALITY[m][1]}, {_GROWTH[g][1]}, {recruitment}"
    return Variant(label, words, names, implied | fixed, age, timing)
