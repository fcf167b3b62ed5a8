"""F0.1, Fmax and Fx% for any arrays at age."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, Rule, Values, array, number
from fishlab._core.result import Result
from fishlab.ypr._at_age import EQUATION
from fishlab.ypr._schedule import Schedule, schedule
from fishlab.ypr._yield_curve import YIELD_MEANINGS, draw_points, root, warn_if_flat

_TARGET = Rule("between 0 and 1", lambda v: (v > 0) & (v < 1), "For F40%, give 0.4.")
# The values of F that are searched, in deaths per unfished lifetime at the most selected age.
_SEARCHED = np.append(0, np.geomspace(1e-2, 1e3, 80))


def _targets(SPR: Any, life: Schedule) -> list[float]:
    if SPR is None:
        return [0.4] if life.output else []
    if not life.output:
        raise InputError("SPR needs maturity, to tell which fish spawn. Give maturity at each age.")
    return [number("SPR", target) for target in array("SPR", SPR, _TARGET).ravel()]


def _first_fall(gap: Any, grid: Array, on_grid: Array) -> float:
    """Return the first F at which `gap` falls through zero, or infinity if it never does."""
    below = int(np.argmax(on_grid < 0))
    return root(gap, grid[below - 1], grid[below]) if below else np.inf


@estimator
def reference_points(
    *,
    selectivity: ArrayLike,
    weight: ArrayLike,
    M: ArrayLike,
    maturity: ArrayLike | None = None,
    SPR: ArrayLike | None = None,
    **options: Any,
) -> Result:
    """Find F0.1, Fmax and the F that leaves a given share of the spawning.

    The slope ``dYPR/dF`` is a tenth of its value with no fishing at F0.1. Fmax gives the
    greatest ``YPR``. At F40%, ``SPR = 0.4``.

    Parameters
    ----------
    selectivity, weight, M, maturity : array_like
        Values at age for one stock and one gear, as for `per_recruit`.
    SPR : float or sequence of float, optional
        The spawning potential ratios to aim for. The default is 0.4, if there is a `maturity`.
    **options : optional
        Any other arguments of `per_recruit`, such as `step` and `fecundity`.

    Returns
    -------
    Result
        ``F01``, ``Fmax``, and for each target a name such as ``F40``; all per year. A point that
        does not exist is infinite, with a warning.

    Notes
    -----
    Assumes what `per_recruit` does. The search ends where F at the most selected age is 1,000
    over the life expectancy of an unfished recruit, or about 1,000 M.

    References
    ----------
    DeAlteris, chapters VI and XI.

    Examples
    --------
    >>> stock = dict(selectivity=[0.5, 1, 1], weight=[1, 2, 3], maturity=[0, 0, 1], M=0.2)
    >>> points = reference_points(**stock, SPR=[0.2, 0.4])
    >>> [round(points[name], 3) for name in ("F01", "Fmax", "F20", "F40")]
    [0.282, 0.636, 0.437, 0.205]
    """
    notes = Notes()
    life = schedule(
        notes, selectivity=selectivity, weight=weight, M=M, maturity=maturity, **options
    )
    if life.shape:
        raise InputError(
            f"Reference points are for one stock and gear, but the arrays hold a stack of shape "
            f"{life.shape}. Give one value for each age."
        )
    targets = _targets(SPR, life)
    if not np.any(life.selectivity):
        raise FitError("selectivity is 0 at every age, so fishing does nothing. Check the gear.")
    unit = float(1 / (life.life_expectancy() * life.selectivity.max()))
    grid, nudge = unit * _SEARCHED, unit * 1e-20

    def curve(F: Any) -> Values:
        return life.totals(F)["YPR"]

    def slope(F: Any) -> Values:
        # An imaginary step gives the derivative with no subtraction, so to full precision.
        return curve(F + 1j * nudge).imag / nudge

    slopes, outcome = slope(grid), life.outcome(grid)
    if not slopes[0] > 0:
        raise FitError("No fish of any weight lives to be caught. Check weight, selectivity and M.")
    peaks = [
        root(slope, grid[i], grid[i + 1])
        for i in np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] <= 0))
        if outcome["YPR"][i : i + 2].max() > outcome["YPR"][-1] * (1 + 1e-9)
    ]
    points = {
        "F01": _first_fall(lambda F: slope(F) - slopes[0] / 10, grid, slopes - slopes[0] / 10),
        "Fmax": max(peaks, key=curve, default=np.inf),
    }
    meanings, end = dict(YIELD_MEANINGS), f"F = {grid[-1]:.3g}"
    if np.isinf(points["F01"]):
        notes.warn(f"There is no F01: yield is still rising steeply at {end}. Check selectivity.")
    if peaks:
        warn_if_flat(points["Fmax"], curve, notes)
    else:
        notes.warn(f"There is no Fmax: yield is at its highest at {end}, where the search ends.")

    for target in targets:
        name, wanted = f"F{100 * target:g}", target * outcome[life.potential][0]
        points[name] = _first_fall(
            lambda F, wanted=wanted: life.totals(F)[life.potential] - wanted,
            grid,
            outcome[life.potential] - wanted,
        )
        meanings[name] = f"F that leaves {100 * target:g}% of the spawning per recruit, per year"
        if np.isinf(points[name]):
            notes.warn(
                f"There is no {name}: even {end} leaves {outcome['SPR'][-1]:.0%} of the spawning, "
                "which is done by fish that the gear does not take."
            )
    return Result(
        method="Reference points per recruit",
        equation=EQUATION,
        estimates=points,
        meanings=meanings,
        notes=notes,
        draw=lambda ax: draw_points(ax, curve, points),
    )
