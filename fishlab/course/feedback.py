"""How checks, hints and progress show themselves in a notebook, a terminal and the site."""

import re
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np

from fishlab._core.display import figures
from fishlab._core.site import building_site
from fishlab.course.answers import Status, Verdict
from fishlab.course.keys import Key
from fishlab.course.recording import still_to_do

# A sign as well as a colour, so that colour is never the only cue.
SIGNS = {"correct": "✓", "incorrect": "✗", "unattempted": "○", "recorded": "•"}
_COLOURS = {
    "correct": "#009E73",
    "incorrect": "#D55E00",
    "unattempted": "#888888",
    "recorded": "#0072B2",
}
_WORDS = {
    "correct": "correct",
    "incorrect": "not yet right",
    "unattempted": "not attempted",
    "recorded": "recorded",
}


def _box(status: Status, heading: str, lines: list[str]) -> str:
    style = f"border-left:4px solid {_COLOURS[status]};padding:.3em .8em;line-height:1.6"
    body = "".join(f"<div>{escape(line)}</div>" for line in lines)
    return (
        f'<div class="fishlab-feedback tex2jax_ignore mathjax_ignore" style="{style}">'
        f"<strong>{escape(heading)}</strong>{body}</div>"
    )


def _folded(summary: str, markdown: str) -> str:
    return f"<details>\n<summary>{summary}</summary>\n\n{markdown}\n\n</details>"


def _echo(given: Any) -> str:
    """Repeat a short answer back, so that the student sees what was judged."""
    if isinstance(given, str):
        return f" = {given[:30]!r}"
    if isinstance(given, float | int | np.integer) and -1e300 < given < 1e300:
        return f" = {figures(float(given))}"
    return ""


@dataclass(frozen=True, repr=False)
class Feedback:
    """The outcome of a check. It shows a reply to each part, and is true if all are right.

    Attributes
    ----------
    status : str
        ``"correct"``, ``"incorrect"`` or ``"unattempted"``; in a graded copy, ``"recorded"``.
    """

    exercise: str
    status: Status
    parts: dict[str, Verdict] = field(default_factory=dict)
    given: dict[str, Any] = field(default_factory=dict)
    message: str = ""
    key: Key | None = None

    def __bool__(self) -> bool:
        return self.status == "correct"

    def _heading(self) -> str:
        if self.key is None:
            return "Nothing was checked"
        wrong = any(verdict.status == "incorrect" for verdict in self.parts.values())
        words = "right so far" if self.status == "incorrect" and not wrong else _WORDS[self.status]
        return f"{self.exercise}: {words}"

    def _lines(self) -> list[str]:
        lines = [self.message] if self.message else []
        if self.key is None:
            return lines
        ask = f'For a hint, run hint("{self.exercise}").'
        if self.status == "unattempted":
            return [*lines, f"Replace each ... with your answer, and run the cell again. {ask}"]
        for part, verdict in self.parts.items():
            if verdict.status == "unattempted":
                lines.append(f"{SIGNS[verdict.status]} {part} is still to do.")
            else:
                reply = f". {verdict.reply}" if verdict.reply else ""
                lines.append(f"{SIGNS[verdict.status]} {part}{_echo(self.given[part])}{reply}")
        closing = self.key.why if self.status == "correct" else ask
        return [*lines, closing] if closing else lines

    def __repr__(self) -> str:
        return "\n".join([self._heading(), *self._lines()])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        if self.key is None or self.status != "unattempted" or not building_site():
            return {"text/html": _box(self.status, self._heading(), self._lines())}
        # A reader of the site has no kernel to ask, so everything is there, folded.
        hints = [_folded(f"Hint {i}", text) for i, text in enumerate(self.key.hints, start=1)]
        answers = [f"- `{part}`: {a.reveal()}" for part, a in self.key.answers.items()]
        answer = _folded("Answer", "\n".join([*answers, "", escape(self.key.why, quote=False)]))
        return {"text/markdown": "\n\n".join([*hints, answer])}


@dataclass(frozen=True, repr=False)
class Receipt(Feedback):
    """The outcome of a check in a graded copy, which says only what was given."""

    def _heading(self) -> str:
        return f"{self.exercise}: {_WORDS[self.status]}"

    def _lines(self) -> list[str]:
        if self.status == "unattempted":
            return ["Replace each ... with your answer, and run the cell again."]
        lines = [
            f"○ {part} is still to do." if still_to_do(value) else f"• {part}{_echo(value)}"
            for part, value in self.given.items()
        ]
        return [*lines, "It will be marked when you hand in this notebook."]

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        return {"text/html": ""} if building_site() else super()._repr_mimebundle_(**options)


@dataclass(frozen=True, repr=False)
class Hint:
    """The hints that have been shown so far.

    Attributes
    ----------
    seen : list of str
        Their text, in Markdown.
    total : int
        How many the exercise has.
    """

    seen: list[str]
    total: int
    message: str = "This exercise has no hints."

    def __repr__(self) -> str:
        return re.sub(r"(?m)^\*\*(Hint .*?)\*\*", r"\1", self._repr_markdown_())

    def _repr_markdown_(self) -> str:
        if not self.seen:
            return self.message
        hints = [
            f"**Hint {i} of {self.total}.** {text}" for i, text in enumerate(self.seen, start=1)
        ]
        more = ["Run this again for the next one."] if len(self.seen) < self.total else []
        return "\n\n".join([*hints, *more])


@dataclass(frozen=True, repr=False)
class Progress:
    """The status of each exercise in a notebook.

    Attributes
    ----------
    statuses : dict
        The status that `check` last gave, by the name of the exercise.
    """

    statuses: dict[str, Status]
    done: str = "correct"

    @property
    def complete(self) -> bool:
        """Whether there are exercises, and all of them are correct."""
        return set(self.statuses.values()) == {"correct"}

    def _heading(self) -> str:
        right = sum(status in ("correct", "recorded") for status in self.statuses.values())
        return f"{right} of {len(self.statuses)} exercises {self.done}"

    def _lines(self) -> list[str]:
        lines = [f"{SIGNS[s]} {name}: {_WORDS[s]}" for name, s in self.statuses.items()]
        return lines or ["No keys are loaded. Run the cells at the top of this notebook first."]

    def __repr__(self) -> str:
        return "\n".join([self._heading(), *self._lines()])

    def _repr_html_(self) -> str:
        return _box("correct" if self.complete else "unattempted", self._heading(), self._lines())
