import numpy as np
import pytest
from support import digits, example

from fishlab import FishlabWarning, datasets, production

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")

MANUAL = {"B_init": "free", "errors": "normal", "index_timing": "mid", "q_method": "mean_ratio"}
YEARS = np.arange(60)


def path(catch, B_init, r=0.5):
    run = production.project(catch, r=r, K=100, B_init=B_init)
    return np.append(B_init, run["B_end"])


def gone(catch, B_init):
    return np.argmax(path(catch, B_init) == 0)


def wave(peak):
    return peak * (1 - np.abs(YEARS % 10 - 5) / 5)


def summary(fit, names):
    return [*(fit[name] for name in names.split()), fit.rss]


@example("manual-9.1")
def test_projections():
    assert [np.argmax(path([0] * 50, 1, r) >= 95) for r in (0.2, 0.4, 0.6, 0.8)] == [39, 20, 14, 11]
    assert [path([10] * 99, B)[-1] for B in (50, 100)] == digits("72.361 72.361")
    assert gone([10] * 50, 25) == 10
    assert gone(YEARS, 100) == 24
    cycle = path(wave(15), 100)[-10:]
    assert [cycle.mean(), cycle.min(), cycle.max()] == digits("80.741 70.522 91.180")
    assert [gone(wave(25), B) for B in (25, 50, 100)] == [8, 29, 44]


@example("manual-9.2")
def test_the_simulated_survey():
    _, catch, index = datasets.load("simulated_catch_index").to_numpy().T
    fit = production.fit_biomass_dynamic(catch, index, **MANUAL)
    assert summary(fit, "K B_init q") == digits("109.85 53.678 9.3878e-5 3.5594e-6")
    assert [fit["r"], fit["MSY"]] == digits("0.4357 11.96")
    fit = production.fit_biomass_dynamic(catch, index, **MANUAL | {"index_timing": "start"})
    assert summary(fit, "r K B_init") == digits("0.49714 100.45 50.374 5.2123e-8")


@example("manual-9.3")
def test_the_yellowfin():
    _, catch, effort = datasets.load("yellowfin_catch_effort").to_numpy().T
    fit = production.fit_biomass_dynamic(catch, catch / effort, **MANUAL)
    assert summary(fit, "r K B_init q MSY") == digits(
        "0.093809 3.6169e6 4.1226e6 2.8313e-6 84,825 33.782"
    )
    assert fit["F_MSY"] / fit["q"] == digits("16,566")
    fit = production.fit_biomass_dynamic(catch, catch / effort, **MANUAL | {"B_init": "K"})
    assert summary(fit, "r K MSY")[:3] == digits("0.098755 3.3163e6 81,876")
    fit = production.fit_biomass_dynamic(catch, catch / effort, B_init="free")
    assert summary(fit, "r K B_init MSY") == digits("0.23406 2.1137e6 2.2650e6 1.2368e5 0.62599")


@example("manual-ex-9.1")
def test_two_stocks_that_bear_one_catch():
    assert [path([0], B)[1] - B for B in (49, 50, 51)] == digits("12.495 12.500 12.495")
    B = path([20, *[8] * 19, 38, 42.5, *[8] * 28], 100)
    assert B[1:21] == pytest.approx(80) and B[22:] == pytest.approx(20)
    assert gone([8] * 50, 19.9) == 20


@example("manual-ex-9.2")
@pytest.mark.parametrize(
    ("indices", "options", "expected"),
    [
        (["survey"], MANUAL, "0.931 6.41e4 118.95"),
        (["survey", "cpue"], MANUAL, "1.028 6.24e4 131.88"),
        (["survey"], {"B_init": "free"}, "0.790 5.06e4 5.3729"),
        (["survey", "cpue"], {"B_init": "free"}, "1.071 4.57e4 6.0863"),
    ],
    ids=["survey", "both", "survey-logs", "both-logs"],
)
def test_the_bluefish(indices, options, expected):
    fish = datasets.load("bluefish_catch_indices").set_index("year")
    with pytest.warns(FishlabWarning, match="K and MSY are not identified"):
        fit = production.fit_biomass_dynamic(fish["catch"], fish[indices], **options)
    assert summary(fit, "r MSY") == digits(expected)
