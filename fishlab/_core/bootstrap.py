"""The bootstrap: estimate again from resampled data, and read intervals off the spread."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.display import number_names
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.inputs import Array, Values, array, generator, number, plain, whole_number
from fishlab._core.intervals import percentile
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.progress import with_progress
from fishlab._core.result import LEVEL, Result

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# Resamples are refitted in batches of about this many observations, to bound memory.
_BATCH_SIZE = 1_000_000


@dataclass(frozen=True)
class Resampling:
    """How an estimator bootstraps itself.

    Attributes
    ----------
    what
        What is resampled, to complete "1,000 resamples of ...".
    refit
        ``refit(rng, m)`` makes m resamples and returns their parameters, shape (m, k), with
        NaN in the rows that failed.
    estimates
        Turns k arrays of parameters into the result's estimates, resamples on the first axis.
    size
        The number of values in one resample.
    curve
        ``curve(x, *params)``, if there is a curve to put a band around.
    """

    what: str
    refit: Callable[[np.random.Generator, int], Array]
    estimates: Callable[..., Mapping[str, Array]]
    size: int
    curve: Callable[..., Array] | None = None


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Bootstrap(Result):
    """A result whose standard errors and intervals come from refits to resampled data.

    Attributes
    ----------
    samples : DataFrame
        A row per resample and a column per estimate. A refit that failed is NaN.
    failed : int
        How many refits failed.
    """

    samples: pd.DataFrame
    failed: int
    curves: Callable[[Array], Array] | None

    def band(self, x: Any, level: float = 0.95) -> tuple[Values, Values]:
        """Return the lower and upper confidence limits of the fitted curve at each `x`."""
        if self.curves is None:
            raise InputError("This result has no fitted curve to put a band around. Use ci().")
        x = array("x", x)
        known = ~np.isnan(x)
        limits = np.full((2, *x.shape), np.nan)
        with np.errstate(all="ignore"):
            limits[:, known] = percentile(self.curves(x[known])).limits(
                number("level", level, LEVEL)
            )
        return plain(limits[0]), plain(limits[1])


def count_draws(rng: np.random.Generator, resamples: int, size: int) -> Array:
    """Return how often each of `size` observations is drawn into each resample."""
    drawn = rng.integers(size, size=(resamples, size)) + size * np.arange(resamples)[:, None]
    return np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape)


def _spread(samples: Array) -> Values:
    if np.isfinite(samples).all():
        return samples.std(axis=0, ddof=1)
    unbounded = np.isinf(samples)
    finite = np.ma.masked_invalid(samples).std(axis=0, ddof=1)
    return np.where(unbounded.any(axis=0), np.inf, np.ma.filled(finite, np.nan))


def bootstrap(result: Result, n: int, seed: Any) -> Bootstrap:
    """Bootstrap a result by its own plan of resampling."""
    import pandas as pd

    plan = result.resampling
    if plan is None:
        raise InputError(f"This result has no sample that could be resampled ({result.method}).")
    n, rng = whole_number("n", n, least=2), generator(seed)
    batch = max(1, _BATCH_SIZE // plan.size)
    with np.errstate(all="ignore"):
        starts = with_progress(range(0, n, batch), "Bootstrap")
        params = np.vstack([plan.refit(rng, min(batch, n - done)) for done in starts])
        failed = np.isnan(params).any(axis=1)
        found = plan.estimates(*params.T)
    samples = {
        name: np.array(np.broadcast_to(found[name], (n, *np.shape(estimate))), dtype=float)
        for name, estimate in result.items()
    }
    for values in samples.values():
        values[failed] = np.nan
    notes = _report(samples, failed, result)

    curve, refitted = plan.curve, params[~failed].T[..., None]
    varying = {name: s for name, s in samples.items() if name in result.se or _varies(s)}
    table = np.hstack([values.reshape(n, -1) for values in samples.values()])

    def draw(ax: Axes) -> None:
        if curve is None or not hasattr(result, "_plot_band"):
            name = next(iter(outcome.samples))
            ax.hist(table[np.isfinite(table[:, 0]), 0], bins=40, color=DATA_COLOUR)
            ax.axvline(np.ravel(next(iter(result.values())))[0], color=FIT_COLOUR)
            ax.set(xlabel=name.replace("$", r"\$"), ylabel="Resamples")
        else:
            result._plot_band(ax, outcome.band)

    outcome = Bootstrap(
        method=f"{result.method}: {n:,} resamples of {plan.what}",
        equation=result.equation,
        estimates=result.estimates,
        meanings=result.meanings,
        se={name: _spread(values) for name, values in varying.items()},
        intervals={name: percentile(values) for name, values in varying.items()},
        notes=notes,
        n=result.n,
        draw=draw,
        samples=pd.DataFrame(table, columns=number_names(result)),
        failed=int(failed.sum()),
        curves=None if curve is None else lambda x: curve(x, *refitted),
    )
    return outcome


def _varies(samples: Array) -> bool:
    return bool(np.any(np.fmax.reduce(samples) > np.fmin.reduce(samples)))


def _report(samples: dict[str, Array], failed: Array, result: Result) -> Notes:
    """Say how many refits gave nothing, or gave no finite value of one estimate."""
    n = len(failed)
    if (~failed).sum() < max(2, n / 2):
        raise FitError(
            f"{failed.sum()} of {n} resamples could not be refitted, so those that could say "
            "little about the uncertainty. The sample is too small for a bootstrap."
        )
    notes = Notes(result.notes)
    if failed.any():
        notes.warn(
            f"{failed.sum()} of {n} resamples could not be refitted. They are NaN in .samples, "
            "and the intervals, which leave them out, may be too narrow."
        )
    for name, values in samples.items():
        usable = values[~failed].reshape((~failed).sum(), -1)[:, ~np.isnan(np.ravel(result[name]))]
        if unbounded := np.isinf(usable).any(axis=1).sum():
            notes.warn(
                f"{unbounded} of {n} resamples put no limit on {name}. They are infinite in "
                ".samples, and count in its interval."
            )
        if undefined := np.isnan(usable).any(axis=1).sum():
            notes.warn(
                f"{undefined} of {n} resamples give no value of {name}. They are NaN in .samples, "
                "and its interval leaves them out."
            )
    return notes
