"""Age groups found as the modes of a length frequency."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, POSITIVE, Array, Rule, listing, number, option
from fishlab._core.intervals import delta_method, log_wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.solver import covariance_root
from fishlab.growth._mixture import Mixture
from fishlab.stats._counts import deviance_residuals, logit_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MODES = Rule("a whole number from 1 to 12", lambda v: np.isin(v, range(1, 13)), "Count the humps.")
_MOST_CLASSES = 2000
_FEWEST_IN_A_MODE = 5
# A class that expects fewer fish than this should be empty.
_NEXT_TO_NONE = 1e-5
_FEWER = "Ask for fewer modes, or tie their spreads together with spread='proportional' or 'equal'."


def _frequency(length: Any, count: Any, notes: Notes) -> tuple[Array, Array]:
    """Return the middle and the count of every class from the shortest fish to the longest."""
    given = {"length": (length, POSITIVE)} | ({} if count is None else {"count": (count, COUNT)})
    data = columns(**given).without_missing(notes, "length")
    data.refuse_missing("If no fish were of that length, write 0.")
    counts = data.values.get("count", np.ones(len(data)))
    data.where(counts > 0).need(3, distinct="length")
    lengths = data["length"]
    gaps = np.diff(np.unique(lengths))
    smallest = gaps[gaps > 1e-9 * gaps.max()].min()
    for width in smallest / np.arange(1, 11):
        steps = (lengths - lengths[counts > 0].min()) / width
        if np.ptp(steps) < _MOST_CLASSES and np.allclose(steps, steps.round(), rtol=0, atol=0.01):
            filled = np.bincount(steps.round().astype(int)[counts > 0], counts[counts > 0])
            return lengths[counts > 0].min() + width * np.arange(len(filled)), filled
    raise InputError(
        f"length must be in classes of one width, at most {_MOST_CLASSES:,} of them, but it has "
        f"{listing(np.unique(lengths))}. Round the lengths, as in np.round(length, 1)."
    )


def _best(model: Mixture, shares: Array) -> Array:
    starts = model.starts(shares[1:-1])
    found = model.search(np.tile(shares, (len(starts), 1)), starts)
    if (best := found.best(tolerance=1e-4)) is None:
        raise FitError(
            f"The search found no best fit: a mode fades away or shrinks to one class. {_FEWER}"
        )
    return found.params[best]


def _covariance(model: Mixture, params: Array, n: float) -> Array:
    """Return the inverse of Fisher's information."""
    slopes = model.slopes(params) / np.sqrt(model.chances(params))
    # The parameters are all logarithms, so one with next to no slope has next to no effect.
    length = np.linalg.norm(slopes, axis=1)
    root = covariance_root(slopes, least=1e-6)
    if root is None or length.min() < 1e-6 * length.max():
        raise FitError(
            f"These data cannot separate {model.modes} modes: some coincide, are empty or lie "
            f"within one class. {_FEWER}"
        )
    return root @ root.T / n


