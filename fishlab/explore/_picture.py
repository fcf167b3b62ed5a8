"""Matplotlib draws the figure once; after that, a mark is only a string of SVG path data."""

from __future__ import annotations

import re
from functools import cached_property
from html import escape
from io import BytesIO
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import numpy as np

from fishlab._core.inputs import Array
from fishlab.explore._marks import Mark

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.path import Path

# Positions are whole fifths of a point: finer than a pixel, and short to write.
_STEPS_PER_POINT = 5
# Points further out than this many figure widths are pulled in. They are clipped anyway.
_FAR = 200


class Picture:
    """A figure whose layout and axes are fixed, with one path for each mark."""

    def __init__(self, figure: Figure, marks: list[Mark]) -> None:
        import matplotlib.pyplot as plt
        from matplotlib.patches import PathPatch

        # Closed, so that the notebook does not also show it as an ordinary figure.
        plt.close(figure)
        self.figure = figure
        self.size = figure.get_size_inches() * 72
        self.shapes = [mark.shape for mark in marks]
        homes = [mark.ax or figure.axes[0] for mark in marks]
        for mark, ax in zip(marks, homes):
            points = mark.outline()
            ax.update_datalim(points[np.isfinite(points).all(axis=1)])
            ax.autoscale_view()
            if mark.label:
                mark.add_to_legend(ax)
        self._fix_layout()

        to_figure = figure.transFigure.inverted()
        self.transforms: list[Any] = [(ax.transData + to_figure).frozen() for ax in homes]
        for i, (mark, ax) in enumerate(zip(marks, homes)):
            path = self._still_path(self._runs(i, mark), mark.shape)
            placing = {"transform": figure.transFigure, "zorder": mark.zorder, "snap": False}
            ax.add_artist(PathPatch(path, gid=f"mark-{i}", **placing, **mark.path_style()))

    def _fix_layout(self) -> None:
        """Put one legend above the axes, where no mark can run under it, and freeze the rest."""
        figure = self.figure
        figure.set_layout_engine("constrained")
        entries: dict[str, Any] = {}
        for ax in figure.axes:
            handles, labels = ax.get_legend_handles_labels()
            entries.update(zip(labels, handles))
        for columns in range(len(entries), 0, -1):
            legend = figure.legend(
                entries.values(),
                entries,
                loc="outside upper center",
                ncols=columns,
                columnspacing=1.2,
            )
            for text in legend.get_texts():
                # A label may be a user's column name, so only one that is all formula is read so.
                text.set_parse_math(bool(re.fullmatch(r"\$[^$]+\$", text.get_text())))
            if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
                break
            legend.remove()
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        for ax in figure.axes:
            ax.set_autoscale_on(False)

    def _runs(self, i: int, mark: Mark) -> list[Array]:
        """Return the unbroken stretches of a mark, in whole steps from the top left corner."""
        points = mark.outline()
        if np.isinf(points).any():
            raise ValueError(f"mark {i + 1} has an infinite coordinate")
        known = ~np.isnan(points).any(axis=1)
        if not known.any():
            return []
        with np.errstate(all="ignore"):
            x, y = np.clip(self.transforms[i].transform(points[known]), -_FAR, _FAR).T
        steps = np.rint(np.column_stack([x, 1 - y]) * self.size * _STEPS_PER_POINT).astype(int)
        if mark.shape == "dots":
            return [steps]
        return np.split(steps, np.flatnonzero(np.diff(np.flatnonzero(known)) > 1) + 1)

    def _still_path(self, runs: list[Array], shape: str) -> Path:
        from matplotlib.path import Path

        # An empty mark still needs its element: a speck in the corner, outside the axes.
        runs = runs or [np.array([[1, 1], [2, 2]])]
        if shape == "dots":
            runs = [np.array([dot, dot + (0.05, 0)]) for dot in runs[0]]
        scale = self.size * _STEPS_PER_POINT * (1, -1)
        path = Path.make_compound_path(*(Path(run / scale + (0, 1)) for run in runs))
        path.should_simplify = False
        return path

    def path_data(self, i: int, mark: Mark) -> str:
        """Return the ``d`` attribute that moves mark number i to a new place."""
        parts = []
        for run in self._runs(i, mark):
            moves = (np.concatenate([run[:1], run[1:] - run[:-1]]) / _STEPS_PER_POINT).tolist()
            first, *rest = [f"{dx:g} {dy:g}" for dx, dy in moves]
            if mark.shape == "dots":
                parts.append(f"M{'h0m'.join([first, *rest])}h0")
            elif rest:
                parts.append(f"M{first}l{' '.join(rest)}{'z' if mark.shape == 'area' else ''}")
        return "".join(parts)

    def _saved(self, kind: str) -> bytes:
        import matplotlib

        stream = BytesIO()
        with matplotlib.rc_context({"savefig.bbox": "standard", "svg.fonttype": "path"}):
            self.figure.savefig(stream, format=kind, facecolor="white", dpi=self.figure.dpi)
        return stream.getvalue()

    @cached_property
    def png(self) -> bytes:
        """The figure with its sliders at their start."""
        return self._saved("png")

    def svg(self, alt: str) -> str:
        """Return the figure as an element that can sit in a page beside others like it."""
        text = self._saved("svg").decode()
        text = re.sub(r"<!--.*?-->|<(metadata|style)\b.*?</\1>", "", text, flags=re.S)
        body = text[text.index(">", text.index("<svg")) + 1 :]
        body = re.sub(r'<g id="mark-(\d+)"', r'<g data-mark="\1"', body)
        body = re.sub(r'<g id="[a-z0-9.]+(_\d+)?">', "<g>", body)
        body = re.sub(r'( id="|href="#|url\(#)', rf"\1f{uuid4().hex[:6]}-", body)
        width, height = self.size
        return (
            f'<svg viewBox="0 0 {width:g} {height:g}" role="img" aria-label="{escape(alt)}">'
            + re.sub(r"\s+", " ", body).replace("> <", "><")
        )
