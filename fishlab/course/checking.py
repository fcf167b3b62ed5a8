"""What a student calls: check, hint and progress. None of them raises."""

from typing import Any

from fishlab._core.inputs import listing
from fishlab.course.answers import Status, Verdict
from fishlab.course.feedback import Feedback, Hint, Progress, Receipt
from fishlab.course.keys import EXERCISES, Exercise, Key
from fishlab.course.recording import RECORDER


class _Unavailable(Exception):
    """There is no key to check against. The message is for the student."""


def _find(name: Any) -> tuple[Exercise, Key]:
    if RECORDER.answered:
        names = listing((f'"{known}"' for known in RECORDER.answered), most=20)
        raise _Unavailable(f"This copy has no keys or hints. It records answers to {names}.")
    if not EXERCISES:
        raise _Unavailable("No keys are loaded. Run the cells at the top of this notebook first.")
    if not isinstance(name, str) or name not in EXERCISES:
        names = listing((f'"{known}"' for known in EXERCISES), most=20)
        raise _Unavailable(f"Name an exercise first, in quotes. This notebook has {names}.")
    try:
        return EXERCISES[name], EXERCISES[name].key
    except Exception as error:
        raise _Unavailable(
            f"The key of {name} failed, which is not your doing. {type(error).__name__}: {error}"
        ) from error


def _judge(key: Key, part: str, given: Any) -> Verdict:
    try:
        return key.answers[part].judge(given)
    except Exception:
        return Verdict("incorrect", f"An answer of type {type(given).__name__} cannot be checked.")


def _overall(verdicts: dict[str, Verdict]) -> Status:
    found = {verdict.status for verdict in verdicts.values()}
    return found.pop() if len(found) == 1 else "incorrect"


def check(exercise: Any = None, /, *unnamed: Any, **answers: Any) -> Feedback:
    """Say whether the answers to an exercise are right and, if not, what may have gone wrong.

    Parameters
    ----------
    exercise : str
        The name of the exercise, such as ``"growth-1"``.
    **answers
        Each answer under the name that the question gives it.

    Returns
    -------
    Feedback
        It shows itself. Its ``status`` is ``"correct"``, ``"incorrect"`` or ``"unattempted"``;
        an exercise that is only partly done is ``"incorrect"``. In a graded copy, which has no
        keys, any answer is ``"recorded"``.

    Examples
    --------
    >>> from fishlab.course import Key, Number, key
    >>> @key("half-1")
    ... def _():
    ...     return Key(Z=Number(0.693), hints=["Take a logarithm."])
    >>> check("half-1", Z=0.5).status, check("half-1", Z=0.69).status
    ('incorrect', 'correct')
    """
    if isinstance(exercise, str) and exercise in RECORDER.answered:
        RECORDER.record(exercise, unnamed, answers)
        status: Status = "recorded" if RECORDER.answered[exercise] else "unattempted"
        return Receipt(exercise, status, given=answers)
    try:
        record, key = _find(exercise)
    except _Unavailable as reason:
        return Feedback("check", "unattempted", message=str(reason))

    if len(unnamed) == len(key.answers) == 1 and not answers:
        answers, unnamed = dict(zip(key.answers, unnamed)), ()
    verdicts = {part: _judge(key, part, answers.get(part)) for part in key.answers}
    record.status, message = _overall(verdicts), ""
    if unnamed or answers.keys() - key.answers.keys():
        form = ", ".join(f"{part}=..." for part in key.answers)
        message = f'Give each answer under its own name: check("{exercise}", {form})'
    return Feedback(exercise, record.status, verdicts, answers, message, key)


def hint(exercise: Any = None) -> Hint:
    """Show the next hint for an exercise, under those already seen. The first is only a nudge.

    Examples
    --------
    >>> from fishlab.course import Key, Number, key
    >>> @key("half-1")
    ... def _():
    ...     return Key(Z=Number(0.693), hints=["Take a logarithm."])
    >>> hint("half-1")
    Hint 1 of 1. Take a logarithm.
    """
    try:
        record, key = _find(exercise)
    except _Unavailable as reason:
        return Hint([], total=0, message=str(reason))
    record.hints_seen = min(record.hints_seen + 1, len(key.hints))
    return Hint(key.hints[: record.hints_seen], total=len(key.hints))


def progress() -> Progress:
    """Show how each exercise of this notebook stood when it was last checked.

    Returns
    -------
    Progress
        Its ``statuses`` are by exercise, and ``complete`` says whether all are correct.

    Examples
    --------
    >>> from fishlab.course import Key, Number, key
    >>> @key("half-1")
    ... def _():
    ...     return Key(Z=Number(0.693), hints=["Take a logarithm."])
    >>> _ = check("half-1", Z=0.69)
    >>> progress().statuses["half-1"]
    'correct'
    """
    if RECORDER.answered:
        answered = RECORDER.answered.items()
        return Progress(
            {name: "recorded" if done else "unattempted" for name, done in answered}, "answered"
        )
    return Progress({name: record.status for name, record in EXERCISES.items()})
