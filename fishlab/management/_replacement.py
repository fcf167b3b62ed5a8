"""Reference points that are read from a plot of recruits against stock."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab import recruitment
from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array, number
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result
from fishlab.management._life_cycle import one_curve, one_life
from fishlab.recruitment._curves import EQUATIONS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_QUANTILES = {"Flow": 0.1, "Fmed": 0.5, "Fhigh": 0.9}


@estimator
def replacement_points(stock: ArrayLike, recruits: ArrayLike, **life: Any) -> Result:
    """Find the F at which nine broods in ten, half, or one in ten would replace their parents.

    Fmed solves ``1 / SSBPR(F) = median(R / S)``. Flow and Fhigh use the 10th and 90th
    percentiles, interpolated as by ``np.quantile``.

    Parameters
    ----------
    stock : array_like
        Each year's spawning stock, in the unit of recruits times `weight`.
    recruits : array_like
        The recruits born of it, counted at the first age of the life history.
    **life : array_like
        `selectivity`, `weight`, `M`, `maturity` and any options, as for `ypr.per_recruit`.

    Returns
    -------
    Result
        ``Flow``, ``Fmed`` and ``Fhigh``, per year. With a warning, a point is 0 if its broods
        would not replace their parents even unfished, and infinite if they would at any F.
        Use ``bootstrap`` for intervals.

    Notes
    -----
    Assumes no curve, but only that the future is like the years given. Fmed therefore tends to
    return the F of those years, whether that was light or ruinous.

    References
    ----------
    DeAlteris, chapter XI.

    Examples
    --------
    >>> life = dict(selectivity=[0, 0.5, 1], weight=[1, 2, 3], maturity=[0, 0, 1], M=0.2)
    >>> points = replacement_points([50, 40, 80, 60, 30], [9, 14, 12, 13, 8], **life)
    >>> round(points["Fmed"], 2)
    0.28
    """
    notes = Notes()
    data = columns(stock=(stock, NON_NEGATIVE), recruits=(recruits, NON_NEGATIVE))
    data = data.without_missing(notes)
    if (empty := data["stock"] == 0).any():
        notes.warn(f"Left out {data.place(empty)}: a stock of 0 has no recruits per spawner.")
    data = data.where(~empty)
    data.need(3)
    fish, ratios = one_life(notes, life), data["recruits"] / data["stock"]
    slopes = dict(zip(_QUANTILES, np.quantile(ratios, [*_QUANTILES.values()])))
    points = {name: fish.leaving(1 / slope) if slope else 0.0 for name, slope in slopes.items()}
    for name, F in points.items():
        if F == 0:
            notes.warn(
                f"{name} is 0: broods of {slopes[name]:.3g} recruits per unit of stock would not "
                "replace their parents even without fishing. Check the units, and the age of the "
                "recruits."
            )
        elif np.isinf(F):
            notes.warn(
                f"There is no {name}: broods of {slopes[name]:.3g} recruits per unit of stock "
                "would replace their parents at any F. Check the units, and selectivity."
            )

    def refit(rng: np.random.Generator, m: int) -> Array:
        drawn = np.quantile(rng.choice(ratios, (m, len(ratios))), [*_QUANTILES.values()], axis=1)
        grid = fish.most * np.append(0, np.geomspace(1e-6, 1, 1000))
        return np.interp(drawn.T, 1 / fish.spawning(grid), grid, right=np.inf)

    def draw(ax: Axes) -> None:
        reach, top = 1.05 * data["stock"].max(), 1.1 * data["recruits"].max() or 1
        ax.plot(data["stock"], data["recruits"], "o", color=DATA_COLOUR, alpha=0.6, mew=0)
        for (name, F), style in zip(points.items(), [":", "-", "--"]):
            label = f"{name} = {F:.2f}"
            ax.plot([0, reach], [0, reach * slopes[name]], style, color=FIT_COLOUR, label=label)
        ax.set(xlabel="Stock", ylabel="Recruits", xlim=(0, reach), ylim=(0, top))
        ax.legend()

    return Result(
        method="Reference points from the recruits per spawner",
        equation="1 / SSBPR(F) = a percentile of R / S",
        estimates=points,
        meanings={
            name: f"F at which {1 - share:.0%} of broods replace their parents, per year"
            for name, share in _QUANTILES.items()
        },
        notes=notes,
        n=len(data),
        draw=draw,
        resampling=Resampling("the years", refit, lambda *F: dict(zip(points, F)), len(data)),
    )


def greatest_surplus(model: str, gain: float, c: float) -> tuple[float, float]:
    """Return b S where a curve's slope is 1, and the share of the offspring that must spawn."""
    if model == "ricker":
        from scipy.special import lambertw

        crowding = 1 - lambertw(np.e / gain).real
        return crowding, np.exp(crowding) / gain
    # A slope of 1 is a quadratic in (b S)^c. Each form of its root avoids a subtraction.
    half = 1 + gain * (c - 1) / 2
    radical = np.sqrt(half**2 + gain - 1)
    power = (gain - 1) / (radical + half) if half > 0 else radical - half
    return power ** (1 / c), (1 + power) / gain


