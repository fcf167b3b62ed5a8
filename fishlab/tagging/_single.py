"""One marking and one sample: the Petersen estimate, and how large to make the study."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import POSITIVE, Array, Rule, Values, arrays, number, option, plain
from fishlab._core.intervals import Interval, wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import LEVEL, Result
from fishlab.stats._counts import binomial_interval, poisson_interval
from fishlab.tagging._census import FISH, SOME_FISH, doubt_if_few, size_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Form(NamedTuple):
    equation: str
    size: Callable[[Any, Any, Any], Any]
    variance: Callable[[Any, Any, Any], Any]


_FORMS = {
    "chapman": _Form(
        "N = (m + 1)(c + 1) / (r + 1) - 1",
        lambda m, c, r: (m + 1) * (c + 1) / (r + 1) - 1,
        lambda m, c, r: (m + 1) * (c + 1) * (m - r) * (c - r) / ((r + 1) ** 2 * (r + 2)),
    ),
    "simple": _Form(
        "N = m c / r",
        lambda m, c, r: m * c / r,
        lambda m, c, r: m**2 * c * (c - r) / r**3,
    ),
    "bailey": _Form(
        "N = m (c + 1) / (r + 1)",
        lambda m, c, r: m * (c + 1) / (r + 1),
        lambda m, c, r: m**2 * (c + 1) * (c - r) / ((r + 1) ** 2 * (r + 2)),
    ),
    "ricker": _Form(
        "N = (m + 1)(c + 1) / (r + 1)",
        lambda m, c, r: (m + 1) * (c + 1) / (r + 1),
        lambda m, c, r: (m + 1) ** 2 * (c + 1) * (c - r) / ((r + 1) ** 2 * (r + 2)),
    ),
}
_PRECISION = Rule("between 0 and 1", LEVEL.holds, "For 25%, give 0.25.")


def _no_fewer_than(known: float, interval: Interval) -> Interval:
    """Keep the limits of N from falling below the fish known to exist, and say if they would."""

    def limits(level: float) -> tuple[Values, Values]:
        lower, upper = interval.limits(level)
        return np.maximum(lower, known), np.maximum(upper, known)

    cut = f", cut off at the {known:,.0f} fish known to exist"
    return Interval(interval.kind + cut * bool(interval.limits(0.95)[0] < known), limits)


@estimator
def petersen(
    marked: float,
    caught: float,
    recaptured: float,
    *,
    estimator: str = "chapman",
    interval: str = "binomial",
) -> Result:
    """Estimate the size of a stock from the share of marked fish in one sample.

    ``N = (m + 1)(c + 1) / (r + 1) - 1`` and ``u = r / m``

    Parameters
    ----------
    marked : int
        The number of fish marked and released, m.
    caught : int
        The number of fish in the later sample, c, marked and unmarked together.
    recaptured : int
        How many of those were marked, r.
    estimator : {"chapman", "simple", "bailey", "ricker"}, default "chapman"
        ``"simple"`` is ``m c / r``, which runs high. ``"bailey"`` is ``m (c + 1) / (r + 1)``,
        for fish that are put back as they are counted. ``"ricker"`` is Chapman's without the -1.
    interval : {"binomial", "poisson", "normal"}, default "binomial"
        The first two put exact limits of r into the estimator; Poisson limits are the wider.
        ``"normal"`` is N plus and minus so many standard errors, and needs a large r.

    Returns
    -------
    Result
        ``N``, the number of fish at the time of marking, and ``u``, the share of them that the
        sample took. The interval of ``u`` is always exact binomial, for r out of m.

    Notes
    -----
    Assumes that no fish join the stock, that marks stay on and are all noticed, and that marked
    and unmarked fish are equally likely to die, to leave and to be caught.

    Chapman's form has Seber's variance, for sampling without replacement. The other forms have
    the variances of their sources, which are with replacement and so larger. No limit of N is
    put below the number of fish known to exist. Fewer than four recaptures bring a warning.

    References
    ----------
    Ricker (1975), section 3.2; DeAlteris, chapter IV. The variances of Chapman's and Bailey's
    forms are as in the R package FSA.

    Examples
    --------
    >>> round(petersen(marked=109, caught=177, recaptured=57)["N"], 1)
    336.6
    """
    option("estimator", estimator, list(_FORMS))
    option("interval", interval, ["binomial", "poisson", "normal"])
    m, c = number("marked", marked, SOME_FISH), number("caught", caught, SOME_FISH)
    r = number("recaptured", recaptured, FISH)
    if r > c:
        raise InputError(
            f"recaptured is {r:g}, which is more than the {c:g} caught. "
            "caught must include the marked fish."
        )
    if r > m:
        raise InputError(
            f"recaptured is {r:g}, which is more than the {m:g} marked. Count each fish once, "
            "or use schnabel if fish were put back between samples."
        )
    notes, form = Notes(), _FORMS[estimator]
    doubt_if_few(r, notes, adjusted=estimator != "simple")

    def estimates(r: Any) -> dict[str, Any]:
        return {"N": form.size(m, c, r), "u": r / m}

    N, u = estimates(r).values()
    se = {"N": np.sqrt(form.variance(m, c, r)), "u": np.sqrt(u * (1 - u) / m)} if r else {}
    if interval != "normal":
        of_share = binomial_interval(r, c).through(lambda share: share * c)
        of_r = poisson_interval(r) if interval == "poisson" else of_share
        of_N = size_interval(of_r, lambda r: form.size(m, c, r))
    else:
        of_N = wald(N, se.get("N", np.inf))
    if r == min(m, c):
        notes.warn(
            f"Every fish {'caught was marked' if r == c else 'marked was recaptured'}, so the "
            "standard errors understate the doubt. Check that the marked fish had mixed."
        )
    # Under Bailey's scheme one unmarked fish may have been counted many times.
    known = m if estimator == "bailey" else m + c - r
    of_N = _no_fewer_than(known, of_N)

    def refit(rng: np.random.Generator, resamples: int) -> Array:
        # Drawing from the smaller sample keeps r within both.
        return rng.binomial(round(min(m, c)), r / min(m, c), size=(resamples, 1)).astype(float)

    def draw(ax: Axes) -> None:
        lower, upper = of_N.limits(0.95)
        ax.barh(["Marked", "Caught", "Recaptured", "Stock"], [m, c, r, N], color=DATA_COLOUR)
        ax.hlines(3, lower, upper if r else 3 * N, color=FIT_COLOUR, label="95% interval")
        if not r:
            ax.plot(3 * N, 3, ">", color=FIT_COLOUR)
        ax.set(xlabel="Number of fish", ylim=(3.6, -0.6))
        ax.legend(loc="upper right")

    return Result(
        method=f"Petersen estimate, {estimator.title()} form".replace("Simple", "simple"),
        equation=f"{form.equation}, with m = {m:.0f} marked, c = {c:.0f} caught, r = {r:.0f}",
        estimates={"N": N, "u": u},
        meanings={"N": "fish at the time of marking", "u": "share taken by the sample"},
        se=se,
        intervals={"N": of_N, "u": binomial_interval(r, m)},
        notes=notes,
        draw=draw,
        resampling=Resampling("the fish", refit, estimates, 1) if r else None,
    )


def _recaptures_needed(precision: float, level: float) -> float:
    """Return 1 / CV² of r at which m c / r is within `precision` of N with chance `level`."""
    from scipy.optimize import brentq
    from scipy.special import ndtr

    def excess_misses(scaled: float) -> float:
        return float(
            ndtr(-scaled / (1 - precision)) + ndtr(-scaled / (1 + precision)) - (1 - level)
        )

    return float(np.square(brentq(excess_misses, 0, 100) / precision))


def tags_needed(
    N: ArrayLike, caught: ArrayLike, *, precision: float = 0.25, level: float = 0.95
) -> Values:
    """Return how many fish to mark for a Petersen estimate of a given precision.

    Solves ``m c (N - 1) / ((N - m)(N - c)) = D`` for m. D is the number of recaptures that a very
    large stock would need: 24 for a precision of 50%, 70 for 25% and 391 for 10%.

    Parameters
    ----------
    N : array_like
        A guess at the number of fish. Guess high, to be safe.
    caught : array_like
        The number that will be examined for marks, c.
    precision : float, default 0.25
        The largest error wanted, as a fraction of N.
    level : float, default 0.95
        The chance that the error is no larger than that.

    Returns
    -------
    float or ndarray
        The number to mark, rounded up.

    Notes
    -----
    Assumes what `petersen` assumes, and that the number of recaptures is about normal, which is
    rough for a stock of under 100. If only some tags will be kept and reported, divide by that
    share.

    References
    ----------
    Ricker (1975), section 3.2.4, after Robson and Regier (1964).

    Examples
    --------
    >>> tags_needed(N=10_000, caught=1000)
    592.0
    """
    size, c = np.broadcast_arrays(*arrays(N=(N, POSITIVE), caught=(caught, POSITIVE)))
    if (too_many := c >= size).any():
        raise InputError(
            f"caught must be less than N, but it is {c[too_many][0]:g} where N is "
            f"{size[too_many][0]:g}. Raise the guess at N."
        )
    if (c < 1).any():
        raise InputError(f"caught must be a number of fish, but it is {c[c < 1][0]:g}.")
    with np.errstate(over="ignore", divide="ignore"):
        D = _recaptures_needed(
            number("precision", precision, _PRECISION), number("level", level, LEVEL)
        )
        return plain(np.ceil(size / (1 + c / D * ((size - 1) / (size - c)))))
