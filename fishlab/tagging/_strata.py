"""The size of a run that is tagged at one place and examined at another, period by period."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array
from fishlab._core.intervals import log_wald
from fishlab._core.plotting import DATA_COLOUR
from fishlab._core.result import Result
from fishlab.tagging import _table
from fishlab.tagging._census import FISH, SOME_FISH, doubt_if_few

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _cells(m: Array, unmarked: Array, r: Array) -> Array:
    """Return the fish that each cell stands for. Leading axes are resamples."""
    per_tag = m / r.sum(axis=-1)
    per_mark = 1 + unmarked / r.sum(axis=-2)
    return np.asarray(r * per_tag[..., :, None] * per_mark[..., None, :])


def _variance(m: Array, unmarked: Array, r: Array, chance: Array) -> float:
    """Return the variance of the total, by the delta method.

    Each release is multinomial over the samples, and each sample's unmarked fish are binomial.
    """
    cells, by_row, by_column = _cells(m, unmarked, r), r.sum(axis=1), r.sum(axis=0)
    c = unmarked + by_column
    per_fish = cells.sum(axis=0) / c
    slopes = (
        np.outer(m / by_row, c / by_column)
        - (cells.sum(axis=1) / by_row)[:, None]
        - per_fish * unmarked / by_column
    )
    of_tags = np.sum(r * slopes**2) - np.sum((r * slopes).sum(axis=1) ** 2 / m)
    return max(float(of_tags + per_fish**2 @ (unmarked * (1 - chance))), 0)


@estimator
def schaefer(marked: ArrayLike, caught: ArrayLike, recaptured: ArrayLike) -> Result:
    """Estimate the size of a run from marks and samples that are divided into strata.

    ``N = sum(r_ij (m_i / r_i) (c_j / r_j))``, where r_i and r_j are the totals of a row and a
    column of the recaptures. A stratum is usually a week, but may be a place.

    Parameters
    ----------
    marked : array_like
        The number of fish marked in each stratum of marking, m_i.
    caught : array_like
        The number examined in each stratum of recovery, c_j, marked or not.
    recaptured : array_like
        A table of the marks found, r_ij, with a row for each value of `marked` and a column for
        each value of `caught`.

    Returns
    -------
    Result
        ``N``, the number of fish; ``N_pooled``, the simple Petersen estimate from the totals;
        and ``N`` divided among the strata of marking, ``N_marking``, and of recovery,
        ``N_recovery``. The strata are rough, and only the bootstrap gives them intervals;
        join those with few recaptures first.

    Notes
    -----
    Assumes that no fish join, that marks stay on and are noticed, and that marked and unmarked
    fish of one stratum move alike. The estimate is consistent if the same share is marked in
    every stratum, or examined in every stratum, or if the strata do not mix at all. Otherwise it
    keeps part of the bias of ``N_pooled``, often most of it, so their agreement proves little.
    The standard error is by the delta method, and leaves that bias out.

    References
    ----------
    Ricker (1975), equation 3.18, after Schaefer (1951). He gives no variance.

    Examples
    --------
    >>> run = schaefer(marked=[100, 100], caught=[500, 100], recaptured=[[50, 0], [0, 5]])
    >>> round(run["N"]), round(run["N_pooled"])
    (3000, 2182)
    """
    r = _table.counts("recaptured", recaptured)
    rows = _table.margin("recaptured", recaptured, 0, marked=(marked, SOME_FISH))
    samples = _table.margin("recaptured", recaptured, 1, caught=(caught, FISH))
    if (gaps := np.isnan(r)).any():
        raise InputError(
            f"recaptured is missing at {_table.cell(recaptured, gaps)}. Enter 0 if there were none."
        )
    for data, name, totals in (rows, "marked", r.sum(axis=1)), (samples, "caught", r.sum(axis=0)):
        data.refuse_missing("Give it a number, or leave that stratum out.")
        _table.refuse_excess(
            "recaptured",
            totals,
            data,
            name,
            "Put strata of marking in rows, and count a fish once.",
        )
        if (empty := totals == 0).any():
            raise FitError(
                f"No recaptures go with {name} at {data.place(empty)}, so the formula divides by "
                "zero. Join that stratum to its neighbour."
            )
    notes = Notes()
    doubt_if_few(r.sum(), notes, adjusted=False)
    m, unmarked = rows["marked"], samples["caught"] - r.sum(axis=0)

    def estimates(unmarked: Array, r: Array) -> dict[str, Array]:
        cells = _cells(m, unmarked, r)
        return {
            "N": cells.sum(axis=(-2, -1)),
            "N_pooled": m.sum() * (1 + unmarked.sum(axis=-1) / r.sum(axis=(-2, -1))),
            "N_marking": cells.sum(axis=-1),
            "N_recovery": cells.sum(axis=-2),
        }

    found = estimates(unmarked, r)
    chance = np.minimum(samples["caught"] / found["N_recovery"], 1)
    pooled = m.sum(keepdims=True), unmarked.sum(keepdims=True), r.sum(keepdims=True)
    se = {
        "N": np.sqrt(_variance(m, unmarked, r, chance)),
        "N_pooled": np.sqrt(_variance(*pooled, r.sum() / m.sum())),
    }

    def refit(rng: np.random.Generator, resamples: int) -> Array:
        fates = np.column_stack([r, m - r.sum(axis=1)]) / m[:, None]
        tags = rng.multinomial(m.astype(int), fates, size=(resamples, len(m)))[..., :-1]
        others = rng.binomial(np.round(unmarked / chance).astype(int), chance, tags[:, 0].shape)
        drawn = np.column_stack([others, tags.reshape(resamples, -1)]).astype(float)
        drawn[np.hstack([tags.sum(axis=1), tags.sum(axis=2)]).min(axis=1) == 0] = np.nan
        return drawn

    def resampled(*drawn: Array) -> dict[str, Array]:
        others, tags = np.split(np.column_stack(drawn), [len(unmarked)], axis=1)
        return estimates(others, tags.reshape(-1, *r.shape))

    def draw(ax: Axes) -> None:
        ax.bar(np.arange(len(m)), found["N_marking"], color=DATA_COLOUR)
        ax.set_xticks(np.arange(len(m)), map(str, rows.rows), parse_math=False)
        ax.set(xlabel="Stratum of marking", ylabel="Number of fish")

    by_stratum = {
        "N_marking": rows.label(found["N_marking"]),
        "N_recovery": samples.label(found["N_recovery"]),
    }
    return Result(
        method="Schaefer's stratified estimate",
        equation=f"N = sum(r_ij (m_i / r_i) (c_j / r_j)), with {r.sum():.0f} recaptures",
        estimates=found | by_stratum,
        meanings={
            "N": "fish in all strata",
            "N_pooled": "the same, ignoring the strata",
            "N_marking": "fish in each stratum of marking",
            "N_recovery": "fish in each stratum of recovery",
        },
        se=se,
        intervals={name: log_wald(found[name], se[name]) for name in se},
        notes=notes,
        draw=draw,
        resampling=Resampling("the fish", refit, resampled, r.size),
    )
