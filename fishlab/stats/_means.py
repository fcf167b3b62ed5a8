"""Whether the means of two or more groups differ by more than chance."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, FINITE, NON_NEGATIVE, listing, number
from fishlab._core.intervals import wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result
from fishlab.stats._sample import group_codes, mean_and_sd, refuse_extreme
from fishlab.stats._summary import summarise

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The spreads of smaller groups are too uncertain to compare.
_FEWEST_FOR_SPREAD = 5
_WIDEST_SPREAD_RATIO = 3


class _Sample(NamedTuple):
    mean: float
    se: float
    n: int
    resampling: Resampling | None


def _sample(name: str, given: Any, notes: Notes) -> _Sample:
    """Read one side of a comparison: measurements, their summary, or a report's figures."""
    if isinstance(given, Result):
        notes.extend(given.notes)
    elif not isinstance(given, Mapping):
        data = columns(**{name: (given, FINITE)}).without_missing(notes)
        data.need(2)
        refuse_extreme(name, data[name])
        if np.ptp(data[name]) == 0:
            notes.warn(f"Every value of {name} is the same, so it is taken to have no error.")
            return _Sample(data[name][0], 0.0, len(data), None)
        given = summarise(data[name])
    figures = {**given, "n": given.n} if isinstance(given, Result) else given
    if absent := [key for key in ("mean", "sd", "n") if key not in figures]:
        raise InputError(
            f"{name} has no {listing(absent)}. Give measurements, a result of summarise, "
            'or figures such as {"mean": 16.4, "sd": 1.3, "n": 20}.'
        )
    mean, sd, n = (
        number(f"The {key} of {name}", figures[key], rule)
        for key, rule in [("mean", FINITE), ("sd", NON_NEGATIVE), ("n", COUNT)]
    )
    if n < 2:
        raise InputError(f"The n of {name} must be at least 2, but it is {n:g}. Add more data.")
    refuse_extreme(name, np.array([mean, sd]))
    return _Sample(mean, sd / np.sqrt(n), round(n), getattr(given, "resampling", None))


@estimator
def compare_means(
    first: ArrayLike | Mapping[str, float], second: ArrayLike | Mapping[str, float]
) -> Result:
    """Estimate the difference between two means, and test it by Welch's t.

    ``t = (mean1 - mean2) / sqrt(SE1^2 + SE2^2)``

    Parameters
    ----------
    first, second : array_like, Result or dict
        Each sample as its measurements; as a result of `summarise`, which takes grouped counts;
        or as the figures of a report, ``{"mean": 16.4, "sd": 1.3, "n": 20}``.

    Returns
    -------
    Result
        ``difference``, the first mean less the second, with its interval; ``t``; its degrees of
        freedom ``df``; and the two-sided ``p``. The bootstrap resamples each sample apart.

    Raises
    ------
    FitError
        If neither sample has any spread.

    Notes
    -----
    Assumes independent samples whose means are about normal. Their spreads may differ. For two
    measurements of the same fish, `summarise` the differences instead.

    References
    ----------
    DeAlteris, chapter II, compares two intervals, which misses many real differences. This is
    Welch's test, as in ``scipy.stats.ttest_ind(equal_var=False)``.

    Examples
    --------
    >>> gap = compare_means([17, 18, 19, 20], {"mean": 16, "sd": 1.5, "n": 9})
    >>> gap["difference"], round(gap["p"], 3)
    (2.5, 0.019)
    """
    from scipy.special import stdtr

    notes = Notes()
    one, other = _sample("first", first, notes), _sample("second", second, notes)
    difference, se = one.mean - other.mean, np.hypot(one.se, other.se)
    if se == 0:
        raise FitError("Neither sample has any spread, so there is no error to judge the gap by.")
    df = 1 / sum((side.se / se) ** 4 / (side.n - 1) for side in (one, other))
    test = {"t": difference / se, "df": df, "p": 2 * stdtr(df, -abs(difference / se))}
    interval = wald(difference, se, df)

    def draw(ax: Axes) -> None:
        ax.axvline(0, color=GUIDE_COLOUR, lw=1)
        ax.plot(interval.limits(0.95), [0, 0], color=DATA_COLOUR)
        ax.plot(difference, 0, "o", color=DATA_COLOUR)
        ax.set(xlabel="Difference of the means, with its 95% interval", yticks=[])

    resampling = None
    if (a := one.resampling) and (b := other.resampling):
        resampling = Resampling(
            "each sample",
            lambda rng, m: a.refit(rng, m)[:, :1] - b.refit(rng, m)[:, :1],
            lambda gap: {"difference": gap, **test},
            a.size + b.size,
        )
    return Result(
        method="Difference of two means, by Welch's t",
        equation="t = (mean1 - mean2) / sqrt(SE1^2 + SE2^2)",
        estimates={"difference": difference, **test},
        meanings={"difference": "first - second", "df": "degrees of freedom", "p": "two-sided"},
        se={"difference": se},
        intervals={"difference": interval},
        notes=notes,
        n=one.n + other.n,
        draw=draw,
        resampling=resampling,
    )


