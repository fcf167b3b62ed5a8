"""Total mortality from one cohort, followed through a survey."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, listing
from fishlab._core.intervals import wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.mortality._total import MEANINGS, three_forms, three_intervals

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@estimator
def z_from_survey(age: ArrayLike, index: ArrayLike) -> Result:
    """Estimate total mortality, year by year, from the fall in one cohort's survey index.

    ``Z = ln(I1 / I2) / (age2 - age1)``

    Parameters
    ----------
    age : array_like
        The age of the cohort at each survey, in years.
    index : array_like
        Its catch per tow, or any other index that is proportional to its number. A zero or
        missing value is stepped over, with a warning.

    Returns
    -------
    Result
        ``Z_by_age``, for the step that starts at each age but the last; its mean over all steps,
        ``Z``; and the ``S`` and ``A`` of that mean. Rates are per year.

    Notes
    -----
    Assumes that the survey catches the same share of the cohort at every age and in every year.
    Recruitment does not matter, since each fish is compared with its own cohort.

    The mean rests on the first and last index alone, because the others cancel. Its standard
    error takes the scatter of the log index about a straight line as survey error. If Z can be
    taken as constant, `catch_curve` on the same numbers is more precise.

    References
    ----------
    DeAlteris, chapter IV; Ricker (1975), section 2.3.6.

    Examples
    --------
    >>> z_from_survey([5, 6, 7], [1722, 982, 519])["Z_by_age"].round(2).tolist()
    [0.56, 0.64]
    """
    import pandas as pd

    notes = Notes()
    data = columns(age=(age, NON_NEGATIVE), index=(index, NON_NEGATIVE)).without_missing(notes)
    data = data.in_order_of("age", "Pick one cohort.")
    data.need(2)
    if (none := data["index"] == 0).any():
        notes.warn(f"Left out age {listing(data['age'][none])}: an index of zero has no logarithm.")
    data = data.where(~none)
    if len(data) < 2:
        raise FitError("The cohort was seen in fewer than two surveys, so no fall can be measured.")

    ages, logs = data["age"], np.log(data["index"])
    steps, Z = -np.diff(logs) / np.diff(ages), (logs[0] - logs[-1]) / np.ptp(ages)
    if (steps <= 0).any():
        notes.warn(
            f"The index does not fall after age {listing(ages[:-1][steps <= 0])}, which gives an "
            "impossible Z. The assumption in doubt is that the survey catches the same share of "
            "the cohort every time: young fish may not yet be fully open to it."
        )
    found, se, intervals = three_forms(Z), {}, {}
    if (df := len(data) - 2) > 0:
        scatter = logs - np.polyval(np.polyfit(ages, logs, 1), ages)
        se_Z = np.sqrt(2 * (scatter @ scatter) / df) / np.ptp(ages)
        se = {"Z": se_Z, "S": found["S"] * se_Z, "A": found["S"] * se_Z}
        intervals = three_intervals(wald(Z, se_Z, df))

    def draw(ax: Axes) -> None:
        ax.stairs(steps, ages, baseline=None, color=DATA_COLOUR, lw=2, label="Each step")
        ax.axhline(Z, color=FIT_COLOUR, ls="--", label="Mean")
        ax.set(xlabel="Age", ylabel="Z (per year)")
        ax.legend()

    return Result(
        method="Total mortality from a cohort's survey index",
        equation="Z = ln(I1 / I2) / (age2 - age1)",
        estimates=found | {"Z_by_age": pd.Series(steps, index=pd.Index(ages[:-1], name="age"))},
        meanings=MEANINGS | {"Z_by_age": "Z in the step that starts at each age"},
        se=se,
        intervals=intervals,
        notes=notes,
        n=len(data),
        draw=draw,
    )
