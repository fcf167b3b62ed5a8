"""A stock's biomass from year to year, under a history of catches."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.display import figures
from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array, number, option
from fishlab._core.plotting import DATA_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EQUATIONS = {
    "schaefer": "B(t+1) = B + r B (1 - B/K) - C",
    "fox": "B(t+1) = B + r B ln(K/B) - C",
    "pella_tomlinson": "B(t+1) = B + (r/p) B (1 - (B/K)^p) - C",
}
TITLES = {"schaefer": "Schaefer", "fox": "Fox", "pella_tomlinson": "Pella-Tomlinson"}
NEEDS_EVERY_CATCH = "The stock cannot be followed past that year. Give an estimate, or 0 if closed."
# From this r on, an unfished stock no longer settles at K, whatever the shape of its curve.
UNSTABLE_R = 2.0


def shape_of(model: str, p: Any) -> float | None:
    """Return the shape parameter of a model, or None if it is left to be estimated."""
    option("model", model, list(EQUATIONS))
    if model == "pella_tomlinson":
        return None if p is None else number("p", p, POSITIVE)
    if p is not None:
        raise InputError(f'p is fixed by model="{model}". To set it, use "pella_tomlinson".')
    return 1.0 if model == "schaefer" else 0.0


def room(x: Array, p: Any) -> Array:
    """Return the surplus per unit of biomass and of r, for a stock at a share x of K."""
    if np.ndim(p) == 0 and p in (0, 1):
        return 1 - x if p else -np.log(x)
    return -np.expm1(p * np.log(x)) / p


def advance(x: Array, catch: Any, r: Any, p: Any) -> tuple[Array, Array]:
    """Return what is left after a year, and the catch that could be taken. All are shares of K."""
    grown = np.maximum(x + r * x * room(np.where(x > 0, x, 1.0), p), 0)
    taken = np.minimum(catch, grown)
    return grown - taken, taken


def years_of(data: Columns) -> Array:
    """Return the year of each row, and of the one after: its label if a number, or its position."""
    labels = np.asarray(data.rows)
    if labels.dtype.kind not in "iuf":
        return np.arange(len(data) + 1)
    if (broken := np.diff(labels.astype(float)) != 1).any():
        at = int(np.argmax(broken))
        raise InputError(
            f"catch needs a row for every year, in order, but row {labels[at + 1]} follows row "
            f"{labels[at]}. Sort the rows and add any that are missing, or, if these labels are "
            "not years, drop them with .to_numpy()."
        )
    return np.append(labels, labels[-1] + 1)


@estimator
def project(
    catch: ArrayLike,
    *,
    r: float,
    K: float,
    B_init: float | None = None,
    model: str = "schaefer",
    p: float | None = None,
) -> Result:
    """Follow a stock through a series of yearly catches.

    ``B(t+1) = B + surplus - C``, where the surplus is ``r B (1 - B/K)`` (Schaefer),
    ``r B ln(K/B)`` (Fox) or ``(r/p) B (1 - (B/K)^p)`` (Pella and Tomlinson).

    Parameters
    ----------
    catch : array_like
        The catch wanted in each year, in order, in the unit of `K`.
    r : float
        The rate of increase, per year.
    K : float
        The carrying capacity, in any unit of weight.
    B_init : float, optional
        The biomass at the start of the first year. The default is `K`.
    model : {"schaefer", "fox", "pella_tomlinson"}
        The curve of surplus against biomass.
    p : float, optional
        The shape of Pella and Tomlinson's curve: 1 is Schaefer's, and near 0 is Fox's.

    Returns
    -------
    Result
        ``B_start``, ``taken`` and ``B_end`` for each year. If the stock cannot supply a catch,
        the fleet takes what there is, the biomass is 0 from then on, and a warning names the year.

    Notes
    -----
    Assumes that each year's surplus depends only on the biomass at its start, with no chance.

    References
    ----------
    DeAlteris, chapter IX, example 1.

    Examples
    --------
    >>> project([100, 100], r=0.4, K=1000)["B_end"].round()
    array([900., 836.])
    """
    shape = shape_of(model, p)
    if shape is None:
        raise InputError('model="pella_tomlinson" needs its shape. Give p, such as p=0.5.')
    data = columns(catch=(catch, NON_NEGATIVE))
    data.refuse_missing(NEEDS_EVERY_CATCH)
    data.need(1)
    years = years_of(data)
    r, K = number("r", r, POSITIVE), number("K", K, POSITIVE)
    x, taken = np.empty(len(years)), np.empty(len(data))
    x[0] = 1 if B_init is None else number("B_init", B_init, POSITIVE) / K
    for t, wanted in enumerate(data["catch"] / K):
        x[t + 1], taken[t] = advance(x[t], wanted, r, shape)

    notes = Notes()
    if r >= UNSTABLE_R:
        notes.warn(f"r is {r:g}. From 2 on, a stock stepped by whole years never settles at K.")
    if x[-1] == 0:
        last = int(np.argmax(x[1:] == 0))
        label = f" ({data.place(np.arange(len(data)) == last)})" if data.labelled else ""
        notes.warn(
            f"The stock collapses in year {last + 1} of {len(data)}{label}: the catch is "
            f"{figures(data['catch'][last])}, and there is only {figures(K * taken[last])} to take."
        )

    def draw(ax: Axes) -> None:
        ax.bar(years[:-1] + 0.5, K * taken, color=GUIDE_COLOUR, alpha=0.5, label="Catch")
        ax.plot(years, K * x, color=DATA_COLOUR, label="Biomass")
        ax.set(xlabel="Year", ylabel="Biomass and catch", ylim=(0, None))
        ax.locator_params(axis="x", integer=True)
        ax.legend()

    found = {"B_start": x[:-1], "taken": taken, "B_end": x[1:]}
    return Result(
        method=f"Projection of the {TITLES[model]} model",
        equation=EQUATIONS[model],
        estimates={name: data.label(K * values) for name, values in found.items()},
        meanings={
            "B_start": "biomass at the start of the year",
            "taken": "catch",
            "B_end": "biomass at its end",
        },
        notes=notes,
        draw=draw,
    )
