"""Profit on a curve of sustainable yield against effort."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import POSITIVE, Rule, number, option
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EQUATIONS = {"schaefer": "Y = MSY x (2 - x)", "fox": "Y = MSY x exp(1 - x)"}
_ABOVE_ZERO = Rule(POSITIVE.must_be, POSITIVE.holds, "Correct that value.")


@estimator
def economic_yield(
    *, MSY: float, f_MSY: float, price: float, cost: float, model: str = "schaefer"
) -> Result:
    """Find the effort that makes the most profit, and the effort at which none is left.

    Profit is ``price Y - cost f``. With ``x = f / f_MSY``, Schaefer's yield is
    ``Y = MSY x (2 - x)`` and Fox's is ``Y = MSY x exp(1 - x)``.

    Parameters
    ----------
    MSY, f_MSY : float
        The maximum sustainable yield, and the effort that takes it. F can serve as the effort.
    price : float
        What one unit of yield sells for.
    cost : float
        What one unit of effort costs, including a normal return on labour and capital.
    model : {"schaefer", "fox"}
        The shape of the yield curve.

    Returns
    -------
    Result
        ``MEY``, the yield that makes the most ``profit``, and its effort ``f_MEY``; ``f_open``
        and ``Y_open``, the effort and yield under open access. All are 0, with a warning, if no
        fishing pays.

    Notes
    -----
    Assumes equilibrium, a fixed price and cost, and that future profit counts as much as today's.

    References
    ----------
    DeAlteris, chapter XI, where MEY names the profit itself.

    Examples
    --------
    >>> best = economic_yield(MSY=100, f_MSY=50, price=2, cost=2)
    >>> best["f_MEY"], best["profit"], best["f_open"]
    (37.5, 112.5, 75.0)
    """
    option("model", model, list(_EQUATIONS))
    given = {"MSY": MSY, "f_MSY": f_MSY, "price": price, "cost": cost}
    MSY, f_MSY, price, cost = np.array([number(n, v, _ABOVE_ZERO) for n, v in given.items()])
    notes, burden = Notes(), cost * f_MSY / (price * MSY)

    def catch(x: Any) -> Any:
        return MSY * x * (2 - x if model == "schaefer" else np.exp(1 - x))

    if model == "schaefer":
        best, crowded = 1 - burden / 2, 2 - burden
    else:
        from scipy.special import lambertw

        best, crowded = 1 - lambertw(burden).real, 1 - np.log(burden)
    if crowded <= 0:
        best = crowded = 0.0
        notes.warn(
            "No fishing pays: a unit of effort costs more than it earns from an unfished stock. "
            "Check the units of price and cost."
        )

    def draw(ax: Axes) -> None:
        x = np.linspace(0, max(2, 1.1 * crowded), 200)
        ax.plot(x * f_MSY, price * catch(x).clip(0), color=DATA_COLOUR, label="Revenue")
        ax.plot(x * f_MSY, cost * x * f_MSY, "--", color=GUIDE_COLOUR, label="Cost")
        gap = [cost * best * f_MSY, price * catch(best)]
        ax.plot([best * f_MSY] * 2, gap, color=FIT_COLOUR, label="Greatest profit")
        ax.plot(crowded * f_MSY, price * catch(crowded), "o", color="k", label="Open access")
        ax.set(xlabel="Effort", ylabel="Money per year", ylim=(0, 1.4 * price * MSY))
        ax.legend(loc="upper center", ncols=2)

    return Result(
        method=f"Maximum economic yield on {model.title()}'s curve",
        equation=f"profit = price Y - cost f, where {_EQUATIONS[model]} and x = f / f_MSY",
        estimates={
            "MEY": catch(best),
            "f_MEY": best * f_MSY,
            "profit": price * catch(best) - cost * best * f_MSY,
            "Y_open": catch(crowded),
            "f_open": crowded * f_MSY,
        },
        meanings={
            "MEY": "yield that makes the most profit",
            "f_MEY": "effort that takes it",
            "profit": "that profit, per year",
            "Y_open": "yield under open access",
            "f_open": "effort at which profit is gone",
        },
        notes=notes,
        draw=draw,
    )