def _doubt(
    found: dict[str, Array], counts: Array, expected: Array, used: int, notes: Notes
) -> None:
    from scipy.special import chdtrc

    mean, sd, share = found.values()
    if (close := np.diff(mean) < sd[1:] + sd[:-1]).any():
        pairs = listing(f"{i}-{i + 1}" for i in np.flatnonzero(close) + 1)
        notes.warn(
            f"Modes {pairs} are less than two standard deviations apart, so they make one hump. "
            "Their split rests on the normal shape alone, and its intervals may be too narrow. "
            "Check it by ageing some fish."
        )
    if (scarce := share * counts.sum() < _FEWEST_IN_A_MODE).any():
        notes.warn(
            f"Mode {listing(np.flatnonzero(scarce) + 1)} holds fewer than {_FEWEST_IN_A_MODE} "
            "fish, and may be a few strays and not an age group."
        )
    # Neighbouring classes are pooled until they expect about five fish, as Pearson's test needs.
    pools = np.minimum((np.cumsum(expected) - expected / 2) // 5, expected.sum() // 5 - 1)
    pools = np.unique(pools, return_inverse=True)[1]
    seen, due = np.bincount(pools, counts), np.bincount(pools, expected)
    df = len(due) - 1 - used
    if df > 0 and chdtrc(df, np.sum((seen - due) ** 2 / due)) < 0.01:
        notes.warn(
            "The counts stray from the fit by more than chance allows (p < 0.01), so the intervals "
            "are too narrow. There may be another mode, or the fish were not drawn independently."
        )


@estimator
def separate_modes(
    length: ArrayLike, count: ArrayLike | None = None, *, modes: int, spread: str = "proportional"
) -> CurveFit:
    """Split a length frequency into normal modes, by maximum likelihood.

    ``chance of a class = sum over modes of proportion P(class | mean, sd)``

    Parameters
    ----------
    length : array_like
        The middle of each length class, in any unit. The classes are of one width, and those not
        listed are empty. Without `count`, the length of each fish, rounded as it was measured.
    count : array_like, optional
        The number of fish that were measured in each class.
    modes : int
        How many modes to fit. Compare the ``aic`` of several choices.
    spread : {"proportional", "equal", "free"}, default "proportional"
        Whether the standard deviation is one fraction of each mean, is the same in all modes, or
        is fitted for each. ``"free"`` needs modes that are well apart.

    Returns
    -------
    Result
        ``mean``, ``sd`` and ``proportion``, each a Series by mode, from the shortest.
        ``predict`` is the count expected in a class, and ``rss`` is the deviance.

    Raises
    ------
    FitError
        If the data cannot support so many modes.

    Notes
    -----
    Assumes independent fish, normal lengths within each age, and gear that takes all these
    lengths alike. A mode is an age group only if the stock spawns in one short season a year.
    Old ages crowd together, so the last mode usually holds several.

    Where modes overlap, a 95% interval holds the truth only about 90% of the time. A warning says
    when they do, but chance can make two modes look further apart than they are.

    The likelihood has many peaks. The search starts from 24 sets of means, the same on every
    call, and keeps the best.

    References
    ----------
    Ricker (1975), section 9.1.1, describes Petersen's reading of modes by eye.

    Examples
    --------
    >>> count = [2, 14, 34, 33, 15, 4, 6, 12, 16, 12, 5, 1]
    >>> separate_modes(range(8, 20), count, modes=2, spread="equal")["mean"].round(1).tolist()
    [10.6, 16.0]
    """
    import pandas as pd
    from scipy.special import gammaln, ndtr

    option("spread", spread, ["proportional", "equal", "free"])
    notes, modes = Notes(), int(number("modes", modes, _MODES))
    middles, counts = _frequency(length, count, notes)
    n, unit, width = counts.sum(), middles[-1], middles[1] - middles[0]
    model = Mixture(np.append(middles - width / 2, unit + width / 2) / unit, modes, spread)
    if (filled := np.count_nonzero(counts)) <= model.size:
        raise InputError(
            f"{modes} modes have {model.size} parameters, but only {filled} classes of length hold "
            "fish. Ask for fewer modes, or use narrower classes."
        )
    observed = np.pad(counts, 1)
    params = _best(model, observed / n)

    def estimates(*params: Any) -> dict[str, Array]:
        mean, sd, share = model.parts(np.stack(params, axis=-1))
        order = np.argsort(mean, axis=-1)
        named = {"mean": unit * mean, "sd": unit * sd, "proportion": share}
        return {name: np.take_along_axis(v, order, axis=-1) for name, v in named.items()}

    def each_mode(x: Array, *params: Any) -> Array:
        mean, sd, share = estimates(*params).values()
        distance = np.abs(x[..., None] - mean)
        return n * share * (ndtr((width / 2 - distance) / sd) - ndtr((-width / 2 - distance) / sd))

    def curve(x: Array, *params: Any) -> Array:
        return each_mode(x, *params).sum(axis=-1)

    def refit(rng: np.random.Generator, m: int) -> Array:
        drawn = rng.multinomial(round(n), counts / n, size=m) / round(n)
        again = model.search(np.pad(drawn, [(0, 0), (1, 1)]), np.tile(params, (m, 1)))
        return np.where(again.converged[:, None], again.params, np.nan)

    def draw(ax: Axes) -> None:
        grid = np.linspace(middles[0] - width, unit + width, 400)
        ax.bar(middles, counts, width, color=DATA_COLOUR, alpha=0.45, label="Observed")
        ax.plot(grid, each_mode(grid, *params), color=GUIDE_COLOUR, lw=1)[0].set_label("Modes")
        ax.plot(grid, curve(grid, *params), color=FIT_COLOUR, label="Their sum")
        ax.set(xlabel="Length", ylabel="Fish")
        ax.legend()

    found, chances = estimates(*params), model.chances(params)
    se = delta_method(estimates, params, _covariance(model, params, n))
    if (strays := (counts > 0) & (n * chances[1:-1] < _NEXT_TO_NONE)).any():
        notes.warn(
            f"The fish at length {listing(middles[strays])} lie far outside every mode, and may "
            "distort the fit. Check them, add a mode, or leave them out."
        )
    _doubt(found, observed, n * chances, model.size, notes)
    residuals = deviance_residuals(observed, n * chances)
    log_likelihood = gammaln(n + 1) - gammaln(counts + 1).sum() + observed @ np.log(chances)
    intervals = {name: log_wald(found[name], se[name]) for name in ("mean", "sd")}
    intervals["proportion"] = logit_interval(found["proportion"], se["proportion"])
    index = pd.RangeIndex(1, modes + 1, name="mode")
    return CurveFit(
        method=f"Normal modes with {spread} spread, by maximum likelihood",
        equation="chance of a class = sum over modes of proportion P(class | mean, sd)",
        estimates={name: pd.Series(values, index) for name, values in found.items()},
        se={name: pd.Series(values, index) for name, values in se.items()},
        intervals={name: i.noting("too narrow if modes overlap") for name, i in intervals.items()},
        notes=notes,
        n=round(n),
        draw=draw,
        resampling=Resampling("the fish", refit, estimates, 3 * modes * len(observed), curve),
        x=middles,
        y=counts,
        curve=lambda x: curve(x, *params),
        residuals=residuals[1:-1],
        residual_label="Deviance residual",
        rss=float(residuals @ residuals),
        rss_label="deviance",
        aic=2 * (model.size - log_likelihood),
        axis_labels=("Length", "Fish"),
    )
