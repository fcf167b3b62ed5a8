"""One notebook of a course as the grader knows it: its keys, and its questions in words."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode

from fishlab.course.answers import Answer, Function, Verdict
from fishlab.course.keys import EXERCISES, Key
from fishlab.course.student import STUDENT, plain_name
from fishlab.course.student_copy import ROOM_TO_WRITE, checked_in


@dataclass(frozen=True)
class Question:
    """A Markdown cell in which students write. `prompt` is what it holds besides their words."""

    id: str
    prompt: str

    @property
    def title(self) -> str:
        """A name for it in the reports."""
        first = re.sub(r"[*#_]", "", self.prompt.partition("\n")[0]).strip()
        return first.removeprefix("Your answer to ")[:80] or "Written answer"


class Assignment:
    """The student copy of one solution, with its keys for any student."""

    def __init__(self, name: str, copy: NotebookNode) -> None:
        self.name, self.copy = name.removesuffix(".ipynb"), copy
        self.title = self.name.rpartition("/")[2]
        code = [cell.source for cell in copy.cells if cell.cell_type == "code"]
        self.exercises = list(dict.fromkeys(name for source in code for name in checked_in(source)))
        self._loader = next((source for source in code if "\nload_keys(" in source), "")
        self.questions = [
            Question(cell.id, cell.source.replace(ROOM_TO_WRITE, "").strip())
            for cell in copy.cells
            if ROOM_TO_WRITE in cell.source
        ]
        self._shared: dict[str, Key | str] = {}
        self._own: dict[str, dict[str, Key | str]] = {}

    def keys(self, student: str) -> dict[str, Key | str]:
        """Return each exercise's key for one student or, if it fails, the reason."""
        if (name := plain_name(student)) not in self._own:
            before = dict(EXERCISES), STUDENT.name, STUDENT.fixed
            try:
                EXERCISES.clear()
                STUDENT.name, STUDENT.fixed = name, True
                self._own[name] = self._build()
            finally:
                EXERCISES.clear()
                EXERCISES.update(before[0])
                STUDENT.name, STUDENT.fixed = before[1:]
        return self._own[name]

    def _build(self) -> dict[str, Key | str]:
        found: dict[str, Key | str] = {}
        at_first = STUDENT.seeds_drawn
        try:
            exec(self._loader, {})
        except Exception as error:
            return dict.fromkeys(self.exercises, f"{type(error).__name__}: {error}")
        all_personal = STUDENT.seeds_drawn > at_first
        for name in self.exercises:
            drawn = STUDENT.seeds_drawn
            try:
                found[name] = self._shared.get(name) or EXERCISES[name].key
            except Exception as error:
                found[name] = f"{type(error).__name__}: {error}"
            # A key that drew no seed of the student's may still share what another key made.
            all_personal |= STUDENT.seeds_drawn > drawn
            if not all_personal:
                self._shared[name] = found[name]
        return found

    def trials(self, student: str) -> dict[str, dict[str, list[tuple[Any, ...]]]]:
        """Return the inputs on which each function is to be tried. They give no answer away."""
        return {
            name: {part: a.inputs for part, a in key.answers.items() if isinstance(a, Function)}
            for name, key in self.keys(student).items()
            if isinstance(key, Key)
        }

    def written(self, notebook: NotebookNode) -> dict[Question, str]:
        """Return what a student wrote under each question, in its cell or in new ones below it."""
        known = {cell.source.strip() for cell in self.copy.cells}
        known_ids = {cell.id for cell in self.copy.cells} | {"fishlab-notice"}
        found, cells = {}, notebook.cells
        for question in self.questions:
            texts = []
            for i, cell in enumerate(cells):
                by_prompt = question.prompt and cell.source.lstrip().startswith(question.prompt)
                if cell.get("id") != question.id and not by_prompt:
                    continue
                texts.append(cell.source.replace(question.prompt, "", 1).replace(ROOM_TO_WRITE, ""))
                for later in cells[i + 1 :]:
                    ours = later.get("id") in known_ids or later.source.strip() in known
                    repeat = question.prompt and later.source.lstrip().startswith(question.prompt)
                    if later.cell_type == "code" or ours or repeat:
                        break
                    texts.append(later.source)
            found[question] = "\n\n".join(dict.fromkeys(filter(None, map(str.strip, texts))))
        return found


def _verdict(answer: Answer, given: Any) -> Verdict:
    if not isinstance(given, dict):
        return answer.judge(given)
    if isinstance(answer, Function) and isinstance(outputs := given.get("outputs"), list):
        outputs = [... if output == "..." else output for output in outputs[: len(answer.inputs)]]
        return answer.judge_outputs(outputs, str(given.get("error", "")))
    return Verdict("incorrect", f"An answer of type {given.get('type')} cannot be checked.")


def judge(key: Key, answers: Mapping[str, Any]) -> dict[str, Verdict]:
    """Judge the answers that a hand-in wrote down, which may be anything that JSON can hold."""
    if len(key.answers) == 1 and "" in answers:
        answers = dict.fromkeys(key.answers, answers[""])
    verdicts = {}
    for part, answer in key.answers.items():
        try:
            verdicts[part] = _verdict(answer, answers.get(part))
        except Exception:
            verdicts[part] = Verdict("incorrect", "This answer cannot be checked.")
    return verdicts
