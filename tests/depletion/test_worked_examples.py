"""Ricker (1975), chapters 6 and 8."""

import numpy as np
import pytest
from notebook_support import page
from support import digits, example

from fishlab import FishlabWarning, datasets, depletion

CHAPTER, COMPANION = "16-depletion", "companions/counting-from-the-catch"


@pytest.fixture
def bass():
    return datasets.load("silver_lake_bass_removals")


@example("ricker-6.1")
def test_leslies_line_for_the_bass(bass):
    fit = depletion.leslie(bass["catch"], bass["effort"] / 7)
    assert [fit.predict(0), fit["q"], fit.se["q"], fit["N0"], *fit.ci("N0")] == digits(
        "115.04 0.10676 0.027381 1077.6 813.63 2057.2"
    )
    original = depletion.leslie(bass["catch"], bass["effort"] / 7, midpoint=False)
    assert list(original.values()) == digits("1060.3 0.10391")
    assert page(COMPANION).N0_weighted == digits("1123.7")


def test_the_interval_of_p_closes_on_the_root_of_zippins_continuous_equation(bass):
    with pytest.warns(FishlabWarning, match="scatter more than chance"):
        p = depletion.removal(bass["catch"], estimator="zippin").ci("p", 1e-6)[0]
    assert [p, 710 / (1 - (1 - p) ** 10)] == digits("0.094981 1124.5")


@example("ricker-6.2")
def test_delurys_line_for_the_bass(bass):
    fit = depletion.delury(bass["catch"], bass["effort"])
    assert [np.log(fit.predict(0)), fit["q"], fit["N0"]] == digits("2.7199 0.013194 1150.4")
    assert depletion.delury(bass["catch"], bass["effort"], midpoint=False)["N0"] == digits("1098.5")
    assert page(COMPANION).N0_scaled == digits("1177.6")


@example("ricker-6.3")
def test_ketchens_migrating_soles():
    at = page(CHAPTER)
    left, came = at.leaving * at.mean_stock, at.arriving * at.mean_stock
    assert [at.F, at.leaving, at.arriving] == digits("0.69469 0.89338 1.0260")
    assert [at.stock, at.mean_stock, left, came, at.stock + came] == digits(
        "4.7173 3.6563 3.2665 3.7512 8.4686"
    )


@example("ricker-6.4")
def test_dickies_scallops():
    at = page(COMPANION)
    assert [at.q_scallops, at.scallops / 1000] == digits("0.00022764 2590")


@example("ricker-s8.1")
def test_tereshchenkos_bream():
    assert page(COMPANION).bream == digits("30.303")


@example("ricker-8.1")
def test_derzhavins_sturgeon():
    stock = page(COMPANION).sturgeon_in_1881
    assert [stock(1), stock(9), 100 * 427 / stock(9)] == digits("9382.4 4268.9 10.00")
    # Ricker's rule drops the first eight years of catch.
    early = datasets.load("kura_sturgeon_catch")["catch"][:8].sum()
    assert stock(1) - early == digits("5023.4")
    assert 1000 * (stock(20) - stock(21) - 427 * 0.052) == digits("48,406")


@example("ricker-s8.9.2")
def test_murphys_coho():
    murphy = page(COMPANION).murphy
    assert list(murphy(1.08)) == digits("0.34753 225.81 243.87")
    assert list(murphy(1)) == digits("0.27778 280.00 280.00")