@estimator
def anova(values: ArrayLike, group: ArrayLike) -> Result:
    """Test whether several groups share one mean, by a one-way analysis of variance.

    ``F_ratio = (between / (k - 1)) / (within / (n - k))``, for n values in k groups. `between`
    and `within` are the sums of squares of the groups' means, and of the values about them.

    Parameters
    ----------
    values : array_like
        The measurements, in any unit.
    group : array_like
        The name or number of the group to which each belongs.

    Returns
    -------
    Result
        ``F_ratio``, its ``p``, the ``sd`` within groups, and the ``mean`` of each group as a
        Series, with intervals from that pooled ``sd``.

    Raises
    ------
    FitError
        If there is no spread within the groups.

    Notes
    -----
    Assumes independent, roughly normal values with the same spread in every group, and warns if
    the standard deviations of groups of five or more differ over threefold. A small ``p`` says
    that some means differ, and not which.

    References
    ----------
    DeAlteris, chapter II, names the test. It is that of ``scipy.stats.f_oneway``.

    Examples
    --------
    >>> ponds = anova([1, 2, 3, 4, 5, 6], ["east"] * 3 + ["west"] * 3)
    >>> ponds["F_ratio"], ponds["mean"].tolist()
    (13.5, [2.0, 5.0])
    """
    import pandas as pd
    from scipy.special import fdtrc

    notes = Notes()
    codes, names = group_codes(group)
    data = columns(values=(values, FINITE), group=(codes, FINITE)).without_missing(notes)
    data.need(2, distinct="group")
    x = data["values"]
    refuse_extreme("values", x)
    present, member, sizes = np.unique(data["group"], return_inverse=True, return_counts=True)
    names, k, df = names[present.astype(int)], len(sizes), len(x) - len(sizes)
    with np.errstate(invalid="ignore"):
        described = [mean_and_sd(x[member == i], np.ones(size)) for i, size in enumerate(sizes)]
    means, spreads = np.transpose(described)
    if not (within := np.nansum((sizes - 1) * spreads**2)):
        raise FitError(
            "The values do not vary within any group, so there is no error to judge the means "
            "by. Check that group names the groups, and has several values in each."
        )
    sd = np.sqrt(within / df)
    ratio = sizes @ (means - x.mean()) ** 2 / (k - 1) / sd**2
    judged = spreads[sizes >= _FEWEST_FOR_SPREAD]
    if judged.size and judged.max() > _WIDEST_SPREAD_RATIO * judged.min():
        notes.warn(
            f"The groups' standard deviations run from {judged.min():.3g} to {judged.max():.3g}, "
            "but the test assumes that they are equal. Try logarithms, or compare_means."
        )
    se = sd / np.sqrt(sizes)
    interval = wald(means, se, df)

    def draw(ax: Axes) -> None:
        beside = np.arange(k) + 0.15
        ax.plot(member, x, "o", color=DATA_COLOUR, alpha=0.5, mew=0, label="Observed")
        ax.vlines(beside, *interval.limits(0.95), color=FIT_COLOUR)
        ax.plot(beside, means, "o", color=FIT_COLOUR, label="Mean and 95% interval")
        ax.set_xticks(range(k), [str(name) for name in names], parse_math=False)
        ax.set(xlabel="Group", ylabel="Value", xlim=(-0.5, k - 0.5))
        ax.legend()

    return Result(
        method=f"One-way analysis of variance, on {k - 1} and {df} degrees of freedom",
        equation="F_ratio = variance between groups / variance within groups",
        estimates={
            "F_ratio": ratio,
            "p": fdtrc(k - 1, df, ratio),
            "sd": sd,
            "mean": pd.Series(means, index=names),
        },
        meanings={
            "F_ratio": "about 1 if the true means are equal",
            "p": "chance of so large a ratio if they are",
            "sd": "standard deviation within groups",
        },
        se={"mean": pd.Series(se, index=names)},
        intervals={"mean": interval},
        notes=notes,
        n=len(x),
        draw=draw,
    )
