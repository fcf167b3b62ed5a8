"""What the two models share: the words, rules and picture of a yield curve."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.errors import Notes
from fishlab._core.inputs import Array, Values
from fishlab._core.plotting import DATA_COLOUR

if TYPE_CHECKING:
    from matplotlib.axes import Axes

F_LABEL = "Fishing mortality, F (per year)"
YIELD_MEANINGS = {
    "F01": "F at which the slope of yield is a tenth of its first slope, per year",
    "Fmax": "F of the greatest yield per recruit, per year",
}


def root(gap: Callable[[Any], Any], lower: float, upper: float) -> float:
    """Find where `gap` changes sign, to the same relative precision on any scale."""
    from scipy.optimize import brentq

    return float(brentq(gap, lower, upper, xtol=1e-300, rtol=1e-12, maxiter=500))


def warn_if_flat(Fmax: float, curve: Callable[[Array], Values], notes: Notes) -> None:
    """Warn of a peak that is too flat to mean anything."""
    peak, beyond = curve(np.array([Fmax, 2 * Fmax]))
    if beyond > 0.99 * peak:
        notes.warn(
            "Fmax is poorly defined: twice as much fishing changes the yield by under 1%. "
            "Use F01, or a reference point for spawning."
        )


def draw_points(ax: Axes, curve: Callable[[Array], Values], points: Mapping[str, float]) -> None:
    """Draw a yield curve, and mark on it the reference points that exist."""
    found = {name: F for name, F in points.items() if np.isfinite(F)}
    reach = max(found.values(), default=1.0) * (1.5 if "Fmax" in found else 3)
    grid = np.linspace(0, reach, 300)
    ax.plot(grid, curve(grid), color=DATA_COLOUR)
    for i, (name, F) in enumerate(found.items()):
        marker, label = "os^vDP*X"[i % 8], f"{name} = {F:.3g}"
        ax.plot(F, curve(np.array(F)), marker, color=f"C{1 + i % 6}", ms=7, label=label)
    ax.set(xlabel=F_LABEL, ylabel="Yield per recruit", xlim=(0, reach), ylim=(0, None))
    if found:
        ax.legend(loc="lower right")
