"""Effort and catch rates that are made up of unlike parts: several gears, or several grounds."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, listing
from fishlab._core.result import Result


@estimator
def standard_effort(catch: ArrayLike, effort: ArrayLike, *, standard: Any = None) -> Result:
    """Put the effort of several fleets into the unit of one, by way of their catches.

    ``effort = total catch / catch rate of the standard fleet``

    Parameters
    ----------
    catch : array_like
        The catch of each fleet or gear from one stock in one period, all in the same unit.
    effort : array_like
        Each one's effort, in its own unit, or NaN if it was not recorded.
    standard : label or int, optional
        The fleet whose unit to use: its label if the data are pandas objects, and otherwise its
        position. The default pools all fleets with a recorded effort, which must share a unit.

    Returns
    -------
    Result
        ``effort``, the total in standard units; ``cpue``, the standard catch rate; and ``power``,
        the standard units that one unit of each fleet's effort is worth.

    Notes
    -----
    Assumes that all fleets fish the same sizes of the same stock at the same time, so that their
    shares of F are their shares of the catch. The other fleets add nothing to the index of
    abundance, which is the standard fleet's alone.

    References
    ----------
    Ricker (1975), sections 1.7.2 and 1.7.3.

    Examples
    --------
    >>> fleets = standard_effort(catch=[600, 300], effort=[200, 1000], standard=0)
    >>> fleets["effort"], fleets["power"].round(2).tolist()
    (300.0, [1.0, 0.1])
    """
    notes = Notes()
    data = columns(catch=(catch, NON_NEGATIVE), effort=(effort, POSITIVE))
    data.refuse_missing("The total effort needs every fleet's catch.", "catch")
    data.need(1)
    unknown = np.isnan(data["effort"])
    chosen = ~unknown
    if standard is not None:
        chosen = np.array([np.ndim(standard) == 0 and row == standard for row in data.rows])
        if not chosen.any():
            raise InputError(f"standard must be one of {listing(data.rows)}, not {standard!r}.")
    if not chosen.any() or (chosen & unknown).any():
        raise InputError("effort is missing for the standard fleet. Choose one that recorded it.")
    if not data["catch"][chosen].any():
        raise FitError("The standard fleet caught nothing, so it cannot measure the others.")
    if unknown.any():
        notes.warn(
            f"effort is missing at {data.place(unknown)}. That catch counts in the total at the "
            "standard catch rate, and its power is NaN."
        )
    rate = data["catch"][chosen].sum() / data["effort"][chosen].sum()
    return Result(
        method="Effort in standard units",
        equation="effort = total catch / standard catch rate",
        estimates={
            "effort": data["catch"].sum() / rate,
            "cpue": rate,
            "power": data.label(data["catch"] / data["effort"] / rate),
        },
        meanings={
            "effort": "total, in standard units",
            "cpue": "catch per standard unit",
            "power": "standard units per own unit",
        },
        notes=notes,
    )


@estimator
def area_weighted(catch: ArrayLike, effort: ArrayLike, area: ArrayLike) -> Result:
    """Average the catch rates of several grounds by their areas, and not by where the boats went.

    ``index = sum(area catch / effort) / sum(area)``

    Parameters
    ----------
    catch, effort : array_like
        The total catch and effort on each ground, in one period.
    area : array_like
        The area of each ground, in any unit.

    Returns
    -------
    Result
        ``index``, the catch rate of a boat that fished at random; ``effort``, the total catch over
        that index; and ``concentration``, the fleet's own catch rate over that index, which is
        above 1 if it favours the rich grounds.

    Notes
    -----
    Assumes that the catch rate is proportional to the density of fish, by the same factor on every
    ground. A ground that was not fished is left out with a warning, which amounts to assuming that
    it is like the rest. Fleets leave poor grounds, so that usually makes the index too high.

    References
    ----------
    Ricker (1975), section 1.7.6.

    Examples
    --------
    >>> area_weighted(catch=[900, 10], effort=[90, 10], area=[1, 2])["index"]
    4.0
    """
    notes = Notes()
    data = columns(
        catch=(catch, NON_NEGATIVE), effort=(effort, NON_NEGATIVE), area=(area, POSITIVE)
    )
    data = data.without_missing(notes)
    data.refuse_unexplained("catch", "effort")
    if (unfished := data["effort"] == 0).any():
        notes.warn(
            f"Left out {data.place(unfished)}, with no effort: "
            f"{data['area'][unfished].sum() / data['area'].sum():.0%} of the area. If it was left "
            "because it is poor, the index is too high."
        )
    data = data.where(~unfished)
    data.need(1)
    if not data["catch"].any():
        raise FitError("Every catch is 0, so there is no catch rate to compare.")
    index = np.average(data["catch"] / data["effort"], weights=data["area"])
    effective = data["catch"].sum() / index
    return Result(
        method="Catch rate weighted by area",
        equation="index = sum(area catch / effort) / sum(area)",
        estimates={
            "index": index,
            "effort": effective,
            "concentration": effective / data["effort"].sum(),
        },
        meanings={
            "index": "catch rate over the whole area",
            "effort": "effort that would take the catch at that rate",
            "concentration": "the fleet's catch rate over the index",
        },
        notes=notes,
        n=len(data),
    )
