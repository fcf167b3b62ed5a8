"""The manual's chapter IV and Ricker's chapter 3, against values recomputed from their data."""

import math

import numpy as np
import pytest
from support import digits, example

from fishlab import FishlabWarning, FitError, datasets, mortality, tagging


@example("manual-4.6")
def test_lobster_fishing_mortality():
    lobster = datasets.load("lobster_tag_returns").set_index("year")
    result = tagging.fishing_from_returns(lobster["tagged"], lobster["returned"], M=0.15)
    assert list(result["F"]) == digits(
        "0.2499 0.2959 0.3161 0.2307 0.2224 0.2158 0.2442 0.2539 0.3299 0.2168 0.18896 0.34612"
    )
    Z = result["F"] + 0.15
    caught = lobster["tagged"] * result["F"] / Z * (1 - np.exp(-Z))
    assert list(caught) == pytest.approx(list(lobster["returned"]), rel=1e-10)
    assert list(result["u"]) == digits(
        "0.21 0.24 0.25 0.19 0.19 0.18 0.20 0.21 0.26 0.18 0.16 0.27"
    )
    assert result["F"][1997] == digits("0.34612")
    assert tagging.fishing_from_returns(100, 27, M=0.15)["F"] == digits("0.34182")


@example("manual-4.7")
def test_winter_flounder_slope_and_intercept_disagree():
    flounder = datasets.load("winter_flounder_tag_returns")
    with pytest.warns(FishlabWarning, match="fewer than 5 fish"):
        line = mortality.catch_curve(flounder["year"] - 1990, flounder["returned"])
    assert [line["Z"], line["Z"] - 0.3] == digits("1.8587 1.5587")
    assert mortality.baranov_catch(1000, line["Z"] - 0.3, 0.3) == digits("708")
    assert mortality.rates(Z=line["Z"], u=line.predict(1) / 1000)["F"] == digits("0.5560")
    fit = tagging.fit_returns(1000, flounder["year"] - 1990, flounder["returned"])
    assert fit.ci("Z")[0] < 1.8587 < fit.ci("Z")[1]
    assert fit.ci("F")[0] < 0.5560 < fit.ci("F")[1] < 1


@example("manual-ex-4.3")
def test_hudson_striped_bass_by_release_and_by_first_year():
    bass = datasets.load("striped_bass_tag_returns")
    releases = dict(list(bass.groupby("release_year")))
    with pytest.warns(FishlabWarning, match="fewer than 5 fish"):
        Z = [
            mortality.catch_curve(releases[y]["year"], releases[y]["returned"])
            for y in (1990, 1993)
        ]
    assert [line["Z"] for line in Z] == digits("0.62769 0.46057")
    with pytest.raises(ValueError, match="at least 2"):
        tagging.fit_returns(683, [1], releases[1996]["returned"])

    first = bass[bass["year"] == bass["release_year"]].set_index("year").loc[[1990, 1993, 1996]]
    result = tagging.fishing_from_returns(first["tagged"], first["returned"], M=0.15)
    assert list(result["u"]) == digits("0.13901 0.13594 0.12884")
    assert list(result["F"]) == digits("0.16181 0.15794 0.14907")


@example("ricker-3.1")
def test_trout_of_a_tarn():
    printed = tagging.petersen(109, 177, 57, estimator="ricker")
    assert [printed["N"], printed["u"], printed.se["N"]] == digits("337.59 0.52294 36.09")
    assert list(printed.ci("N")) == digits("275.24 426.22")
    today = tagging.petersen(109, 177, 57)
    assert [today["N"], today.se["N"]] == digits("336.59 24.81")


@example("ricker-3.2")
def test_bluegills_of_two_ages():
    older = tagging.petersen(140, 727, 28, estimator="ricker")["N"]
    younger = tagging.petersen(90, 500, 19, estimator="ricker")["N"]
    assert [older, younger, younger * 795 / 125] == digits("3539.6 2279.6 14,498")
    by_anglers = [tagging.petersen(*counts)["u"] for counts in [(140, 599, 23), (90, 375, 17)]]
    assert by_anglers == digits("0.16429 0.18889")


@example("ricker-3.5")
def test_hecate_strait_sole():
    sole = datasets.load("hecate_sole_recaptures").drop(columns="period")
    millions = [tagging.petersen(*row, estimator="ricker")["N"] / 1e6 for row in sole.to_numpy()]
    assert millions == digits("9.137 5.190 5.379 6.891 4.977 4.626 4.731 4.751 5.107")


@example("ricker-s3.6")
def test_a_lake_fished_harder_at_one_end():
    assert tagging.petersen(3000, 3000, 400 + 100, estimator="simple")["N"] == 18_000


@example("ricker-3.6")
def test_gordy_lake_redear():
    redear = datasets.load("gordy_redear_recaptures")
    counts = redear["caught"], redear["recaptured"], redear["newly_marked"]
    simple = tagging.schnabel(*counts, estimator="simple", interval="normal")
    level = math.erf(1.96 / 2**0.5)  # Ricker's limits are 1.96 standard errors out.
    assert [simple["N"], *simple.ci("N", level)] == digits("447.50 319.62 745.94")
    exact = tagging.schnabel(*counts, estimator="simple")
    assert list(exact.ci("N")) == digits("300.76 698.43")
    adjusted = tagging.schnabel(*counts)
    assert [adjusted["N"], *adjusted.ci("N")] == digits("429.60 292.56 655.79")
    printed = tagging.schumacher_eschmeyer(*counts, df=13)
    assert [printed["N"], *printed.ci("N")] == digits("422.97 303.85 695.70")
    assert list(tagging.schumacher_eschmeyer(*counts).ci("N")) == digits("299.66 718.74")


def test_a_table_typed_as_printed():
    counts = [50, 60, 70], [np.nan, 3, 7], [50, 57, 63]
    assert tagging.schnabel(*counts)["N"] == digits("953.6")
    simple = tagging.schnabel(*counts, estimator="simple")
    assert [simple["N"], *simple.ci("N")] == digits("1049.0 570.4 2187.5")
    assert list(simple.ci("N", level=0.9)) == digits("618.4 1933.5")
    assert "exact Poisson" in repr(simple)
    with pytest.raises(ValueError, match="recaptured is missing at position 1"):
        tagging.schnabel([50, 60, 70], [0, None, 7], [50, 57, 63])


def test_no_recaptures_give_a_lower_limit_only():
    with pytest.warns(FishlabWarning, match="no upper limit"):
        result = tagging.petersen(50, 40, 0)
    assert result["N"] == 51 * 41 - 1
    most = 40 * (1 - 0.025 ** (1 / 40))
    assert result.ci("N") == (pytest.approx(51 * 41 / (most + 1) - 1), np.inf)
    with pytest.raises(FitError, match="divides by zero"):
        tagging.petersen(50, 40, 0, estimator="simple")
