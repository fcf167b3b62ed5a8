"""The gradebook, a page for each student, and a summary. Students' text stays text in all three."""

import csv
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from html import escape
from io import StringIO
from pathlib import Path
from typing import Any

from fishlab._core.display import figures
from fishlab.course.feedback import SIGNS
from fishlab.course.folders import safe_name, set_aside
from fishlab.course.grading.marks import Marks

_OURS = '<meta name="generator" content="fishlab grade">'
_PAGE = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">{_OURS}
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1"><title>{{title}}</title>
<style>{{style}}</style></head><body><h1>{{title}}</h1>{{body}}</body></html>
"""
_STYLE = """:root{color-scheme:light dark}
body{font:16px/1.5 system-ui,sans-serif;max-width:52em;margin:2em auto;padding:0 1em;
overflow-wrap:anywhere}
table{border-collapse:collapse;width:100%;overflow-wrap:normal}
th,td{text-align:left;vertical-align:top;padding:.3em .6em;border-bottom:1px solid #8884}
td:not(:last-child){white-space:nowrap}td:last-child{overflow-wrap:anywhere}
blockquote{white-space:pre-wrap;margin:.5em 0;padding:.2em 1em;border-left:4px solid #0072B2}"""
_MOST_PROBLEMS, _MOST_SLIPS = 12, 10


def _figure(value: float) -> str:
    return f"{round(value, 2):g}"


def _problems(marks: Marks) -> list[str]:
    hidden = len(marks.problems) - _MOST_PROBLEMS
    return marks.problems[:_MOST_PROBLEMS] + [f"and {hidden} more"] * (hidden > 0)


def _as_text(cell: str) -> str:
    """Stop a spreadsheet from running a cell as a formula, wherever it thinks that cells begin."""
    cell = " ".join(cell.split())
    for sign in "=+-@":
        cell = cell.replace(f";{sign}", f";'{sign}")
    return f"'{cell}" if cell.startswith(tuple("=+-@")) else cell


def gradebook(rows: Sequence[Marks]) -> bytes:
    """Return the CSV, with a row for each student and notebook."""
    by_notebook = sorted(rows, key=lambda marks: marks.notebook)
    exercises = list(dict.fromkeys(name for marks in by_notebook for name in marks.verdicts))
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow(
        ["student", "notebook", "score", "max_score", "problem", *map(_as_text, exercises)]
    )
    for marks in rows:
        points = marks.points
        writer.writerow(
            [
                _as_text(marks.student),
                _as_text(marks.notebook),
                _figure(marks.score),
                len(points),
                _as_text("; ".join(_problems(marks))),
                *(_figure(points[name]) if name in points else "" for name in exercises),
            ]
        )
    # Excel needs the mark to read accents, and other programs are happier without it.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig", "replace")


def _tag(name: str, text: Any) -> str:
    return f"<{name}>{escape(str(text))}</{name}>"


def _table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Return a table. A cell that is a list has a line for each item."""

    def cell(content: Any) -> str:
        lines = content if isinstance(content, list) else [content]
        return f"<td>{''.join(_tag('div', line) for line in lines)}</td>"

    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f"<table><tr>{''.join(_tag('th', h) for h in headings)}</tr>{body}</table>"


def _page(title: str, parts: Iterable[str]) -> bytes:
    return _PAGE.format(title=escape(title), style=_STYLE, body="\n".join(parts)).encode(
        errors="replace"
    )


def _parts(marks: Marks, exercise: str) -> list[str]:
    lines = []
    for part, verdict in marks.verdicts[exercise].items():
        given = marks.given.get(exercise, {}).get(part)
        given = figures(given) if isinstance(given, float) else given
        shown = f" = {given[:30]}" if isinstance(given, str) else ""
        reply = "Not attempted." if verdict.status == "unattempted" else verdict.reply
        lines.append(f"{SIGNS[verdict.status]} {part}{shown}{f'. {reply}' if reply else ''}")
    return lines


def student_page(student: str, rows: Sequence[Marks]) -> bytes:
    """Return one student's feedback on all that they handed in."""
    parts = []
    for marks in rows:
        parts.append(_tag("h2", f"{marks.notebook}: {_figure(marks.score)} of {len(marks.points)}"))
        if marks.problems:
            parts.append(f"<ul>{''.join(_tag('li', problem) for problem in _problems(marks))}</ul>")
        if marks.verdicts:
            found = [
                (name, _figure(points), _parts(marks, name))
                for name, points in marks.points.items()
            ]
            parts.append(_table(["Exercise", "Points", "Answers"], found))
        for question, words in marks.written.items():
            parts += [
                _tag("h3", f"Written answer: {question.title}"),
                _tag("blockquote", words or "(none)"),
            ]
        if marks.written:
            parts.append(
                _tag("p", "Written answers are marked by hand, and are not in this score.")
            )
    return _page(f"Feedback for {student}", parts)


def summary_page(rows: Sequence[Marks]) -> bytes:
    """Return how the class did on each exercise, its commonest slips, and its written answers."""
    parts = []
    for notebook in sorted({marks.notebook for marks in rows if marks.verdicts}):
        class_ = [marks for marks in rows if marks.notebook == notebook and marks.given]
        parts.append(_tag("h2", f"{notebook}: {len(class_)} with answers"))
        if not class_:
            continue
        slips = Counter(
            (name, part, verdict.reply)
            for marks in class_
            for name, verdicts in marks.verdicts.items()
            for part, verdict in verdicts.items()
            if verdict.slip
        )
        found = [
            (count, f"{name}, {part}", reply)
            for (name, part, reply), count in slips.most_common(_MOST_SLIPS)
        ]
        parts.append(_tag("h3", "The commonest slips"))
        parts.append(
            _table(["Students", "Where", "Slip"], found)
            if found
            else _tag("p", "None that the keys know.")
        )
        by_exercise = []
        for name in class_[0].verdicts:
            points = [marks.points.get(name, 0) for marks in class_]
            tried = sum(name in marks.given for marks in class_)
            by_exercise.append((name, tried, points.count(1), f"{sum(points) / len(points):.0%}"))
        parts += [
            _tag("h3", "By exercise"),
            _table(["Exercise", "Tried", "All right", "Mean"], by_exercise),
        ]
    for notebook, question in dict.fromkeys((m.notebook, q) for m in rows for q in m.written):
        parts.append(_tag("h2", f"To mark by hand: {notebook}, {question.title}"))
        for marks in rows:
            if marks.notebook == notebook and question in marks.written:
                parts += [
                    _tag("h3", marks.student),
                    _tag("blockquote", marks.written[question] or "(none)"),
                ]
    return _page("Class summary", parts)


def places(out: Path) -> tuple[Path, Path]:
    """Return the folder of students' pages and the class summary that go with a gradebook."""
    return out.with_name(f"{out.stem}-feedback"), out.with_name(f"{out.stem}-summary.html")


def _write(path: Path, content: bytes, say: Callable[[str], None]) -> None:
    if path.exists():
        before = path.read_bytes()
        # An old gradebook may have marks that were added by hand.
        if before != content and _OURS.encode() not in before:
            say(f"The earlier {path.name} is kept as {set_aside(path).name}.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def write_reports(rows: Sequence[Marks], out: Path, say: Callable[[str], None]) -> None:
    """Write the gradebook, and its pages beside it."""
    folder, summary = places(out)
    _write(out, gradebook(rows), say)
    _write(summary, summary_page(rows), say)
    used: Counter[str] = Counter()
    for student in dict.fromkeys(marks.student for marks in rows):
        name = safe_name(student)
        used[name.casefold()] += 1
        name += f" ({used[name.casefold()]})" * (used[name.casefold()] > 1)
        own = [marks for marks in rows if marks.student == student]
        _write(folder / f"{name}.html", student_page(student, own), say)
