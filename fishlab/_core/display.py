"""A result as a data frame, as plain text and as HTML."""

from __future__ import annotations

from html import escape
from itertools import product
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from fishlab._core.inputs import listing

if TYPE_CHECKING:
    import pandas as pd

    from fishlab._core.result import Result

# Rows of text, the first being the header.
Table: TypeAlias = list[list[str]]

_MOST_ROWS = 40


def figures(value: float) -> str:
    """Write a number to four significant figures, in full where that is easier to read."""
    if np.isnan(value):
        return "-"
    if 1e3 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:.4g}"


def _labels(estimate: Any) -> list[list[str]]:
    """Return the labels along each axis of an estimate."""
    along = getattr(estimate, "axes", None) or [range(size) for size in np.shape(estimate)]
    return [[f"{x:g}" if isinstance(x, float) else str(x) for x in axis] for axis in along]


def number_names(result: Result) -> list[str]:
    """Name every number of a result; those of an array get names such as ``N[1990]``."""
    return [
        f"{name}[{', '.join(place)}]" if place else name
        for name, estimate in result.items()
        for place in product(*_labels(estimate))
    ]


def frame(result: Result, level: float) -> pd.DataFrame:
    """Return one row per number."""
    import pandas as pd

    names, blocks = number_names(result), []
    for name, estimate in result.items():
        limits = result.ci(name, level) if name in result.intervals else (np.nan, np.nan)
        parts = np.broadcast_arrays(estimate, result.se.get(name, np.nan), *limits)
        blocks.append(np.column_stack([part.ravel() for part in parts]))
    return pd.DataFrame(
        np.vstack(blocks), index=names, columns=["estimate", "se", "lower", "upper"]
    )


def _scalar_table(result: Result, names: list[str]) -> Table:
    rows = [["", "estimate", "SE", "95% interval", "meaning"]]
    for name in names:
        se = figures(result.se[name]) if name in result.se else ""
        limits = " to ".join(map(figures, result.ci(name))) if name in result.intervals else ""
        rows.append([name, figures(result[name]), se, limits, result.meanings.get(name, "")])
    filled = [i for i in range(len(rows[0])) if any(row[i] for row in rows[1:])]
    return [[row[i] for i in filled] for row in rows]


def _array_table(estimate: Any, headings: list[str], values: Any) -> Table:
    corner = getattr(getattr(estimate, "index", None), "name", None) or ""
    rows = [[label, *map(figures, row)] for label, row in zip(_labels(estimate)[0], values)]
    if len(rows) > _MOST_ROWS:
        rows[_MOST_ROWS - 6 : -5] = [["..."] * len(rows[0])]
    return [[str(corner), *headings], *rows]


def _tables(result: Result) -> list[tuple[str, Table]]:
    """Lay out single numbers in one table, columns side by side, and each matrix alone."""
    groups: dict[Any, list[str]] = {}
    for name, estimate in result.items():
        shared = tuple(map(tuple, _labels(estimate))) if np.ndim(estimate) < 2 else name
        groups.setdefault(shared, []).append(name)

    tables = []
    for names in groups.values():
        first = result[names[0]]
        caption = "; ".join(f"{n}: {result.meanings[n]}" for n in names if n in result.meanings)
        if np.ndim(first) == 0:
            tables.append(("", _scalar_table(result, names)))
        elif np.ndim(first) == 1:
            columns = {}
            for name in names:
                columns[name] = result[name]
                if name in result.se:
                    columns[f"{name} SE"] = result.se[name]
                if name in result.intervals:
                    columns[f"{name} lower"], columns[f"{name} upper"] = result.ci(name)
            values = np.column_stack(list(columns.values()))
            tables.append((caption, _array_table(first, list(columns), values)))
        else:
            headings = [", ".join(place) for place in product(*_labels(first)[1:])]
            values = np.reshape(np.asarray(first), (len(first), -1))
            tables.append((caption or names[0], _array_table(first, headings, values)))
    return tables


def _summary(result: Result, footer: list[str]) -> str:
    kinds: dict[str, list[str]] = {}
    for name, interval in result.intervals.items():
        kinds.setdefault(interval.kind, []).append(name)
    named = [kind if len(kinds) == 1 else f"{kind} ({listing(n)})" for kind, n in kinds.items()]
    sentences = [", ".join(footer), f"Intervals: {'; '.join(named)}" if named else ""]
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def as_text(result: Result, footer: list[str]) -> str:
    """Write a result for a terminal."""
    lines = [result.method, result.equation]
    for caption, table in _tables(result):
        widths = [max(map(len, column)) for column in zip(*table)]
        sides = ["<" if i == 0 or head == "meaning" else ">" for i, head in enumerate(table[0])]
        lines += ["", caption] if caption else [""]
        for row in table:
            cells = (f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths))
            lines.append("  ".join(cells).rstrip())
    lines += ["", _summary(result, footer), *(f"Note: {note}" for note in result.notes)]
    return "\n".join(lines).rstrip()


def _html_table(caption: str, table: Table) -> str:
    sides = ["left" if i == 0 or head == "meaning" else "right" for i, head in enumerate(table[0])]

    def row(cells: list[str], tag: str) -> str:
        style = "white-space:nowrap;padding:.25em .6em;text-align:"
        parts = (f'<{tag} style="{style}{s}">{escape(c)}</{tag}>' for c, s in zip(cells, sides))
        return f"<tr>{''.join(parts)}</tr>"

    body = "".join(row(cells, "td") for cells in table[1:])
    return (
        f'<div>{escape(caption)}</div><div style="overflow-x:auto" tabindex="0">'
        '<table class="dataframe" style="margin:.4em 0;width:auto;table-layout:auto">'
        f"<thead>{row(table[0], 'th')}</thead><tbody>{body}</tbody></table></div>"
    )


def as_html(result: Result, footer: list[str]) -> str:
    """Write a result for Jupyter and the site."""
    note_style = "border-left:3px solid #E69F00;padding-left:.6em;margin-top:.4em"
    return "".join(
        [
            # The two classes keep MathJax from reading a user's dollar signs as mathematics.
            '<div class="fishlab-result tex2jax_ignore mathjax_ignore">',
            f"<div><strong>{escape(result.method)}</strong></div>",
            f"<div>{escape(result.equation)}</div>",
            *(_html_table(caption, table) for caption, table in _tables(result)),
            f'<div style="font-size:.9em">{escape(_summary(result, footer))}</div>',
            *(f'<div style="{note_style}">Note: {escape(note)}</div>' for note in result.notes),
            "</div>",
        ]
    )
