"""A harvest control rule, and the time that rebuilding takes."""

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Values, arrays, plain


def control_rule(
    B: ArrayLike, *, F_target: ArrayLike, B_trigger: ArrayLike, B_cutoff: ArrayLike = 0
) -> Values:
    """Return the fishing mortality that a hockey-stick rule allows.

    From cut-off to trigger, ``F = F_target (B - B_cutoff) / (B_trigger - B_cutoff)``.

    Parameters
    ----------
    B : array_like
        The estimated biomass, in any unit.
    F_target : array_like
        The fishing mortality at or above the trigger, per year.
    B_trigger : array_like
        The biomass below which fishing is cut back.
    B_cutoff : array_like, default 0
        The biomass below which fishing stops. If it equals the trigger, the rule is a step.

    Returns
    -------
    float or ndarray
        F, in the unit of `F_target`.

    Notes
    -----
    Assumes that all three biomasses measure the same thing, such as spawners.

    References
    ----------
    DeAlteris, chapter XI.

    Examples
    --------
    >>> control_rule([100, 350, 800], F_target=0.2, B_trigger=500, B_cutoff=200)
    array([0. , 0.1, 0.2])
    """
    B, F_target, trigger, cutoff = arrays(
        B=(B, NON_NEGATIVE),
        F_target=(F_target, NON_NEGATIVE),
        B_trigger=(B_trigger, NON_NEGATIVE),
        B_cutoff=(B_cutoff, NON_NEGATIVE),
    )
    if (cutoff > trigger).any():
        raise InputError("B_cutoff is above B_trigger, but must not be. Are they swapped?")
    with np.errstate(all="ignore"):
        share = np.clip((B - cutoff) / (trigger - cutoff), 0, 1)
    return plain(F_target * np.where((B == trigger) & (cutoff == trigger), 1, share))


def rebuilding_time(
    B: ArrayLike, *, B_target: ArrayLike, F: ArrayLike, r: ArrayLike, K: ArrayLike
) -> Values:
    """Return the years that a logistic stock takes to grow to a target under a constant F.

    The stock heads for ``B_end = K (1 - F / r)``, and
    ``t = ln(B_target (B_end - B) / (B (B_end - B_target))) / (r - F)``.

    Parameters
    ----------
    B, B_target : array_like
        The biomass now, and that to be reached.
    F : array_like
        Fishing mortality meanwhile, per year.
    r, K : array_like
        The intrinsic rate of increase, per year, and the carrying capacity.

    Returns
    -------
    float or ndarray
        Years: 0 if the stock is already at the target, and infinite if it never gets there.

    Notes
    -----
    Assumes continuous logistic growth, with no bad years and no wait for young fish to mature.

    References
    ----------
    Derived from the logistic model of DeAlteris, chapter VII.

    Examples
    --------
    >>> rebuilding_time(100, B_target=500, F=[0, 0.1, 0.2], r=0.4, K=1000).round(1)
    array([5.5, 8.5, inf])
    """
    B, target, F, r, K = arrays(
        B=(B, NON_NEGATIVE),
        B_target=(B_target, POSITIVE),
        F=(F, NON_NEGATIVE),
        r=(r, POSITIVE),
        K=(K, POSITIVE),
    )
    with np.errstate(all="ignore"):
        end = K * (1 - F / r)
        years = (np.log(target) - np.log(B) + np.log((end - B) / (end - target))) / (r - F)
    # A stock that heads for the target itself, but for rounding, never arrives.
    years = np.where(end <= target * (1 + 1e-12), np.inf, years)
    return plain(np.where(np.isnan(B + end + target), np.nan, np.where(B >= target, 0, years)))
