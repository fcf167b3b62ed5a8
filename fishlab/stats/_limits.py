"""Exact confidence limits for a count, and for a share of a sample."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, Rule, arrays, warn_of_gaps
from fishlab._core.result import Result
from fishlab.stats._counts import binomial_interval, poisson_interval
from fishlab.stats._sample import labelled_like

_SAMPLE_SIZE = Rule("a count of at least 1", lambda v: (v >= 1) & (v == np.round(v)), COUNT.remedy)


def _checked(notes: Notes, **arguments: tuple[Any, Rule]) -> list[Any]:
    values = arrays(**arguments)
    for name, given in zip(arguments, values):
        if not given.size:
            raise InputError(f"{name} is empty. Give at least one number.")
    warn_of_gaps(notes, **dict(zip(arguments, values)))
    return list(np.broadcast_arrays(*values))


@estimator
def poisson_limits(count: ArrayLike) -> Result:
    """Give exact confidence limits for the mean behind a count.

    The 95% limits are ``chi2(0.025, 2 count) / 2`` and ``chi2(0.975, 2 count + 2) / 2``.

    Parameters
    ----------
    count : array_like
        A number of fish, or several. Zero is welcome.

    Returns
    -------
    Result
        ``mean``, the count that such a sample would give on average. Its limits at any level
        are ``.ci("mean", level)``.

    Notes
    -----
    Assumes that fish turn up independently, and are a small part of the sample. Fish that school
    scatter more. Since counts are whole, the limits hold the truth at least as often as they say.

    References
    ----------
    Ricker (1975), section 1.9 and appendix II, after Garwood (1936).

    Examples
    --------
    >>> [round(limit, 1) for limit in poisson_limits(3).ci("mean")]
    [0.6, 8.8]
    """
    notes = Notes()
    (counts,) = _checked(notes, count=(count, COUNT))
    label = labelled_like(count=count)
    return Result(
        method="Exact limits for a count",
        equation="count ~ Poisson(mean)",
        estimates={"mean": label(counts)},
        meanings={"mean": "count expected in such a sample"},
        se={"mean": label(np.sqrt(counts))},
        intervals={"mean": poisson_interval(counts)},
        notes=notes,
    )


@estimator
def binomial_limits(count: ArrayLike, total: ArrayLike) -> Result:
    """Give exact confidence limits for a share of a sample.

    ``proportion = count / total``. The 95% limits are the shares at which a count so high, or so
    low, has a chance of 2.5%.

    Parameters
    ----------
    count : array_like
        The number of fish of one kind, such as tagged, mature or over some age.
    total : array_like
        The number examined.

    Returns
    -------
    Result
        ``proportion``, from 0 to 1. Its limits at any level are ``.ci("proportion", level)``.

    Notes
    -----
    Assumes that fish are drawn independently, from a stock much larger than the sample. The
    limits hold the truth at least as often as they say, even for a count of 0.

    References
    ----------
    Ricker (1975), section 1.9, after Clopper and Pearson (1934).

    Examples
    --------
    >>> [round(limit, 3) for limit in binomial_limits(0, 20).ci("proportion")]
    [0.0, 0.168]
    """
    notes = Notes()
    counts, totals = _checked(notes, count=(count, COUNT), total=(total, _SAMPLE_SIZE))
    if (over := counts > totals).any():
        raise InputError(
            f"count must not exceed total, but {counts[over][0]:g} is more than "
            f"{totals[over][0]:g}. Check their order."
        )
    share, label = counts / totals, labelled_like(count=count, total=total)
    return Result(
        method="Exact limits for a proportion",
        equation="count ~ binomial(total, proportion)",
        estimates={"proportion": label(share)},
        meanings={"proportion": "count / total"},
        se={"proportion": label(np.sqrt(share * (1 - share) / totals))},
        intervals={"proportion": binomial_interval(counts, totals)},
        notes=notes,
    )
