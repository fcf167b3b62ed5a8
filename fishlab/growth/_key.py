"""The age-length key: the ages of many measured fish, from a few aged ones."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import Columns, columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, NON_NEGATIVE, Array, array, labels_of, listing, option
from fishlab._core.plotting import DATA_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result
from fishlab.stats._counts import logit_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _only_positions(labels: Any) -> bool:
    return list(labels) == list(range(len(labels)))


def _matched(aged: Any, measured: Any, notes: Notes) -> Any:
    """Give a labelled table the rows of `measured`, since a crosstab omits unaged classes."""
    import pandas as pd

    classes = labels_of(measured)
    if classes is None or not isinstance(aged, pd.DataFrame) or aged.index.equals(classes):
        return aged
    unlabelled = _only_positions(aged.index) or _only_positions(classes)
    if unlabelled and set(aged.index) != set(classes):
        # Row numbers are not lengths, so these can be paired only by position.
        return aged
    shared = aged.index.isin(classes)
    if not (aged.index.is_unique and classes.is_unique and shared.any()):
        raise InputError(
            "aged and measured must be labelled by the same length classes, each once, but aged "
            f"has {listing(aged.index)} and measured has {listing(classes)}."
        )
    if not shared.all():
        notes.warn(
            f"Did not use the fish aged at {listing(aged.index[~shared])}: none is measured."
        )
    return aged.reindex(classes, fill_value=0)


def _checked(aged: Any, measured: Any, notes: Notes) -> tuple[Columns, Array]:
    for heading in getattr(aged, "columns", []):
        if str(heading).lower().startswith(("length", "measured", "total", "all")):
            raise InputError(
                f"aged must have only a column per age, but it has one called {heading!r}. "
                "Make the lengths its index, and drop any totals."
            )
    aged = _matched(aged, measured, notes)
    table = array("aged", aged, COUNT)
    if table.ndim != 2:
        raise InputError(
            f"aged must be a table with a row per length class and a column per age, but it has "
            f"shape {table.shape}. From one row per fish, make it with pd.crosstab(length, age)."
        )
    data = columns(measured=(measured, NON_NEGATIVE))
    if len(data) != len(table):
        raise InputError(
            f"aged has {len(table)} rows, but measured has {len(data)} values. Give both a row for "
            "each length class, with zeros where none was aged."
        )
    if hasattr(aged, "columns") and _only_positions(data.rows):
        data = Columns(data.values, aged.index, labelled=True)
    data.refuse_missing("If no fish were of that length, write 0.")
    if blanks := np.isnan(table).sum():
        notes.warn(f"Took the blank cells of aged ({blanks} of {table.size}) to hold no fish.")
    return data, np.nan_to_num(table)


def _lend_to_unaged(data: Columns, has_ages: Array) -> Array:
    """Return the number measured in each class, once the unaged have joined their neighbours."""
    lengths = np.asarray(data.rows)
    if lengths.dtype.kind not in "iuf":
        lengths = np.arange(len(data))
    distance = np.where(has_ages, np.abs(np.subtract.outer(lengths * 1.0, lengths)), np.inf)
    nearest = np.isclose(distance, distance.min(axis=1, keepdims=True), atol=0)
    nearest[has_ages] = np.eye(len(data), dtype=bool)[has_ages]
    return data["measured"] @ (nearest / nearest.sum(axis=1, keepdims=True))


def _doubt_counts(data: Columns, n_aged: Array, notes: Notes) -> None:
    measured = data["measured"]
    if not np.allclose(measured, measured.round(), rtol=0, atol=1e-6):
        notes.warn(
            "measured is not in whole fish. The proportions stand, but their standard errors "
            "need the numbers that were really measured."
        )
    elif (fewer := (measured < n_aged)).any():
        notes.warn(
            f"More fish were aged than measured at {data.place(fewer, 'length')}. measured should "
            "include the aged fish; a key from another sample suits only the same mix of ages."
        )
    if (single := (n_aged == 1) & (measured > 1)).any():
        notes.warn(
            f"One aged fish speaks for all at {data.place(single)}. It cannot show a mix of ages, "
            "so the standard errors are too small."
        )


@estimator
def age_length_key(aged: ArrayLike, measured: ArrayLike, *, unaged: str = "omit") -> Result:
    """Estimate the age composition of a measured sample from an aged part of it.

    ``proportion of age a = sum over classes of (measured / all measured) (aged a / all aged)``

    Parameters
    ----------
    aged : array_like
        Numbers of fish, with a row per length class and a column per age, as made by
        ``pd.crosstab(length_class, age)``.
    measured : array_like
        The number in each length class, the aged fish included. If both arguments are labelled
        by class, they are matched by label; otherwise by position.
    unaged : {"omit", "nearest"}, default "omit"
        What to do, with a warning, about a class that was measured but never aged. ``"omit"``
        leaves its fish out. ``"nearest"`` gives them the ages of the nearest aged class, or of
        the two that are equally near. Both lose old fish if the unaged are the largest.

    Returns
    -------
    Result
        ``proportion`` and ``number`` of the measured fish at each age, labelled by the columns
        of `aged` if it has any. ``number`` is an estimate, and less certain than a count.

    Notes
    -----
    Assumes that the measured fish are a random sample, and that within each class the aged are a
    random sample of them. Any number may be aged from a class. A key from another year, place or
    gear carries that sample's mix of ages with it, and is biased.

    The variance of a proportion P is ``sum(l^2 p (1 - p) / (n - 1) + l (p - P)^2 / N)``, where a
    class holds the share l of the N measured fish, and the share p of its n aged fish are of that
    age. The bootstrap resamples both stages.

    References
    ----------
    Ricker (1975), sections 2.9 and 9.1.4, after Ketchen (1950). The variance is Quinn and
    Deriso's (1999), as the R package FSA applies it.

    Examples
    --------
    >>> age_length_key([[8, 2], [1, 9]], [300, 100])["number"].round().tolist()
    [250.0, 150.0]
    """
    import pandas as pd

    option("unaged", unaged, ["omit", "nearest"])
    notes = Notes()
    data, table = _checked(aged, measured, notes)
    counts, n_aged = data["measured"], table.sum(axis=1)
    has_ages = n_aged > 0
    if not counts[has_ages].any():
        raise FitError("No length class has both measured and aged fish, so there is no key.")
    _doubt_counts(data, n_aged, notes)
    if (orphans := (counts > 0) & ~has_ages).any():
        fate = "took the ages of the nearest aged class"
        if unaged == "omit":
            fate = "were left out (unaged='nearest' would keep them)"
        where = data.place(orphans, "length")
        notes.warn(
            f"No fish was aged at {where}. The {counts[orphans].sum():g} measured "
            f"there, {counts[orphans].sum() / counts.sum():.1%} of all, {fate}. If they are the "
            "largest or smallest, the oldest or youngest ages come out too rare."
        )
        if unaged == "nearest":
            counts = _lend_to_unaged(data, has_ages)

    total, n = counts[has_ages].sum(), n_aged[has_ages]
    weight, key = counts[has_ages] / total, table[has_ages] / n[:, None]
    share = weight @ key
    within = (weight**2 / np.maximum(n - 1, 1)) @ (key * (1 - key))
    se = np.sqrt(within + weight @ (key - share) ** 2 / total)
    interval, ages = logit_interval(share, se), getattr(aged, "columns", None)

    def label(values: Array) -> Any:
        return values if ages is None else pd.Series(values, ages)

    def draw(ax: Axes) -> None:
        places = np.arange(len(share))
        ax.bar(places, share, color=DATA_COLOUR)
        ax.vlines(places, *interval.limits(0.95), color=GUIDE_COLOUR)
        ax.set_xticks(places, places if ages is None else ages, parse_math=False)
        ax.set(xlabel="Column of aged" if ages is None else "Age", ylabel="Proportion")

    def refit(rng: np.random.Generator, m: int) -> Array:
        fish = max(round(total), 1)
        weights = rng.multinomial(fish, weight, size=m) / fish
        keys = rng.multinomial(n.astype(int), key, size=(m, len(n))) / n[:, None]
        return np.einsum("ml,mla->ma", weights, keys)

    def estimates(*shares: Array) -> dict[str, Array]:
        return {"proportion": np.transpose(shares), "number": total * np.transpose(shares)}

    return Result(
        method=f"Age composition by a key of {n.sum():g} aged fish",
        equation="proportion = sum of (share of fish in a class) (share of that class at the age)",
        estimates={"proportion": label(share), "number": label(total * share)},
        meanings={"proportion": "of the measured fish", "number": "of the measured fish"},
        se={"proportion": label(se)},
        intervals={"proportion": interval},
        notes=notes,
        n=round(total),
        draw=draw,
        resampling=Resampling("the measured and the aged fish", refit, estimates, key.size),
    )
