"""Ricker (1975), chapter 7."""

import numpy as np
import pytest
from notebook_support import page
from support import digits, example

from fishlab import cpue, datasets, mortality

COMPANION = "companions/mortality-from-effort"
pytestmark = pytest.mark.filterwarnings("ignore:There are only as many points")


@pytest.fixture
def years():
    return datasets.load("three_year_fishery").drop(columns="year")


def stocks(years, q):
    return list(years["catch"] / mortality.exploitation_rate(q * years["effort"], 0))


@example("ricker-7.1")
def test_the_bend_in_the_troll_catch():
    at = page(COMPANION)
    first_year = 1 - (1 - round(at.by_hand, 2)) ** (636 / 300)
    assert [at.by_hand, first_year, 4080 / first_year] == digits("0.62931 0.8785 4644")
    assert [at.run, at.q_troll] == digits("4497.6 0.0033426")


@example("ricker-7.2")
def test_settes_equal_efforts():
    at = page(COMPANION)
    u = np.array([at.u_light, at.u_heavy])
    assert [*u, *mortality.fishing_mortality(u, 0), *([200, 248] / u)] == digits(
        "0.35822 0.47763 0.44352 0.64938 558.31 519.23"
    )


@example("ricker-7.3")
def test_sillimans_sardines():
    fit = mortality.fit_z_on_effort([1, 4], -np.log([0.6, 0.2]))
    assert [fit["q"], 4 * fit["q"], fit["M"]] == digits("0.36620 1.4648 0.14462")


@example("ricker-s7.6.2")
def test_the_constructed_fishery_by_its_ratios(years):
    known = cpue.fit_mortality(**years, method="paloheimo", M=0.3)
    assert [*known.y, known["q"]] == digits("0.87911 1.2700 0.038728")
    assert stocks(years, known["q"]) == digits("13,616 13,549 11,279")
    assert list(cpue.fit_mortality(**years, method="paloheimo").values()) == digits(
        "0.29276 0.03909"
    )
    for method in "beverton_holt", "exact":
        fit = cpue.fit_mortality(**years, method=method, timing="fishing_first")
        assert list(fit.values()) == digits("0.29329 0.04041")


@example("ricker-7.4")
def test_five_lines_through_the_cod():
    at = page(COMPANION)
    assert list(at.slopes.values()) == digits("0.11716 0.21097 0.21067 0.18109 0.16899")
    assert list(at.intercepts.values())[:4] == digits("0.34122 -0.09536 -0.09394 0.04369")


@example("ricker-s7.8.3")
def test_allens_method(years):
    fit = cpue.allen(**years, M=0.3)
    assert [*fit["N"], fit["q"]] == digits("12,987 12,841 10,332 0.039966")
    assert stocks(years, 0.04) == digits("13,261 13,264 11,090")


@example("ricker-s7.8.4")
def test_allens_method_on_pairs_of_years(years):
    early, late = (cpue.allen(**years.iloc[i : i + 2], M=0.3) for i in (0, 1))
    assert [*early["N"], early["q"]] == digits("12,732 12,461 0.041457")
    assert [*late["N"], late["q"]] == digits("12,878 10,401 0.039584")
    assert (early["q"] + late["q"]) / 2 == digits("0.040520")
    assert stocks(years, 0.0405) == digits("13,128 13,157 11,020")
