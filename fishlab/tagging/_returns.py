"""Fishing mortality from the tags that a fishery sends back in their first year."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import Columns, columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, Rule, array, option
from fishlab._core.plotting import DATA_COLOUR
from fishlab._core.result import Result
from fishlab.mortality import exploitation_rate, fishing_mortality
from fishlab.mortality._total import MEANINGS
from fishlab.stats._counts import binomial_interval
from fishlab.tagging._census import FISH, SHARE, SOME_FISH

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _releases(**arguments: tuple[Any, Rule]) -> tuple[Columns, bool]:
    """Check arguments that are each a column or one number for all, and say if none is a column."""
    checked = {name: array(name, *argument) for name, argument in arguments.items()}
    lengths = [len(values) for values in checked.values() if values.ndim]
    for name, values in checked.items():
        if not values.ndim:
            arguments[name] = np.full(max(lengths, default=1), values), arguments[name][1]
    data = columns(**arguments)
    data.need(1)
    data.refuse_missing("Give it a number, or leave that release out.")
    return data, not lengths


@estimator
def fishing_from_returns(
    tagged: ArrayLike,
    returned: ArrayLike,
    *,
    M: ArrayLike,
    reporting: ArrayLike = 1.0,
    retention: ArrayLike = 1.0,
    timing: str = "together",
) -> Result:
    """Estimate fishing mortality from the share of tags that come back within a year.

    ``u = returned / (tagged * retention * reporting)``, and F solves ``u = (F / Z)(1 - exp(-Z))``.

    Parameters
    ----------
    tagged : int or array_like
        The number of fish released with tags: one release, or a column of them.
    returned : int or array_like
        How many of each release's tags came back in its first year.
    M : float or array_like
        Instantaneous natural mortality, per year. Add to it any steady shedding of tags.
    reporting : float or array_like, default 1
        The share of the tags caught that are sent back.
    retention : float or array_like, default 1
        The share of the fish that survive tagging, and keep the tag through the first days.
    timing : {"together", "fishing_first", "fishing_last"}, default "together"
        As in `mortality.rates`.

    Returns
    -------
    Result
        ``u``, the share caught in the year, and ``F`` (per year), for each release.

    Notes
    -----
    Assumes that tagged fish are released at the start of the year, run the same risks as the
    rest, and are killed when caught. The defaults assume that every tag stays on and is
    reported; if not, F is too low. The intervals are exact binomial, and take `M`, `reporting`
    and `retention` as known.

    References
    ----------
    DeAlteris, chapter IV; Ricker (1975), sections 3.2.1 and 4.3.1.

    Examples
    --------
    >>> round(fishing_from_returns(tagged=6102, returned=1665, M=0.15)["F"], 3)
    0.346
    """
    option("timing", timing, ["together", "fishing_first", "fishing_last"])
    data, single = _releases(
        tagged=(tagged, SOME_FISH),
        returned=(returned, FISH),
        M=(M, NON_NEGATIVE),
        reporting=(reporting, SHARE),
        retention=(retention, SHARE),
    )
    m, r, natural = data["tagged"], data["returned"], data["M"]
    seen = data["reporting"] * data["retention"]
    # If fishing comes last, it can take no more than nature has left.
    most = np.exp(-natural) if timing == "fishing_last" else 1.0

    def where(rows: Array) -> str:
        return "" if single else f" at {data.place(rows)}"

    if (over := r > m).any():
        raise InputError(
            f"returned is more than tagged{where(over)} ({r[over][0]:g} against {m[over][0]:g}). "
            "Check that they have not been swapped."
        )
    if (over := r >= m * seen * most).any():
        raise FitError(
            f"The returns{where(over)} mean that every tagged fish there was to catch was caught, "
            "or more, and no F does that. Is reporting or retention set too low?"
        )
    notes = Notes()
    if (none := r == 0).any():
        notes.warn(f"No tags came back{where(none)}. Report the upper limit of F, and not 0.")

    def estimates(share: Array) -> dict[str, Array]:
        u = np.minimum(share / seen, most)
        F = fishing_mortality(np.where(u < most, u, 0), natural, timing=timing)
        return {"u": u, "F": np.where(u < most, F, np.inf)}

    def shaped(values: Array) -> Any:
        return values[..., 0] if single else values

    def refit(rng: np.random.Generator, resamples: int) -> Array:
        return rng.binomial(m.astype(int), r / m, size=(resamples, len(m))) / m

    def resampled(*shares: Array) -> dict[str, Array]:
        return {name: shaped(v) for name, v in estimates(np.column_stack(shares)).items()}

    found = estimates(r / m)
    se_u, step = np.sqrt(r * (m - r) / m**3) / seen, 1e-7 * (1 + found["F"])
    rise = exploitation_rate(found["F"] + step, natural, timing=timing) - found["u"]
    se = {"u": se_u, "F": se_u * step / rise}
    of_share = binomial_interval(r, m)
    intervals = {
        "u": of_share.through(lambda share: shaped(estimates(share)["u"])),
        "F": of_share.through(lambda share: shaped(estimates(share)["F"])),
    }

    def draw(ax: Axes) -> None:
        rows = data.rows
        if np.asarray(rows).dtype.kind not in "iuf":
            rows = np.arange(len(data))
            ax.set_xticks(rows, map(str, data.rows), parse_math=False)
        ax.plot(rows, found["F"], "o", color=DATA_COLOUR)
        ax.vlines(rows, *intervals["F"].limits(0.95), color=DATA_COLOUR)
        ax.set(xlabel="Release", ylabel="F (per year), with 95% interval", ylim=(0, None))

    return Result(
        method="Fishing mortality from first-year tag returns",
        equation="u = returned / (tagged * retention * reporting)",
        estimates={name: v[0] if single else data.label(v) for name, v in found.items()},
        meanings=MEANINGS,
        se={name: v[0] if single else data.label(v) for name, v in se.items()},
        intervals=intervals,
        notes=notes,
        n=round(m.sum()),
        draw=draw,
        resampling=Resampling("the tagged fish", refit, resampled, len(m)),
    )
