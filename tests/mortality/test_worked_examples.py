"""The manual's chapter IV, against values recomputed independently from its data."""

import numpy as np
import pytest
from support import digits, example

from fishlab import FishlabWarning, datasets, mortality


@example("manual-4.1")
def test_ever_shorter_steps_approach_the_exponential():
    steps = np.array([12, 365, 8760])
    each_step = mortality.rates(A=2 / steps)["Z"]
    assert list(mortality.survivors(1e6, each_step, steps)) == digits("112,157 134,593 135,304")
    assert mortality.survivors(1e6, 2) == digits("135,335")


@example("manual-4.2")
def test_a_cohort_under_natural_mortality():
    alive = mortality.survivors(1000, 0.7, range(6))
    assert list(alive) == digits("1000.0 496.59 246.60 122.46 60.810 30.197")


@example("manual-4.3")
def test_rates_from_a_years_counts():
    year = mortality.rates(S=358 / 1000, u=321 / 1000)
    assert [year["Z"], year["F"], year["M"]] == digits("1.0272 0.51361 0.51361")


@example("manual-4.4")
def test_striped_bass_catch_curve():
    bass = datasets.load("striped_bass_catch_at_age")
    fits = [
        mortality.catch_curve(bass["age"], bass["catch"], ages=ages)
        for ages in [(4, 15), (4, 14), (5, 14)]
    ]
    assert [fit["Z"] for fit in fits] == digits("0.51040 0.47746 0.51518")
    assert list(mortality.rates(Z=fits[0]["Z"], M=[0.2, 0.15])["F"]) == digits("0.3104 0.3604")


@example("manual-4.5")
def test_kingfish_z_on_effort():
    kingfish = datasets.load("kingfish_effort_z").set_index("year")
    with pytest.warns(FishlabWarning, match="1 of 9 rows.*row 1971"):
        fit = mortality.fit_z_on_effort(kingfish["effort"], kingfish["Z"])
    r_squared = 1 - fit.rss / np.sum((fit.y - fit.y.mean()) ** 2)
    assert [fit["M"], fit["q"], r_squared] == digits("2.0530 0.24409 0.7926")


@example("manual-ex-4.1")
def test_one_year_as_a_type_1_and_a_type_2_fishery():
    both = mortality.rates(S=0.47, u=10_500 / 25_000)
    last = mortality.rates(S=0.47, u=10_500 / 25_000, timing="fishing_last")
    assert mortality.survivors(25_000, both["Z"]) == pytest.approx(11_750)
    assert [both["Z"], both["F"], both["M"]] == digits("0.75502 0.59832 0.15670")
    assert [last["F"], last["M"]] == digits("0.63849 0.11653")
    assert mortality.survivors(25_000, last["M"]) == pytest.approx(22_250)


@example("manual-ex-4.2")
def test_two_cohorts_of_weakfish():
    cohorts = [fish for _, fish in datasets.load("weakfish_cpue_at_age").groupby("year_class")]
    from_0 = [mortality.catch_curve(c["age"], c["cpue"])["Z"] for c in cohorts]
    from_1 = [mortality.catch_curve(c["age"], c["cpue"], ages=(1, 5))["Z"] for c in cohorts]
    assert from_0 == digits("1.5924 1.1321")
    assert list(mortality.rates(Z=from_0, M=0.25)["F"]) == digits("1.3424 0.8821")
    assert from_1 == digits("1.7508 0.99793")


@example("ricker-s1.4.3")
def test_f_from_u_in_both_types_of_fishery():
    assert mortality.fishing_mortality(0.65, 0.2, timing="fishing_first") == digits("1.0498")
    assert mortality.rates(u=0.65, A=0.75)["F"] == digits("1.2015")


def test_the_manuals_table_of_life_spans_is_the_five_percent_rule():
    for fish in datasets.load("longevity").itertuples():
        M = mortality.natural_mortality(tmax=fish.tmax)["five_percent"]
        assert M == pytest.approx(fish.M_printed * np.log(20) / 3)
    at_20 = mortality.natural_mortality(tmax=20)
    assert [at_20["hoenig_fish"], at_20["hoenig"]] == digits("0.2089 0.2227")
