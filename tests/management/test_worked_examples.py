"""The numbers behind our corrections to the manual's chapter XI, which has no examples."""

import numpy as np
import pytest
from support import digits

from fishlab import management, recruitment, ypr


def fish(Linf, K, M, slope, age50, step=0.005):
    """Return a life history of the manual's chapter I, caught as it matures."""
    age = np.arange(0, 12 / M, step) + step / 2
    mature = 1 / (1 + np.exp(-slope * (age - age50)))
    weight = 1e-5 * (Linf * (1 - np.exp(-K * age))) ** 3
    return {"selectivity": mature, "maturity": mature, "weight": weight, "M": M, "step": step}


LONG_LIVED, SHORT_LIVED = fish(100, 0.2, 0.2, 1, 6), fish(50, 0.7, 0.7, 1.5, 3)


def points(life, h):
    curve = recruitment.from_steepness(h, R0=1, SSBPR0=ypr.per_recruit(0, **life)["SSBPR"])
    return management.msy(model="beverton_holt", **curve, **life)


@pytest.mark.parametrize(("h", "percent"), [(0.5, "51.9 50.3"), (0.8, "29.6 26.5")])
def test_steepness_and_not_life_span_sets_the_spr_at_msy(h, percent):
    found = [100 * points(life, h)["SPR_MSY"] for life in (LONG_LIVED, SHORT_LIVED)]
    assert found == digits(percent)


@pytest.mark.parametrize("life", [LONG_LIVED, SHORT_LIVED], ids=["long", "short"])
def test_a_steepness_of_a_half_collapses_at_an_spr_of_a_quarter(life):
    assert ypr.per_recruit(points(life, 0.5)["F_crash"], **life)["SPR"] == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("model", "cost", "share"), [("schaefer", 2 / 3, "0.889"), ("fox", np.exp(1 / 3) / 3, "0.930")]
)
def test_the_yield_at_two_thirds_of_the_effort(model, cost, share):
    # Each cost is the slope of its yield curve there, which makes that effort the most profitable.
    best = management.economic_yield(MSY=1, f_MSY=1, price=1, cost=cost, model=model)
    assert best["f_MEY"] == pytest.approx(2 / 3) and best["MEY"] == digits(share)


def test_fmed_matches_the_median_recruits_per_spawner_which_need_not_be_one():
    stock, ratios = np.arange(1, 12), np.linspace(0.3, 1.3, 11)[[3, 9, 0, 5, 7, 1, 10, 2, 8, 4, 6]]
    found = management.replacement_points(stock, stock * ratios, **LONG_LIVED)
    each = ypr.per_recruit([*found.values()], **LONG_LIVED)["SSBPR"]
    assert list(found) == ["Flow", "Fmed", "Fhigh"] and 1 / each == pytest.approx([0.4, 0.8, 1.2])
