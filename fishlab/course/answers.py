"""The kinds of answer that a key can ask for, and how each judges what a student gives."""

import re
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

import numpy as np

from fishlab._core.errors import InputError
from fishlab._core.inputs import Array, array, listing

Status: TypeAlias = Literal["correct", "incorrect", "unattempted", "recorded"]

# Rounding to three figures can move a number by this share of itself.
_THREE_FIGURES = 0.005


class Verdict(NamedTuple):
    """How one part of an exercise fared. `slip` is set when the reply is one of the key's."""

    status: Status
    reply: str = ""
    slip: bool = False


class Answer(Protocol):
    """One part of a key."""

    def judge(self, given: Any) -> Verdict:
        """Judge what a student gave."""

    def reveal(self) -> str:
        """Write out the right answer."""


def is_blank(given: Any) -> bool:
    """Say whether an answer is still the placeholder of the student copy."""
    if isinstance(given, list | tuple) and given:
        return all(item is ... for item in given)
    return (
        given is ... or given is None or (isinstance(given, str) and given.strip() in ("", "..."))
    )


def written(values: Array) -> str:
    """Write a number, or a short list of them, to four figures."""
    from fishlab._core.display import figures

    words = [figures(value) if not np.isnan(value) else "NaN" for value in values.ravel()[:13]]
    return ", ".join(words[:12]) + (", ..." if len(words) > 12 else "")


def _numbers(given: Any) -> Array:
    """Return numbers in any container as a float array. Infinity can be a right answer."""
    raw = np.asarray(given)
    if raw.dtype.kind == "b":
        raise InputError("True and False are not numbers here.")
    return np.squeeze(raw.astype(float) if raw.dtype.kind in "iuf" else array("answer", given))


class Number:
    """A number, or an array of numbers, to be matched within a tolerance.

    Parameters
    ----------
    value : array_like
        The right answer, computed in the key.
    unit : str, optional
        Shown with the answer on the site.
    rtol, atol : float
        An answer is right within ``atol + rtol * abs(value)``. `rtol` is 1% by default, and
        cannot be under 0.5%, so that three figures always suffice.
    also : sequence, optional
        What other sound methods give. They count as right.
    slips : dict, optional
        The reply to each likely slip, and the value that the slip produces.
    """

    def __init__(
        self,
        value: Any,
        unit: str = "",
        *,
        rtol: float = 0.01,
        atol: float = 0.0,
        also: Sequence[Any] = (),
        slips: Mapping[str, Any] | None = None,
    ) -> None:
        if rtol < _THREE_FIGURES:
            raise InputError(f"rtol={rtol} would refuse an answer rounded to three figures.")
        self.value, self.unit, self.rtol, self.atol = _numbers(value), unit, rtol, atol
        self.also = [_numbers(other) for other in also]
        self.slips = {reply: _numbers(slip) for reply, slip in (slips or {}).items()}
        if np.isnan(self.value).any():
            raise InputError("The right answer is NaN.")

    def _near(self, given: Array, target: Array, slack: float = 1) -> bool:
        rtol, atol = self.rtol * slack, self.atol + 1e-12
        return given.shape == target.shape and bool(np.allclose(given, target, rtol, atol))

    def _unreadable(self, given: Any) -> str:
        if isinstance(given, str):
            return "This is text. Give a number, with no quotation marks and no unit."
        if isinstance(given, Mapping):
            return 'This holds several values. Pick one by its name, as in fit["K"].'
        if callable(given):
            return "This is a function. Call it, and give the number that it returns."
        return f"This is of type {type(given).__name__}, and the question asks for numbers."

    def _wrong_shape(self, given: Any, numbers: Array) -> str:
        if self.value.ndim:
            found = f"shape {numbers.shape}" if numbers.ndim > 1 else numbers.size
            wanted = f"shape {self.value.shape}" if self.value.ndim > 1 else self.value.size
            return f"The question asks for several numbers: it expects {wanted}, and got {found}."
        if isinstance(given, tuple) and len(given) == 2:
            return "These are two numbers. Python writes decimals with a point, and 1,000 as 1000."
        return f"These are {numbers.size} numbers, and the question asks for one."

    def _general_reply(self, numbers: Array) -> str:
        if np.isnan(numbers).any():
            return "NaN comes from a missing value, or from the log or root of a negative number."
        if self._near(-numbers, self.value):
            return "The size is right, but the sign is not."
        if self._near(numbers / 100, self.value) or self._near(numbers * 100, self.value):
            return "This is out by a factor of 100. Is a fraction asked for, or a percentage?"
        if any(self._near(numbers * 10.0**power, self.value) for power in (-6, -3, -1, 1, 3, 6)):
            return "The digits are right, but not the power of ten. Check the units."
        if self._near(numbers, self.value, slack=3):
            return (
                "Close. Keep more figures on the way, and check that you used the data asked for."
            )
        if self.value.ndim:
            wrong = ~np.isclose(numbers, self.value, rtol=self.rtol, atol=self.atol + 1e-12)
            places = listing(np.flatnonzero(wrong) + 1)
            noun = "numbers" if wrong.sum() > 1 else "number"
            return f"Of the {wrong.size} values, look again at {noun} {places}."
        return "This is too high." if numbers > self.value else "This is too low."

    def judge(self, given: Any) -> Verdict:
        """Judge what a student gave."""
        if is_blank(given):
            return Verdict("unattempted")
        try:
            numbers = _numbers(given)
        except (ValueError, TypeError, OverflowError):
            return Verdict("incorrect", self._unreadable(given))
        with np.errstate(all="ignore"):
            if any(self._near(numbers, right) for right in (self.value, *self.also)):
                return Verdict("correct")
            near = {
                r: np.abs(numbers - s).sum()
                for r, s in self.slips.items()
                if self._near(numbers, s)
            }
            if near:
                return Verdict("incorrect", min(near, key=near.__getitem__), slip=True)
            if numbers.shape != self.value.shape:
                return Verdict("incorrect", self._wrong_shape(given, numbers))
            return Verdict("incorrect", self._general_reply(numbers))

    def reveal(self) -> str:
        """Write out the right answer."""
        return f"{written(self.value)} {self.unit}".strip()


