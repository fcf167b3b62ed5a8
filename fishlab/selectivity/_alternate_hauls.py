"""Selection by a trawl that is fished beside, or in turn with, a fine-meshed one."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.curve_fit import CurveFit
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, Rule, listing, number, option
from fishlab._core.intervals import delta_method, wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.solver import Solution
from fishlab.selectivity._select import Shares, resample, search, widening
from fishlab.selectivity._trawl import (
    CURVES,
    DESCRIPTION,
    STARTS,
    Report,
    catches,
    doubt_if_extrapolated,
    doubt_the_plateau,
    fit_shares,
    levels_off,
    log_kept,
    refuse_unless_rising,
    reporter,
    trawl_intervals,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NETS = "test and control"
_SPLIT = Rule("between 0 and 1", lambda v: (v > 0) & (v < 1), "For nets of equal power, give 0.5.")


def _select(
    length: Array, counts: Array, split: float | None, shape: str, report: Report, notes: Notes
) -> CurveFit:
    from scipy.special import expit, logit

    total = counts.sum(axis=1)
    observed = counts[:, 0] / total
    refuse_unless_rising(length, observed, total, _NETS)
    centre, spread = length.mean(), np.ptp(length) / 4

    # The parameters: L50 and the log slope on a standard scale, then the log odds of the split.
    def log_curve(x: Array, *params: Any) -> Array:
        return log_kept(np.exp(params[1]) * ((x - centre) / spread - params[0]), shape)

    def curve(x: Array, *params: Any) -> Array:
        return np.exp(log_curve(x, *params))

    def log_odds(x: Array, *params: Any) -> Array:
        entering = params[2] if split is None else logit(split)
        return entering + log_curve(x, *params)

    def log_rates(*params: Any) -> Array:
        return log_odds(length[:, None], *params) * [1, 0]

    def estimates(*params: Any) -> dict[str, Any]:
        slope = np.exp(params[1]) / spread
        found = dict(report(-slope * (centre + params[0] * spread), slope))
        return found | ({"split": expit(params[2])} if split is None else {})

    def best_fits(tables: Array, starts: Array) -> tuple[Solution, Array]:
        found = search(log_rates, tables, starts)
        with np.errstate(all="ignore"):
            kept = curve(np.unique(length), *found.params.T[..., None])
        return found, found.converged & levels_off(kept)

    odds = np.log(counts[:, 0].sum() / counts[:, 1].sum()) + 0.5
    starts = np.array([(*start, odds) if split is None else start for start in STARTS])
    tried, sound = best_fits(np.tile(counts, (len(starts), 1, 1)), starts)
    best = tried.best(sound)
    shares = Shares(log_rates, counts, params := tried.params[best or 0])
    if best is None or (covariance := shares.covariance()) is None:
        raise FitError(
            "These catches do not fix a curve: the test net's share either rises in one step or "
            "never levels off. They need several lengths on the rise, and fish too large to "
            "escape. If you know how the nets compare on such fish, give split=."
        )

    values = estimates(*params)
    doubt_if_extrapolated(values["L50"], length, notes)
    if split is None:
        remedy = "Catch larger fish, or give split= if you know it."
        doubt_the_plateau(float(curve(length.max(), *params)), "the split", remedy, notes)
    covariance *= widening(counts, shares.expected, len(params), notes) ** 2
    se = delta_method(estimates, params, covariance)
    intervals = trawl_intervals(values, se)
    if split is None:
        intervals["split"] = wald(params[2], np.sqrt(covariance[2, 2])).through(expit)
        intervals["SR"] = intervals["SR"].noting("somewhat too narrow")

    def refit(rng: np.random.Generator, m: int) -> Array:
        refitted, sound = best_fits(resample(counts, rng, m), np.tile(params, (m, 1)))
        return np.where(sound[:, None], refitted.params, np.nan)

    entering = values["split"] if split is None else split

    def draw(ax: Axes) -> None:
        grid = np.linspace(length.min(), length.max(), 200)
        area = 10 + 90 * total / total.max()
        ax.scatter(length, observed, area, DATA_COLOUR, alpha=0.6, lw=0, label="Observed")
        ax.plot(grid, expit(log_odds(grid, *params)), color=FIT_COLOUR, label="Fitted")
        ax.axhline(entering, color=GUIDE_COLOUR, lw=1, ls="--", label="Split")
        ax.set(xlabel="Length", ylabel="Test net's share of the catch")
        ax.legend()

    # A class that only the test net caught has no ratio to plot beside the selection curve.
    ratio = counts[:, 0] / np.where(counts[:, 1] > 0, counts[:, 1], np.nan)
    return CurveFit(
        method="Alternate hauls, by SELECT" + ("" if split is None else f" with split {split:g}"),
        estimates=values,
        se=se,
        intervals=intervals,
        notes=notes,
        n=round(total.sum()),
        draw=draw,
        resampling=Resampling("the fish", refit, estimates, counts.size, curve),
        x=length,
        y=ratio * (1 - entering) / entering,
        curve=lambda x: curve(x, *params),
        residuals=np.sign(shares.residuals[:, 0]) * np.hypot(*shares.residuals.T),
        residual_label="Deviance residual",
        rss=float(np.sum(shares.residuals**2)),
        rss_label="deviance",
        aic=shares.aic,
        **DESCRIPTION | {"equation": CURVES[shape]},
    )


@estimator
def fit_alternate_hauls(
    length: ArrayLike,
    test: ArrayLike,
    control: ArrayLike,
    *,
    method: str = "select",
    split: float | None = None,
    mesh: float | None = None,
    curve: str = "logistic",
) -> CurveFit:
    """Fit a logistic selection curve by comparing a net's catch with that of a fine-meshed one.

    ``test / (test + control) = p s / (p s + 1 - p)``, where s is the `logistic` curve, and the
    split p is the share of fish that enter the test net.

    Parameters
    ----------
    length : array_like
        The middle of each length class, in any unit.
    test, control : array_like
        The numbers caught by the net under test, and by the one that keeps every size. They may
        come from alternate hauls, from two boats, or from the legs of a trouser trawl.
    method : {"select", "ratio"}, default "select"
        Binomial likelihood of the equation above, which needs whole numbers; or unweighted least
        squares on ``test / control``. Ratios above 1 are used as they are.
    split : float, optional
        Hold p at this value. By default "select" estimates it, and "ratio" takes it to be 0.5.
    mesh : float, optional
        The mesh size of the test net, in the unit of `length`.
    curve : {"logistic", "probit"}, default "logistic"
        For "select", ``"probit"`` is Chapman's normal ogive, whose SD is ``SR / 1.349``.

    Returns
    -------
    Result
        ``L50`` and the selection range ``SR``; with `mesh`, ``selection_factor``; and ``split``
        if it was estimated. ``predict`` gives the selection curve s. For "select", ``plot``
        shows the test net's share of the catch, and ``rss`` is the deviance.

    Raises
    ------
    FitError
        If the test net's share does not rise with length, rises in one step or never levels off.

    Notes
    -----
    Assumes that both nets met the same mix of sizes, and that the control kept them all.
    Standard errors are widened for a poor fit, as in `fit_covered_codend`. With the split
    estimated from 500 fish a net, the 95% interval of ``SR`` holds the truth about 91% of the time.

    References
    ----------
    DeAlteris, chapter V, for the ratio. Chapman (1961), section 4, has the model with unequal
    nets, in which his lambda is ``p / (1 - p)``. The name SELECT is Millar's.

    Examples
    --------
    >>> fit = fit_alternate_hauls([20, 25, 30, 35, 90], [20, 40, 60, 72, 80], [40] * 5)
    >>> [round(value, 2) for value in fit.values()]
    [25.0, 10.0, 0.67]
    """
    option("method", method, ["select", "ratio"])
    option("curve", curve, list(CURVES) if method == "select" else ["logistic"])
    notes, report = Notes(), reporter(mesh)
    split = None if split is None else number("split", split, _SPLIT)
    data = catches(length, notes, whole=method == "select", test=test, control=control)
    if method == "select":
        data.need(3 if split is None else 2, distinct="length")
        counts = np.c_[data["test"], data["control"]]
        return _select(data["length"], counts, split, curve, report, notes)

    if (unmatched := data["control"] == 0).any():
        notes.warn(
            f"Left out the lengths that only the test net caught "
            f"({listing(data['length'][unmatched])}), since they have no ratio. "
            'method="select" can use them.'
        )
    data = data.where(~unmatched)
    data.need(2, distinct="length")
    split = split or 0.5
    ratio = data["test"] / data["control"] * (1 - split) / split
    name = f"Alternate hauls, by least squares on the ratio, with split {split:g}"
    return fit_shares(data["length"], ratio, report, nets=_NETS, method=name, notes=notes)
