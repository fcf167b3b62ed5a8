"""The marks that move. Each is one path, so that a redraw is one change to the picture."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.inputs import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _columns(*values: ArrayLike) -> list[Array]:
    return list(np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, dtype=float)) for v in values)))


def _one_after_another(x: Array, y: Array) -> Array:
    """Join the columns of x and y into one list of points, with NaN between them."""
    points = np.stack([x, y], axis=-1).reshape(len(x), -1 if x.size else 0, 2)
    gaps = np.full((1, points.shape[1], 2), np.nan)
    return np.concatenate([points, gaps]).transpose(1, 0, 2).reshape(-1, 2)


@dataclass
class Mark:
    """What all marks share. The style of a mark is taken once, at the sliders' start."""

    _: KW_ONLY
    label: str | None = None
    color: str = "C1"
    alpha: float = 1.0
    zorder: float = 2.5
    ax: Axes | None = None

    # How the points are joined: "line", "dots" or "area".
    shape: ClassVar[str] = "area"

    def outline(self) -> Array:
        """Return the points of the mark in data units, shape (n, 2). NaN breaks the path."""
        raise NotImplementedError

    def path_style(self) -> dict[str, Any]:
        """Return the Matplotlib properties of its path."""
        return {"facecolor": self.color, "alpha": self.alpha, "linewidth": 0}

    def add_to_legend(self, ax: Axes) -> None:
        """Put an empty artist of the same look on the axes, for the legend to find."""
        ax.fill([], [], label=self.label, **self.path_style())


@dataclass
class Line(Mark):
    """A line through the points (x, y). NaN leaves a gap; 2-D arrays give a line per column.

    Takes ``label``, ``color``, ``alpha``, ``zorder``, ``linewidth`` and ``linestyle`` as
    Matplotlib does, and ``ax`` if the figure has several axes.
    """

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    linewidth: float = 2.0
    linestyle: str = "-"

    shape: ClassVar[str] = "line"

    def outline(self) -> Array:
        x, y = (np.asarray(values, dtype=float) for values in (self.x, self.y))
        if {x.ndim, y.ndim} == {1, 2}:
            x, y = x.reshape(len(x), -1), y.reshape(len(y), -1)
        return _one_after_another(*_columns(x, y))

    def path_style(self) -> dict[str, Any]:
        look = {"linewidth": self.linewidth, "linestyle": self.linestyle, "joinstyle": "round"}
        return {"edgecolor": self.color, "fill": False, "alpha": self.alpha, **look}

    def add_to_legend(self, ax: Axes) -> None:
        look: dict[str, Any] = {"linewidth": self.linewidth, "linestyle": self.linestyle}
        ax.plot([], [], label=self.label, color=self.color, alpha=self.alpha, **look)


@dataclass
class Points(Mark):
    """Round dots at (x, y), ``size`` points across. Other options are as for `Line`."""

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    size: float = 6.0

    shape: ClassVar[str] = "dots"

    def outline(self) -> Array:
        return np.column_stack([values.ravel() for values in _columns(self.x, self.y)])

    def path_style(self) -> dict[str, Any]:
        # A dot is a stroke of no length with a round end.
        look = {"linewidth": self.size, "capstyle": "round"}
        return {"edgecolor": self.color, "fill": False, "alpha": self.alpha, **look}

    def add_to_legend(self, ax: Axes) -> None:
        ax.plot(
            [], [], "o", label=self.label, color=self.color, alpha=self.alpha, ms=self.size, mew=0
        )


@dataclass
class Band(Mark):
    """The area between `lower` and `upper` along x. Other options are as for `Line`."""

    x: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    _: KW_ONLY
    alpha: float = 0.25
    zorder: float = 1.5

    def outline(self) -> Array:
        table = np.column_stack(_columns(self.x, self.lower, self.upper))
        below, above, gap = table[:, [0, 1]], table[:, [0, 2]], np.full((1, 2), np.nan)
        known = np.r_[False, ~np.isnan(table).any(axis=1), False]
        pieces = [np.empty((0, 2))]
        for start, end in np.flatnonzero(np.diff(known)).reshape(-1, 2).tolist():
            pieces += [below[start:end], above[start:end][::-1], gap]
        return np.concatenate(pieces)


@dataclass
class Bars(Mark):
    """Upright bars centred on x, rising from ``bottom``. Other options are as for `Line`."""

    x: ArrayLike
    height: ArrayLike
    _: KW_ONLY
    width: ArrayLike = 0.8
    bottom: ArrayLike = 0.0
    zorder: float = 1.5

    def outline(self) -> Array:
        x, height, width, bottom = _columns(self.x, self.height, self.width, self.bottom)
        left, right, top = x - width / 2, x + width / 2, bottom + height
        corners = np.array([left, left, right, right]), np.array([bottom, top, top, bottom])
        return _one_after_another(*corners)