class Choice:
    """A multiple-choice answer, given as a letter.

    Parameters
    ----------
    right : str
        The right letter, or several letters if all of them must be chosen.
    slips : dict
        Every other letter on offer, and the reply that says why it is wrong.
    """

    def __init__(self, right: str, *, slips: Mapping[str, str]) -> None:
        self.right = set(right.lower())
        self.slips = {letter.lower(): reply for letter, reply in slips.items()}
        if not self.right or not self.slips or self.right & set(self.slips):
            raise InputError("A Choice needs a right letter, and a reply to each of the others.")

    def judge(self, given: Any) -> Verdict:
        """Judge what a student gave."""
        if is_blank(given):
            return Verdict("unattempted")
        offered = sorted(self.right | set(self.slips))
        parts = given if isinstance(given, list | tuple | set) else [given]
        text = " ".join(p if isinstance(p, str) else "?" for p in parts).lower()
        letters = set(re.sub(r"\band\b|[\s,.;()]", "", text))
        if not letters or not letters <= set(offered):
            return Verdict("incorrect", f'Answer with a letter in quotes, "a" to "{offered[-1]}".')
        if len(letters) > 1 and len(self.right) == 1:
            return Verdict("incorrect", "Only one is right. Choose one letter.")
        if wrong := sorted(letters - self.right):
            return Verdict("incorrect", self.slips[wrong[0]], slip=True)
        if letters != self.right:
            return Verdict("incorrect", "Right so far, but there is more to choose.")
        return Verdict("correct")

    def reveal(self) -> str:
        """Write out the right answer."""
        return " and ".join(f"({letter})" for letter in sorted(self.right))


