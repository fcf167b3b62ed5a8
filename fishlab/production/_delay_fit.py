"""Fitting a delay-difference model to catch and effort."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, listing, whole_number
from fishlab._core.intervals import Interval, critical_value
from fishlab.production import _delay_equations as eq
from fishlab.production._delay_problem import Problem, predictable, read
from fishlab.production._delay_result import DelayFit
from fishlab.production._delay_search import Surface, search
from fishlab.production._delay_variants import variant
from fishlab.production._dynamics import years_of

if TYPE_CHECKING:
    pass


_MEANINGS = {
    "M": "natural mortality, per year",
    "q": "F per unit of effort",
    "F": "fishing mortality, per year",
    "rho": "a year's growth over the last",
    "v_ratio": "v / V",
    "RV": "weight recruited each year",
    "alphaV": "slope of the recruitment curve",
    "beta": "crowding, per unit of weight",
    "gamma": "shape of the recruitment curve",
    "lambda": "share of an error that carries over",
    "qRV": "q times RV",
    "tau": "share that survives a year",
    "MSY": "maximum sustainable yield",
}


def at_an_end(surface: Surface, lower: Array, upper: Array) -> dict[str, list[str]]:
    """Return the ends of its range that each quantity reaches, if the model can estimate it."""
    problem, (low, high) = surface.problem, surface.ends[0]
    least, most = surface.shown(np.array([low, high]))
    reached = {}
    for j, name in enumerate(problem.reported):
        ends = [least[j]] * bool(lower[j] <= low[j]) + [most[j]] * bool(upper[j] >= high[j])
        if ends and name not in problem.structure[1]:
            reached[name] = ["infinity" if np.isinf(end) else f"{end:.3g}" for end in ends]
    return reached


def _doubt_parameters(surface: Surface, notes: Notes) -> None:
    problem = surface.problem
    chosen, (rank, loose) = problem.variant, problem.structure
    if spare := len(chosen.free) - rank:
        tangled = [name for name in loose if name in chosen.free]
        steady = chosen.fishing == "q" and np.ptp(problem.effort) < 1e-9
        notes.warn(
            f"Model {chosen.label} cannot {'separate' if len(tangled) > 1 else 'estimate'} "
            f"{listing(tangled, 9)}{' when effort is constant' * bool(steady)}, however exact the "
            f"data: its predictions depend on only {rank} combinations of its {len(chosen.free)} "
            f"parameters. Their estimates are NaN. Hold {spare} of them with fixed=."
        )
    if edges := at_an_end(surface, surface.best, surface.best):
        notes.warn(
            "The best fit lies at the edge of what is allowed: "
            f"{listing((f'{name} runs to {end}' for name, (end,) in edges.items()), 9)}. The other "
            "estimates and their standard errors depend on that edge. Doubt the model."
        )
    reach = at_an_end(surface, *surface.limits(0.95))
    if "0" in reach.get(chosen.fishing, []):
        scaled = [n for n in ("RV", "beta") if n in chosen.free and n not in loose]
        partner = f"separate {listing([chosen.fishing, *scaled])}" if scaled else "set a scale"
        notes.warn(
            f"These data cannot {partner}: a vast stock that fishing hardly touches fits them too "
            f"(at the 95% level). Hold {chosen.fishing} with fixed=, if tagging gives it."
        )
    if wide := {name: ends for name, ends in reach.items() if ends != edges.get(name)}:
        each = (f"{name} ({' and '.join(ends)})" for name, ends in wide.items())
        notes.warn(
            f"Poorly determined, with a 95% interval that runs to an end of the range: "
            f"{listing(each, 12)}. Quote the intervals, and not the estimates."
        )


def _doubt_model(surface: Surface, notes: Notes) -> None:
    problem = surface.problem
    chosen, p = problem.variant, problem.parameters(surface.x[:1])
    if "beta" in p and not chosen.one_parabola:
        u = eq.shares(p[chosen.fishing] * problem.effort, p["M"], chosen.timing)[0]
        beyond = (p["beta"] * p["gamma"] * problem.catch * (1 - u) / u >= 1)[0]
        if (beyond := beyond & np.isin(np.arange(len(beyond)), problem.years - chosen.k)).any():
            notes.warn(
                f"At {problem.data.place(beyond)} the spawners exceed 1 / (beta gamma), where the "
                "curve gives no recruits at all. Doubt its shape."
            )
    errors = problem.residuals(p)[0]
    if "lambda" not in p and surface.rss[0] > 1e-12:
        link = np.sum((errors * np.roll(errors, 1))[problem.follows]) / surface.rss[0]
        if abs(link) * np.sqrt(len(errors)) > critical_value(0.95):
            notes.warn(
                f"Neighbouring residuals have a correlation of {link:.2f}, so the errors are not "
                'independent, and the estimates may be biased. Try errors="ma1".'
            )


@estimator
def fit_delay_difference(
    catch: ArrayLike,
    effort: ArrayLike | None = None,
    *,
    model: str,
    k: int | None = None,
    fixed: Mapping[str, float] | None = None,
    errors: str = "independent",
    timing: str = "fishing_first",
    history: int = 0,
) -> DelayFit:
    """Fit one of Schnute's delay-difference models, by predicting each catch from those before.

    Each year's biomass is its catch over the share caught, ``B = C / (1 - exp(-q effort))``. The
    equation of `DelayDifference` predicts the next, and the fit is least squares on
    ``ln(catch / predicted)``.

    Parameters
    ----------
    catch : array_like
        The catch of every year, in order, in any unit of weight. If it is a pandas Series
        labelled by numbers, they are taken as the years. A year that is NaN or 0 is left out,
        with the predictions that need it.
    effort : array_like, optional
        The effort of those years, in any unit. Models with a constant F do not use it.
    model : str
        Schnute's label, such as "114". Its first digit is mortality: 1, ``F = q effort``; 2, a
        constant ``F``. The second is growth: 1, ``rho`` and ``v_ratio``; 2, ``v_ratio = 0``; 3,
        constant weight. The third is recruitment: 1, 2 and 3 are the curve of ``alphaV``,
        ``beta`` and ``gamma``, at age `k`, 2 and 1; 4 is a constant ``RV``. A letter sets the
        curve: a, Schaefer; b, Ricker; c, Beverton-Holt; d, ``beta = 0``. Schaefer's model is
        "133a", Pella and Tomlinson's "133", Deriso's "121" and Roff's nearly "134".
    k : int, optional
        The age at recruitment, 3 or more, if the third digit is 1.
    fixed : dict, optional
        Parameters to hold, such as ``{"M": 0.2, "rho": 0.7}``. Hold all that other data give.
    errors : {"independent", "ma1"}
        With "ma1", a year's error is ``e(t) + lambda e(t-1)``, and the squares are those of
        ``e``. It starts from 0, and does so again after a gap.
    timing : {"fishing_first", "together", "fishing_last", "linear"}
        When the fleet fishes, which sets the share caught. See `DelayDifference`.
    history : int
        Leave at least this many of the first years unpredicted, to match another model's years.

    Returns
    -------
    DelayFit
        The model's parameters; ``MSY`` if it has a curve; and ``qRV`` or ``tau``, which are often
        determined when their parts are not. Intervals come from likelihood profiles. What the
        model could not estimate from any catches is NaN, and a warning names it. The result also
        has ``biomass``, ``stock``, ``fitted`` and ``residuals``.

    Notes
    -----
    Assumes what `DelayDifference` does, that catch and effort are exact, and that all the chance
    is in the stock. Errors of measurement bias the fit, and show as a negative ``lambda``. Few
    series determine more than two or three parameters.

    The search needs no starting values. It keeps to ``M < 3``, a mean ``F < 5``, ``rho`` and
    ``v_ratio`` from 0 to 1, ``|gamma| < 5`` and ``|lambda| < 0.99``, and warns at an edge. A rate
    below 0.001 is given as 0, and a weight past about 1,000 mean catches as infinite. With
    ``gamma`` free there may be many optima, and an interval can then be too short.

    References
    ----------
    Schnute (1985), sections 3 and 5.

    Examples
    --------
    >>> effort = np.array([1, 2, 4, 6, 6, 3, 1, 1, 2, 4])
    >>> from fishlab.production import DelayDifference
    >>> catch = DelayDifference(M=0.2, RV=100).project(0.1 * effort)["catch"]
    >>> fit = fit_delay_difference(catch, effort, model="134")
    >>> [round(fit[name], 3) for name in ("M", "q", "RV")]
    [0.2, 0.1, 100.0]
    """
    chosen, notes = variant(model, k, timing, errors, fixed), Notes()
    data = read(catch, effort, [chosen], notes)
    years_of(data)
    years = predictable(data, chosen.lags, whole_number("history", history, least=0))
    # The search tries stocks that cannot exist, and discards the NaN that they give.
    with np.errstate(all="ignore"):
        problem = Problem(chosen, data, years)
        surface = Surface(problem, *search(problem))
        _doubt_parameters(surface, notes)
        _doubt_model(surface, notes)
        found = dict(zip(problem.reported, surface.shown(surface.best)))
        se = dict(zip(problem.reported, surface.se))
        resampling = surface.resampling() if chosen.free else None
    rank, loose = problem.structure
    found |= chosen.held | dict.fromkeys(loose, np.nan)
    uncertain = [name for name in problem.reported if name not in loose and chosen.free]
    edges = at_an_end(surface, surface.best, surface.best)

    def interval(name: str) -> Interval:
        def limits(level: float) -> tuple[float, float]:
            lower, upper = surface.shown(surface.limits(level))[:, problem.reported.index(name)]
            return lower, upper

        return Interval("likelihood profile", limits)

    kind = "MA(1)" if errors == "ma1" else errors
    return DelayFit(
        method=f"Delay-difference model {chosen.label}: {chosen.words}; {kind} errors",
        equation="B(t+1) = tau B + RV(t+1)" if chosen.held.get("rho") == 0 else eq.EQUATION,
        estimates={name: found[name] for name in [*chosen.names, *problem.reported]},
        meanings={n: f"{words}{' (fixed)' * (n in chosen.held)}" for n, words in _MEANINGS.items()},
        se={name: se[name] for name in uncertain if name not in edges},
        intervals={name: interval(name) for name in uncertain},
        notes=notes,
        n=len(years),
        resampling=resampling,
        rss=float(surface.rss[0]),
        aic=problem.aic(surface.rss[0]),
        n_parameters=rank,
        _surface=surface,
    )
