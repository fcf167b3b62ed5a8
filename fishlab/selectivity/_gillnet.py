"""Gillnet selection from all the meshes of a series at once, by likelihood."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.display import figures
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import (
    COUNT,
    NON_NEGATIVE,
    POSITIVE,
    Array,
    Values,
    arrays,
    option,
    plain,
)
from fishlab._core.intervals import delta_method, wald
from fishlab._core.plotting import GUIDE_COLOUR, axes
from fishlab._core.result import Result
from fishlab.selectivity._select import Shares, resample, search, widening
from fishlab.selectivity._series import MEANINGS, series

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Shape(NamedTuple):
    """A family of curves, for length x and mesh g that are both scaled to about 1.

    Up to a constant for each length, the log of the curve is linear in two parameters, so the
    likelihood has one peak. `terms` are their multipliers, and `convert` turns them into the
    mode k and width w of mesh 1. `distance` is from the mode, in widths.
    """

    equation: str
    terms: Callable[[Array, Array], tuple[Array, Array]]
    convert: Callable[[Any, Any], tuple[Any, Any]]
    distance: Callable[[Array, Array, Any, Any], Array]
    sd: Callable[[Any, Any, Any], Any]


_SHAPES = {
    "normal_scale": _Shape(
        "s = exp(-(L - mode)^2 / (2 spread^2)), spread = sd mesh / smallest mesh",
        lambda x, g: (-((x / g - 1) ** 2) / 2, x / g),
        lambda a, b: (1 + b / a, 1 / np.sqrt(a)),
        lambda x, g, k, w: (x / g - k) / w,
        lambda g, k, w: g * w,
    ),
    "normal_location": _Shape(
        "s = exp(-(L - mode)^2 / (2 sd^2))",
        lambda x, g: (-((x - g) ** 2) / 2, -(g**2) / 2),
        lambda a, b: (1 + b / a, np.sqrt(a + b) / a),
        lambda x, g, k, w: (x - k * g) / w,
        lambda g, k, w: w,
    ),
    "lognormal": _Shape(
        "s = exp(-ln(L / mode)^2 / (2 log_sd^2))",
        lambda x, g: (-(np.log(x / g) ** 2) / 2, np.log(x / g)),
        lambda a, b: (np.exp(b / a), 1 / np.sqrt(a)),
        lambda x, g, k, w: np.log(x / (k * g)) / w,
        lambda g, k, w: k * g * np.exp(1.5 * w**2) * np.sqrt(np.expm1(w**2)),
    ),
}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class GillnetFit(Result):
    """A result with a selection curve for any mesh.

    Attributes
    ----------
    length, mesh : ndarray
        The lengths at which fish were caught, and the meshes.
    residuals : ndarray
        Deviance residuals, with a row for each of those lengths and a column per mesh.
    rss : float
        The deviance, which is the sum of their squares.
    aic : float
        Akaike's information criterion. Of two fits to the same data, the lower is the better.
    """

    length: Array
    mesh: Array
    curve: Callable[[Array, Array], Array]
    residuals: Array
    rss: float
    aic: float

    def predict(self, length: ArrayLike, mesh: ArrayLike | None = None) -> Values:
        """Return the selection of `mesh`, or a column for each mesh fitted. Each peaks at 1."""
        x, g = arrays(length=(length, NON_NEGATIVE), mesh=(1 if mesh is None else mesh, POSITIVE))
        with np.errstate(divide="ignore", over="ignore"):
            return plain(self.curve(x[..., None], self.mesh) if mesh is None else self.curve(x, g))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the curve of each mesh on `ax`, or on a new figure, and return the axes."""
        ax = axes(ax)
        grid = np.linspace(self.length.min(), self.length.max(), 200)
        ax.plot(grid, self.predict(grid), label=[f"Mesh {size:g}" for size in self.mesh])
        ax.set(xlabel="Length", ylabel="Relative selection")
        ax.legend()
        return ax

    def plot_residuals(self, ax: Axes | None = None) -> Axes:
        """Draw each mesh's residuals against length. Runs of one sign speak against the fit."""
        ax = axes(ax)
        order, labels = np.argsort(self.length), [f"Mesh {size:g}" for size in self.mesh]
        ax.axhline(0, color=GUIDE_COLOUR, lw=1)
        ax.plot(self.length[order], self.residuals[order], "o-", lw=1, label=labels)
        ax.set(xlabel="Length", ylabel="Deviance residual")
        ax.legend()
        return ax

    def _footer(self) -> list[str]:
        return [*super()._footer(), f"deviance = {figures(self.rss)}", f"AIC = {self.aic:.1f}"]


def _overlaps(length: Array, catch: Array) -> Array:
    """Say whether two different lengths were each caught by more than one mesh."""
    shared = np.count_nonzero(catch, axis=-1) > 1
    return np.where(shared, length, 0).max(axis=-1) > np.where(shared, length, np.inf).min(axis=-1)


