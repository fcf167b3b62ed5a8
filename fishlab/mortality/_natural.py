"""Natural mortality, from life history or from how Z moves with effort."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import FINITE, NON_NEGATIVE, POSITIVE, Rule, listing, number
from fishlab._core.least_squares import least_squares
from fishlab._core.result import Result
from fishlab.mortality._total import MEANINGS
from fishlab.stats._line import line_model


class _Shortcut(NamedTuple):
    needs: tuple[str, ...]
    formula: Callable[..., float]
    written: str


_SHORTCUTS = {
    "five_percent": _Shortcut(("tmax",), lambda t: np.log(20) / t, "-ln(0.05) / tmax"),
    "hoenig": _Shortcut(("tmax",), lambda t: np.exp(1.44) * t**-0.982, "exp(1.44) tmax^-0.982"),
    "hoenig_fish": _Shortcut(("tmax",), lambda t: np.exp(1.46) * t**-1.01, "exp(1.46) tmax^-1.01"),
    "pauly": _Shortcut(
        ("Linf", "K", "T"),
        lambda Linf, K, T: 10**-0.0066 * Linf**-0.279 * K**0.6543 * T**0.4634,
        "0.985 Linf^-0.279 K^0.6543 T^0.4634",
    ),
    "then_tmax": _Shortcut(("tmax",), lambda t: 4.899 * t**-0.916, "4.899 tmax^-0.916"),
    "then_growth": _Shortcut(
        ("Linf", "K"), lambda Linf, K: 4.118 * K**0.73 * Linf**-0.33, "4.118 K^0.73 Linf^-0.33"
    ),
    "jensen": _Shortcut(("K",), lambda K: 1.5 * K, "1.5 K"),
    "hamel_cope": _Shortcut(("tmax",), lambda t: 5.4 / t, "5.40 / tmax"),
}
_CELSIUS = Rule(
    "above 0 and at most 40 (degrees Celsius)",
    lambda v: (v > 0) & (v <= 40),
    "Pauly's formula takes its logarithm, so for freezing water leave T out.",
)
# Few fishes grow longer than this in centimetres, and many do in millimetres.
_LONGEST_CM = 400


@estimator
def natural_mortality(
    *,
    tmax: float | None = None,
    K: float | None = None,
    Linf: float | None = None,
    T: float | None = None,
) -> Result:
    """Predict natural mortality from life history, by every formula that the arguments allow.

    ============  =========================================  =========================
    Name          M, per year                                Source
    ============  =========================================  =========================
    five_percent  ``-ln(0.05) / tmax``                       5% live to `tmax`
    hoenig        ``exp(1.44) tmax^-0.982``                  Hoenig (1983), all taxa
    hoenig_fish   ``exp(1.46) tmax^-1.01``                   Hoenig (1983), fishes
    pauly         ``0.985 Linf^-0.279 K^0.6543 T^0.4634``    Pauly (1980)
    then_tmax     ``4.899 tmax^-0.916``                      Then and others (2015)
    then_growth   ``4.118 K^0.73 Linf^-0.33``                Then and others (2015)
    jensen        ``1.5 K``                                  Jensen (1996)
    hamel_cope    ``5.40 / tmax``                            Hamel and Cope (2022)
    ============  =========================================  =========================

    Parameters
    ----------
    tmax : float, optional
        The greatest age seen, in years, in a stock that is little fished.
    K : float, optional
        Von Bertalanffy's K, per year.
    Linf : float, optional
        Von Bertalanffy's Linf. It must be in centimetres, for the formulas depend on the unit.
    T : float, optional
        The mean temperature of the water, in degrees Celsius.

    Returns
    -------
    Result
        One estimate of M under each name above. They have no standard errors.

    Notes
    -----
    Each formula assumes that this stock is like the average of many others, and can be out by a
    factor of two. They share much of their data, so their agreement is no proof. Fishing removes
    old fish, so `tmax` from a fished stock gives too high an M.

    References
    ----------
    DeAlteris, chapter IV, for the 5% rule. The others are as in the R package FSA (``metaM``),
    apart from Hamel and Cope's. The papers themselves were not consulted.

    Examples
    --------
    >>> round(natural_mortality(tmax=30)["hamel_cope"], 2)
    0.18
    """
    notes = Notes()
    arguments = {"tmax": tmax, "K": K, "Linf": Linf, "T": T}
    given = {
        name: number(name, value, _CELSIUS if name == "T" else POSITIVE)
        for name, value in arguments.items()
        if value is not None
    }
    usable = {name: rule for name, rule in _SHORTCUTS.items() if set(rule.needs) <= set(given)}
    if not usable:
        raise InputError(
            f"No formula for M works from {listing(given) or 'nothing'}. Give tmax or K; "
            "Linf adds to K, and T adds to both."
        )
    if unused := [name for name in given if not any(name in r.needs for r in usable.values())]:
        notes.warn(f"{listing(unused)} could not be used: Linf needs K, and T needs K and Linf.")
    if given.get("Linf", 0) > _LONGEST_CM:
        notes.warn(f"Linf = {given['Linf']:g} was read as centimetres. Divide millimetres by 10.")
    return Result(
        method="Natural mortality from life history",
        equation=f"M per year, for {listing(f'{name} = {v:g}' for name, v in given.items())}",
        estimates={name: r.formula(*(given[x] for x in r.needs)) for name, r in usable.items()},
        meanings={name: rule.written for name, rule in usable.items()},
        notes=notes,
    )


@estimator
def fit_z_on_effort(effort: ArrayLike, Z: ArrayLike) -> CurveFit:
    """Split total mortality into natural and fishing parts by its line against effort.

    ``Z = M + q effort``

    Parameters
    ----------
    effort : array_like
        Fishing effort in each year, in any unit.
    Z : array_like
        Total instantaneous mortality in the same years, per year.

    Returns
    -------
    Result
        ``M`` (per year), the intercept, and the catchability ``q`` (per unit of effort), the slope.

    Notes
    -----
    Assumes that M and q are constant and that effort is measured without error. Error in effort
    flattens the line, and so raises ``M``. The intercept is an extrapolation to no fishing, and
    is only as good as the range of effort is wide.

    References
    ----------
    DeAlteris, chapter IV; Ricker (1975), section 7.5, after Paloheimo.

    Examples
    --------
    >>> round(fit_z_on_effort([10, 20, 30, 40], [0.41, 0.58, 0.81, 1.0])["M"], 2)
    0.2
    """
    notes = Notes()
    data = columns(effort=(effort, NON_NEGATIVE), Z=(Z, FINITE)).without_missing(notes)
    data.need(2, distinct="effort")
    optimum = least_squares(line_model(lambda M, q: {"M": M, "q": q}), data["effort"], data["Z"])
    for name, value in optimum.estimates.items():
        if value <= 0:
            notes.warn(
                f"{name} = {value:.3g} is impossible. The assumption in doubt is that a unit of "
                "effort killed the same share of the stock in every year."
            )
    return curve_fit(
        optimum,
        notes=notes,
        method="Total mortality against effort",
        equation="Z = M + q effort",
        meanings={"M": MEANINGS["M"], "q": "F caused by one unit of effort"},
        axis_labels=("Effort", "Z (per year)"),
    )
