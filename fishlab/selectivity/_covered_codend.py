"""Selection by a codend whose escaping fish are caught in a cover."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, listing, option
from fishlab._core.least_squares import least_squares
from fishlab.selectivity._select import widening
from fishlab.selectivity._trawl import (
    DESCRIPTION,
    Report,
    catches,
    doubt_if_extrapolated,
    fit_shares,
    refuse_unless_rising,
    reporter,
    trawl_intervals,
)
from fishlab.stats._line import line_model
from fishlab.stats._logistic import logistic_fit

_NETS = "codend and cover"


def _binomial(length: Array, codend: Array, cover: Array, report: Report, notes: Notes) -> CurveFit:
    total = codend + cover
    refuse_unless_rising(length, codend / total, total, _NETS)
    fit = logistic_fit(
        length,
        codend,
        cover,
        report,
        outcomes=("kept", "escaped"),
        notes=notes,
        method="Covered codend, by binomial likelihood",
        **DESCRIPTION,
    )
    expected = total * fit.predict(length)
    factor = widening(np.c_[codend, cover], np.c_[expected, total - expected], 2, notes)
    se = {name: factor * error for name, error in fit.se.items()}
    return replace(fit, se=se, intervals=trawl_intervals(fit, se), notes=notes)


def _linear(length: Array, codend: Array, cover: Array, report: Report, notes: Notes) -> CurveFit:
    from scipy.special import expit

    mixed = (codend > 0) & (cover > 0)
    if len(np.unique(length[mixed])) < 2:
        raise FitError(
            "The line needs two lengths or more with fish in both the codend and the cover. "
            "Use narrower length classes, or catch more fish around the changeover."
        )
    if not mixed.all():
        notes.warn(
            f"Left out the lengths at which all or none were kept ({listing(length[~mixed])}), "
            'since they have no logit. method="binomial" can use them.'
        )
    length, logit = length[mixed], np.log(codend[mixed]) - np.log(cover[mixed])
    refuse_unless_rising(length, logit, np.ones_like(logit), _NETS)
    optimum = least_squares(line_model(report), length, logit)
    doubt_if_extrapolated(optimum.estimates["L50"], length, notes)
    fit = curve_fit(
        optimum,
        notes=notes,
        intervals=trawl_intervals(optimum.estimates, optimum.se, optimum.df),
        method="Covered codend, by a line through the logits",
        **DESCRIPTION,
    )

    def curve(x: Array, intercept: Array, slope: Array) -> Array:
        return expit(intercept + slope * x)

    # The line was fitted to logits, but the reader wants shares, and an AIC for those.
    return replace(
        fit,
        y=expit(logit),
        curve=lambda x: curve(x, *optimum.params),
        residual_label="Observed - fitted logit",
        aic=fit.aic - 2 * float(np.sum(np.logaddexp(0, logit) + np.logaddexp(0, -logit))),
        resampling=fit.resampling and replace(fit.resampling, curve=curve),
    )


@estimator
def fit_covered_codend(
    length: ArrayLike,
    codend: ArrayLike,
    cover: ArrayLike,
    *,
    method: str = "binomial",
    mesh: float | None = None,
) -> CurveFit:
    """Fit a logistic selection curve to the fish that a codend kept and let through.

    ``codend / (codend + cover) = 1 / (1 + exp(-ln(9) (L - L50) / SR))``

    Parameters
    ----------
    length : array_like
        The middle of each length class, in any unit. Lengths may repeat, one haul after another.
    codend, cover : array_like
        The numbers found in the codend, and in the fine cover around it.
    method : {"binomial", "linear", "nonlinear"}, default "binomial"
        Maximum likelihood, which counts every fish alike and needs whole numbers; a straight
        line through ``ln(codend / cover)``, which cannot use a class that is all in one net; or
        least squares on the shares. The last two count every class alike, however few its fish.
    mesh : float, optional
        The mesh size of the codend, in the unit of `length`.

    Returns
    -------
    Result
        ``L50`` and the selection range ``SR``; with `mesh`, also ``selection_factor``.
        ``predict`` gives the share kept. For the likelihood, ``rss`` is the deviance, and
        ``aic`` cannot be compared with that of the other methods.

    Raises
    ------
    FitError
        If the share kept does not rise with length, or rises in one step.

    Notes
    -----
    Assumes that the cover holds every fish that escapes, and hinders none from escaping.

    The likelihood takes fish to be independent. If Pearson's chi-squared rejects the fit at the
    1% level, the standard errors are multiplied by the root of chi-squared per degree of
    freedom, with a warning. Counts that are summed over hauls hide the differences between
    hauls, so their intervals are too narrow.

    References
    ----------
    DeAlteris, chapter V, for the experiment and the two least-squares methods.

    Examples
    --------
    >>> fit = fit_covered_codend([20, 25, 30], [10, 20, 30], [30, 20, 10], mesh=10)
    >>> [round(value, 2) for value in fit.values()]
    [25.0, 10.0, 2.5]
    """
    option("method", method, ["binomial", "linear", "nonlinear"])
    notes, report = Notes(), reporter(mesh)
    data = catches(length, notes, whole=method == "binomial", codend=codend, cover=cover)
    x, kept, escaped = data["length"], data["codend"], data["cover"]
    if method == "nonlinear":
        name = "Covered codend, by least squares on the shares"
        return fit_shares(x, kept / (kept + escaped), report, nets=_NETS, method=name, notes=notes)
    return (_binomial if method == "binomial" else _linear)(x, kept, escaped, report, notes)