@estimator
def surplus_reproduction(
    *,
    model: str,
    a: float,
    b: float,
    c: float | None = None,
    environment: float = 1,
    SSBPR0: float = 1,
) -> Result:
    """Find the stock whose offspring most exceed it: the greatest ``SSBPR0 R(S) - S``.

    Parameters
    ----------
    model, a, b, c, environment : str and float
        One stock-recruit curve, as for `recruitment.equilibrium`.
    SSBPR0 : float, default 1
        The stock that one recruit makes if it is not caught. It is 1 for salmon, where recruits
        and spawners are both numbers of adults.

    Returns
    -------
    Result
        ``MSR``, the maximum surplus reproduction, and ``S_MSR``, the stock that gives it, both in
        the unit of the stock; ``u_MSR``, the share of the offspring that is surplus; ``S0``,
        the stock that just replaces itself; and ``u_crash``, the least share whose removal wipes
        the stock out.

    Notes
    -----
    Assumes that fish are caught just before they spawn, once, so that the surplus is the
    sustainable catch. For fish that grow and spawn over many years, use `msy`.

    References
    ----------
    DeAlteris, chapter XI; Ricker (1975), sections 11.6.5 and 11.7.

    Examples
    --------
    >>> best = surplus_reproduction(model="beverton_holt", a=4, b=0.01)
    >>> best["S_MSR"], best["MSR"], best["u_MSR"]
    (100.0, 100.0, 0.5)
    """
    curve, each = one_curve(model, a, b, c, environment), number("SSBPR0", SSBPR0, POSITIVE)
    curve.need_viable(each)
    gain = curve.a * each
    crowding, escaping = greatest_surplus(model, gain, curve.c)
    best, S0 = crowding / curve.b, curve.settled(each)

    def draw(ax: Axes) -> None:
        S = np.linspace(0, 1.15 * S0, 200)
        shape = [curve.c] if model == "shepherd" else []
        offspring = getattr(recruitment, model)(S, gain, curve.b, *shape)
        ax.plot(S, offspring, color=DATA_COLOUR, label="Offspring")
        ax.plot(S, S, "--", color=GUIDE_COLOUR, label="Replacement")
        ax.plot([best] * 2, [best, best / escaping], color=FIT_COLOUR, label="Greatest surplus")
        ax.set(xlabel="Stock", ylabel="Offspring, as stock", xlim=(0, None), ylim=(0, None))
        ax.legend(loc="lower right")

    return Result(
        method="Maximum surplus reproduction",
        equation=f"surplus = SSBPR0 R - S, where {EQUATIONS[model]}",
        estimates={
            "MSR": best / escaping - best,
            "S_MSR": best,
            "u_MSR": 1 - escaping,
            "S0": S0,
            "u_crash": 1 - 1 / gain,
        },
        meanings={
            "MSR": "greatest surplus, per generation",
            "S_MSR": "stock that gives it",
            "u_MSR": "share of the offspring that is surplus",
            "S0": "stock that just replaces itself",
            "u_crash": "least share at which the stock dies out",
        },
        draw=draw,
    )