@estimator
def fit_gillnet(
    length: ArrayLike,
    catch: ArrayLike,
    mesh: ArrayLike,
    *,
    curve: str = "normal_scale",
    power: ArrayLike | None = None,
) -> GillnetFit:
    """Fit selection curves to a series of gillnets by the SELECT likelihood.

    Of the fish caught at length L, mesh j takes the share ``p_j s_j(L) / sum(p s(L))``, where p
    is fishing power and the curve s peaks at ``mode = selection_factor mesh``.

    Parameters
    ----------
    length : array_like
        The middle of each length class.
    catch : array_like
        Numbers of fish, with a row per length and a column per mesh. Zeros are welcome.
    mesh : array_like
        Two or more mesh sizes, in the unit of `length`.
    curve : {"normal_scale", "normal_location", "lognormal"}, default "normal_scale"
        A normal curve whose spread is in proportion to mesh; one with the same spread for every
        mesh, as in `holt`; or a curve with a longer right tail, in proportion to mesh.
    power : array_like, optional
        What each net would catch of its best length, on any scale: its effort, say, or `mesh`
        if larger meshes are thought to fish harder. The default is equal power.

    Returns
    -------
    Result
        ``selection_factor``, the standard deviation ``sd`` of the smallest mesh's curve, and the
        ``mode`` of each mesh; for the lognormal, also ``log_sd``. ``predict(length, mesh)`` gives
        the curve of any mesh, and ``rss`` is the deviance.

    Raises
    ------
    FitError
        If the catches of the meshes do not overlap, or larger meshes do not take longer fish.

    Notes
    -----
    Assumes that all nets met the same fish, and that `power` is right, which the catches cannot
    show. Standard errors are widened for a poor fit, as in `fit_covered_codend`.

    References
    ----------
    Millar and Holst (1997), as the R package TropFishR applies it. Chapman (1961), section 4,
    poses the problem.

    Examples
    --------
    >>> catch = [[80, 10], [40, 40], [10, 80]]
    >>> fit = fit_gillnet([20, 22, 24], catch, mesh=[10, 12], curve="normal_location")
    >>> fit["mode"].round(1).tolist()
    [20.0, 24.0]
    """
    option("curve", curve, list(_SHAPES))
    notes, shape = Notes(), _SHAPES[curve]
    data = series(length, catch, mesh, power, COUNT, notes)
    if not _overlaps(data.length, data.catch):
        raise FitError(
            "Fewer than two lengths were caught by more than one mesh, so the meshes cannot be "
            "compared. Use meshes that are closer in size, or narrower length classes."
        )
    unit, mesh_unit = np.average(data.length, weights=data.catch.sum(axis=1)), data.mesh.mean()
    g = data.mesh / mesh_unit
    first, second = shape.terms(data.length[:, None] / unit, g)

    def log_rates(a: Array, b: Array) -> Array:
        return a * first + b * second + np.log(data.power)

    def estimates(a: Any, b: Any) -> dict[str, Any]:
        k, w = shape.convert(a, b)
        return {
            "selection_factor": k * unit / mesh_unit,
            "sd": unit * shape.sd(g.min(), k, w),
            "mode": np.multiply.outer(k * unit, g),
        } | ({"log_sd": w} if curve == "lognormal" else {})

    def best_fits(tables: Array, start: Any) -> Array:
        found = search(log_rates, tables, np.tile(start, (len(tables), 1)))
        with np.errstate(all="ignore"):
            values = estimates(*found.params.T)
        is_dome = (found.params[:, 0] > 1e-6) & (values["selection_factor"] > 0)
        sound = found.converged & is_dome & np.isfinite(values["sd"])
        return np.where((sound & _overlaps(data.length, tables))[:, None], found.params, np.nan)

    params = best_fits(data.catch[None], [1.0, 0.0])[0]
    shares = Shares(log_rates, data.catch, params)
    covariance = None if np.isnan(params).any() else shares.covariance()
    if covariance is None:
        raise FitError(
            "No dome fits these catches: the larger meshes do not take over from the smaller as "
            "length rises. Check that mesh is in the order of the columns of catch."
        )
    values = estimates(*params)
    if values["mode"].min() > data.length.max() or values["mode"].max() < data.length.min():
        notes.warn("Every mode lies outside the lengths caught, so the curves are extrapolations.")
    factor = widening(data.catch, shares.expected, 2, notes)
    se = delta_method(estimates, params, covariance * factor**2)

    def selection(length: Array, mesh: Array) -> Array:
        distance = shape.distance(length / unit, mesh / mesh_unit, *shape.convert(*params))
        return np.exp(-(distance**2) / 2)

    def refit(rng: np.random.Generator, m: int) -> Array:
        return best_fits(resample(data.catch, rng, m), params)

    return GillnetFit(
        method=f"Gillnet series by SELECT, {curve} curve",
        equation=shape.equation,
        estimates=data.by_mesh(values),
        meanings=MEANINGS | {"sd": "spread in the smallest mesh", "log_sd": "spread of ln L"},
        se=data.by_mesh(se),
        intervals={name: wald(values[name], error) for name, error in se.items()},
        notes=notes,
        n=round(data.catch.sum()),
        resampling=Resampling("the fish", refit, estimates, data.catch.size),
        length=data.length,
        mesh=data.mesh,
        curve=selection,
        residuals=shares.residuals,
        rss=float(np.sum(shares.residuals**2)),
        aic=shares.aic,
    )
