"""What one student earned on one notebook."""

from dataclasses import dataclass, field
from typing import Any

from fishlab._core.inputs import listing
from fishlab.course.answers import Verdict
from fishlab.course.grading.assignment import Assignment, Question, judge
from fishlab.course.grading.rerun import Outcome
from fishlab.course.keys import Key


@dataclass
class Marks:
    """A row of the gradebook. An exercise is worth 1, shared equally among its parts."""

    student: str
    notebook: str
    problems: list[str] = field(default_factory=list)
    verdicts: dict[str, dict[str, Verdict]] = field(default_factory=dict)
    given: dict[str, dict[str, Any]] = field(default_factory=dict)
    written: dict[Question, str] = field(default_factory=dict)

    @property
    def points(self) -> dict[str, float]:
        """The points for each exercise."""
        return {
            name: sum(v.status == "correct" for v in parts.values()) / len(parts)
            for name, parts in self.verdicts.items()
        }

    @property
    def score(self) -> float:
        """The points in all. The most that could be earned is the number of exercises."""
        return sum(self.points.values())


def mark(marks: Marks, assignment: Assignment, seeded_by: str, outcome: Outcome) -> None:
    """Judge the last answer that was given to each exercise, against one student's keys."""
    for name, key in assignment.keys(seeded_by).items():
        if not isinstance(key, Key):
            marks.problems.append(f"the key of {name} failed, so it is not counted ({key})")
            continue
        marks.verdicts[name] = judge(key, {})
        for record in reversed([r for r in outcome.records if r["exercise"] == name]):
            # A blank copy of an answer cell does not undo the one that was filled in.
            verdicts = judge(key, record["answers"])
            if any(verdict.status != "unattempted" for verdict in verdicts.values()):
                marks.verdicts[name], marks.given[name] = verdicts, record["answers"]
                break
    marks.problems += [f"cell {n} {why}" for n, why in sorted(outcome.failures.items())]
    if late := outcome.ran_late:
        marks.problems.append(f"cell {listing(late)} ran only after cells further down")
    marks.problems += [outcome.gave_up] if outcome.gave_up else []