class Function:
    """A function that the student writes, tried on inputs of the key's choosing.

    Parameters
    ----------
    reference : callable
        A right version. It returns a number or an array.
    inputs : sequence of tuples
        The positional arguments of each trial.
    rtol, atol : float
        As for `Number`.
    slips : dict, optional
        The reply to each likely slip, and a version of the function that makes it.
    objection : callable, optional
        For a task with many right answers. It is given an array of what the student's function
        returned in each trial, and returns what is wrong with that, or None if it will do.
        `reference` is then only an example.
    """

    def __init__(
        self,
        reference: Callable[..., Any],
        inputs: Sequence[tuple[Any, ...]],
        *,
        rtol: float = 0.01,
        atol: float = 0.0,
        slips: Mapping[str, Callable[..., Any]] | None = None,
        objection: Callable[[Array], str | None] | None = None,
    ) -> None:
        if not inputs or not all(isinstance(arguments, tuple) for arguments in inputs):
            raise InputError("inputs must be a list of tuples of arguments, one for each trial.")
        self.reference, self.inputs, self.slips = reference, list(inputs), dict(slips or {})
        self._tolerance: dict[str, Any] = {"rtol": rtol, "atol": atol}
        self._expected, self.objection = self._trials(reference), objection

    def _trials(self, function: Callable[..., Any]) -> list[Number]:
        return [Number(function(*deepcopy(trial)), **self._tolerance) for trial in self.inputs]

    @staticmethod
    def _call(arguments: tuple[Any, ...]) -> str:
        def shown(value: Any) -> str:
            is_column = np.ndim(value) > 0
            return f"[{written(np.asarray(value, dtype=float))}]" if is_column else f"{value}"

        return f"({', '.join(map(shown, arguments))})"

    def judge(self, given: Any) -> Verdict:
        """Judge what a student gave."""
        if is_blank(given):
            return Verdict("unattempted")
        if not callable(given):
            return Verdict("incorrect", "Give the function itself: its name, with no brackets.")
        outputs = []
        for arguments in self.inputs:
            try:
                with np.errstate(all="ignore"):
                    outputs.append(given(*deepcopy(arguments)))
            except (Exception, SystemExit) as error:
                return self.judge_outputs(outputs, f"{type(error).__name__}: {error}")
        return self.judge_outputs(outputs)

    def judge_outputs(self, outputs: list[Any], error: str = "") -> Verdict:
        """Judge what a function returned in each trial, up to any in which it failed."""
        if len(outputs) < len(self.inputs):
            call = self._call(self.inputs[len(outputs)])
            return Verdict("incorrect", f"Given {call}, it fails. {error}")
        if all(output is None for output in outputs):
            return Verdict("incorrect", "It returns nothing. End it with a line that has return.")
        if all(map(is_blank, outputs)):
            return Verdict("unattempted")
        return self._compare(outputs)

    def _compare(self, outputs: list[Any]) -> Verdict:
        def misses(trials: list[Number]) -> list[int]:
            return [i for i, t in enumerate(trials) if t.judge(outputs[i]).status != "correct"]

        if self.objection:
            try:
                fault = self.objection(_numbers(outputs))
            except (ValueError, TypeError) as error:
                fault = str(error)
            if not fault:
                return Verdict("correct")
        elif not (wrong := misses(self._expected)):
            return Verdict("correct")
        for reply, slip in self.slips.items():
            if not misses(self._trials(slip)):
                return Verdict("incorrect", reply, slip=True)
        if self.objection:
            return Verdict("incorrect", str(fault))
        first = wrong[0]
        try:
            found = written(_numbers(outputs[first]))
        except (ValueError, TypeError, OverflowError):
            found = f"a {type(outputs[first]).__name__}"
        call, right = self._call(self.inputs[first]), self._expected[first].reveal()
        return Verdict("incorrect", f"Given {call}, it returns {found} and should return {right}.")

    def reveal(self) -> str:
        """Write out one trial, against which a reader can test a formula by hand."""
        if self.objection:
            return "many functions will do"
        return f"given {self._call(self.inputs[0])}, it returns {self._expected[0].reveal()}"
