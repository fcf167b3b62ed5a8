"""Natural mortality and catchability from the times of tag returns, as fishing effort varies."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import Columns, columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array
from fishlab._core.intervals import log_wald, wald
from fishlab._core.result import Result
from fishlab._core.solver import Solution, solve
from fishlab.tagging._times import (
    OTHER_LOSSES,
    checked_returns,
    draw_returns,
    redraw,
    refuse_late,
    within_period,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INSEPARABLE = (
    "These times cannot separate X from q. That takes returns from several periods, with "
    "different effort."
)


class _Path(NamedTuple):
    """The periods with fishing, as steps in (time, effort so far), each scaled to end at 1.

    The rates that go with it are (X, q) on that scale, along the last axis.
    """

    starts: Array
    steps: Array

    def moments(self, rates: Array) -> tuple[Array, Array, Array]:
        """Return ln(share caught / q), and the mean and covariance of the point of capture."""
        from scipy.special import exprel

        x = rates @ self.steps.T
        logs = np.log(self.steps[:, 1] * exprel(-np.abs(x))) - np.minimum(x, 0)
        logs -= rates @ self.starts.T
        total = np.logaddexp.reduce(logs, axis=-1)
        weights, (part, spread) = np.exp(logs - total[..., None]), within_period(x)
        points = self.starts + part[..., None] * self.steps
        mean = np.einsum("...k,...ka->...a", weights, points)
        away = points - mean[..., None, :]
        between = np.einsum("...k,...ka,...kb->...ab", weights, away, away)
        within = np.einsum("...k,ka,kb->...ab", weights * spread, self.steps, self.steps)
        return total, mean, between + within


def _is_singular(information: Array) -> bool:
    (a, b), (_, d) = information
    return not a * d - b * b > 1e-9 * a * d


def _conditional(path: _Path, means: Array, start: Array) -> Solution:
    """Find the rates that expect each mean point of capture, which is the most likely pair."""
    # Time and effort rise nearly in step, so search along the ridge and across it.
    axes = np.linalg.inv(np.linalg.cholesky(path.moments(start)[2]))

    def misfit(moves: Array, rows: Array) -> Array:
        return np.asarray((path.moments(start + moves @ axes)[1] - means[rows]) @ axes.T)

    found = solve(misfit, np.zeros_like(means))
    return found._replace(params=start + found.params @ axes)


def _full(path: _Path, means: Array, shares: Array, seen: float, start: Array) -> Solution:
    """Find the rates at which the likelihood of the times and of their number is level."""

    def rates_of(params: Array) -> Array:
        return np.column_stack([params[:, 0], np.exp(params[:, 1])])

    def score(params: Array, rows: Array) -> Array:
        rates = rates_of(params)
        total, mean, _ = path.moments(rates)
        q, observed = rates[:, 1], means[rows]
        chance = seen * q * np.exp(total)
        odds = np.where(chance < 1, chance / (1 - chance) * (1 / shares[rows] - 1), np.nan)
        in_M = odds * mean[:, 0] / observed[:, 0] - 1
        return np.column_stack([in_M, 1 - q * observed[:, 1] - odds * (1 - q * mean[:, 1])])

    found = solve(score, np.tile([start[0], np.log(start[1])], (len(means), 1)))
    return found._replace(params=rates_of(found.params))


def _full_start(path: _Path, mean: Array, share: float, seen: float) -> Array:
    """Climb the full likelihood, so that the search for a level point begins by its peak."""
    from scipy.optimize import minimize

    def cost(params: Array) -> float:
        rates = np.array([params[0] / mean[0], np.exp(params[1])])
        chance = seen * rates[1] * np.exp(path.moments(rates)[0])
        value = rates @ mean - params[1] - (1 / share - 1) * np.log1p(-chance)
        return float(value) if np.isfinite(value) else np.inf

    first = np.array([0.5, np.log(share / seen / mean[1])])
    simplex = first + np.array([[0, 0], [0.4, 0], [0, -0.7]])
    options = {"initial_simplex": simplex, "xatol": 0.01, "fatol": 1e-3}
    best = minimize(cost, first, method="Nelder-Mead", options=options).x
    return np.array([best[0] / mean[0], np.exp(best[1])])


def _periods(effort: ArrayLike, ends: ArrayLike | None, data: Columns) -> Array:
    """Return (time, effort so far) at the release and at the end of each period."""
    given: dict[str, Any] = {} if ends is None else {"ends": (ends, POSITIVE)}
    periods = columns(effort=(effort, NON_NEGATIVE), **given)
    periods.need(1)
    periods.refuse_missing("Give it a number. A period with no fishing has an effort of 0.")
    edges = np.append(0, periods["ends"] if given else np.arange(1.0, len(periods) + 1))
    if (back := np.diff(edges) <= 0).any():
        raise InputError(
            f"ends must rise, but it does not at {periods.place(back)}. "
            "Give the time from the release to the end of each period, not its length."
        )
    refuse_late(data, edges[-1], "the end of the last period of effort")
    # A time on the edge of two periods may belong to either.
    fished = np.concatenate([[False], periods["effort"] > 0, [False]])
    before, after = (fished[np.searchsorted(edges, data["time"], s)] for s in ("left", "right"))
    if (closed := ~(before | after)).any():
        raise InputError(
            f"time falls in a period with no effort at {data.place(closed)} "
            f"({data['time'][closed][0]:g}). Give the time of capture, not of the report."
        )
    return np.column_stack([edges, np.append(0, np.cumsum(periods["effort"]))])


@estimator
def fit_times_with_effort(
    time: ArrayLike,
    effort: ArrayLike,
    *,
    ends: ArrayLike | None = None,
    tagged: float | None = None,
    reporting: float = 1.0,
    retention: float = 1.0,
) -> Result:
    """Estimate natural mortality and catchability from the times of returns and the effort.

    Tags are caught at the rate ``q f(t) exp(-X t - q E(t))`` for each one released, where f is the
    effort per year at time t and E is all the effort up to then. Fitted by maximum likelihood.

    Parameters
    ----------
    time : array_like
        For each tag that came back from one release, the years from release to recapture.
    effort : array_like
        The total fishing effort in each period, from the release to the end of the study. It is
        taken as even within a period, so give a closed season a period of its own, with 0.
    ends : array_like, optional
        The years from the release to the end of each period. The default is 1, 2, 3 and so on.
    tagged : int, optional
        The number of fish released with tags. Without it, the fit uses only how the returns are
        spread in time, and not how many there are.
    reporting, retention : float, default 1
        As for `fishing_from_returns`. They are used only with `tagged`.

    Returns
    -------
    Result
        ``X``, per year, and ``q``, the fishing mortality that one unit of effort causes.

    Notes
    -----
    Assumes that X, q and the reporting rate are steady, and that tagged fish run the same risks as
    the rest. ``X`` is M, with any shedding and emigration. Without `tagged`, the likelihood is
    conditional on the number of returns. It then needs no reporting rate, but it needs effort that
    varies greatly, and thousands of returns. With `tagged`, it is far more precise, but unreported
    tags lower ``q`` and raise ``X``. Standard errors come from the expected information.

    References
    ----------
    Chapman (1961), equations 2.22 to 2.25, gives the conditional likelihood. The full one
    multiplies it by the binomial chance of the number of returns.

    Examples
    --------
    >>> time = [0.2, 0.7, 1.1, 1.2, 1.4, 1.5, 1.8, 2.5] * 5
    >>> fit = fit_times_with_effort(time, effort=[1, 5, 2], tagged=200)
    >>> round(fit["X"], 2), round(fit["q"], 3)
    (0.52, 0.068)
    """
    data, m, seen = checked_returns(time, tagged, reporting, retention)
    times, n = data["time"], len(data)
    knots = _periods(effort, ends, data)
    scale = knots[-1]
    steps = np.diff(knots, axis=0)
    path = _Path(*(values[steps[:, 1] > 0] / scale for values in (knots[:-1], steps)))
    points = np.column_stack([times, np.interp(times, *knots.T)]) / scale
    mean = points.mean(axis=0)
    if m and n >= m * seen:
        raise FitError(
            "The returns mean that every tagged fish there was to catch was caught, or more, and "
            "no q does that. Is reporting or retention set too low?"
        )
    if not m and _is_singular(path.moments(np.zeros(2))[2]):
        raise FitError(
            "The effort per year does not vary, so the times show only Z = X + q f and not its "
            "parts. Give tagged, or use fit_times for Z."
        )
    if not m and not ((knots[:, 0] > times.min()) & (knots[:, 0] < times.max())).any():
        raise FitError(_INSEPARABLE)

    def most_likely(draws: Array, start: Array) -> Array:
        count = draws.sum(axis=1)
        means = draws @ points / count[:, None]
        found = (
            _full(path, means, count / m, seen, start) if m else _conditional(path, means, start)
        )
        return np.where(found.converged[:, None], found.params, np.nan)

    with np.errstate(all="ignore"):
        start = _full_start(path, mean, n / m, seen) if m else np.zeros(2)
        rates = most_likely(np.ones((1, n)), start)[0]
        total, expected, spread = path.moments(rates)
        information = n * spread
        if m:
            chance = seen * rates[1] * np.exp(total)
            slope = np.array([0, 1 / rates[1]]) - expected
            information = m * chance * (spread + np.outer(slope, slope) / (1 - chance))
        if _is_singular(information):
            raise FitError(_INSEPARABLE)

    def estimates(X: Any, q: Any) -> dict[str, Any]:
        return {"X": X / scale[0], "q": q / scale[1]}

    found, notes = estimates(*rates), Notes()
    se = estimates(*np.sqrt(np.diag(np.linalg.inv(information))))
    intervals = {name: wald(found[name], se[name]) for name in found}
    if m:
        intervals["q"] = log_wald(found["q"], se["q"])
    for name, value in found.items():
        lower, upper = intervals[name].limits(0.95)
        if upper < 0:
            notes.warn(
                f"{name} = {value:.3g} is impossible. The assumption in doubt is that catchability "
                f"and reporting were steady{', and that reporting is as given' if m else ''}."
            )
        elif lower < 0:
            notes.warn(
                f"These returns cannot tell {name} from zero"
                f"{', and a value below zero is impossible' if value < 0 else ''}. That takes "
                f"more tags, or {'a longer study' if m else 'effort that varies more'}."
            )

    def refit(rng: np.random.Generator, resamples: int) -> Array:
        return most_likely(redraw(rng, resamples, n, m), rates)

    def draw(ax: Axes) -> None:
        grid = np.union1d(np.linspace(0, scale[0], 400), knots[:, 0])
        fine = np.column_stack([grid, np.interp(grid, *knots.T)]) / scale
        lost = (fine[1:] + fine[:-1]) / 2 @ rates
        so_far = np.append(0, np.cumsum(np.diff(fine[:, 1]) * np.exp(lost.min() - lost)))
        draw_returns(ax, times, grid, (m * chance if m else n) * so_far / so_far[-1])

    return Result(
        method=f"Times of tag returns under varying effort, {'full' if m else 'conditional'} "
        "likelihood",
        equation="returns per unit of time are proportional to q f(t) exp(-X t - q E(t))",
        estimates=found,
        meanings={"X": OTHER_LOSSES, "q": "fishing mortality per unit of effort"},
        se=se,
        intervals=intervals,
        notes=notes,
        n=n,
        draw=draw,
        resampling=Resampling("the tagged fish" if m else "the returns", refit, estimates, n),
    )
