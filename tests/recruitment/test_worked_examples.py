"""The manual's chapter VIII, against values recomputed independently from its data."""

import numpy as np
import pytest
from support import digits, example

from fishlab import FishlabWarning, datasets, recruitment

pytestmark = pytest.mark.filterwarnings("ignore:.*at the 95% level:fishlab.FishlabWarning")


def pairs(name):
    table = datasets.load(name).set_index("year")
    return table["stock"], table["recruits"]


def alpha_beta(fit):
    return [fit["b"] / fit["a"], 1 / fit["a"]]


@example("manual-8.1")
def test_beverton_holt_by_a_line_and_by_least_squares():
    data = pairs("stock_recruit_example")
    line = recruitment.fit_beverton_holt(*data, errors="linearised")
    curve = recruitment.fit_beverton_holt(*data, errors="normal")
    assert alpha_beta(line) == digits("0.13194 0.18240")
    assert [*alpha_beta(curve), curve.rss] == digits("0.12620 0.21665 3.4883")


@example("manual-8.2")
def test_ricker_by_a_line_and_by_least_squares():
    data = pairs("stock_recruit_example")
    line = recruitment.fit_ricker(*data, errors="linearised")
    curve = recruitment.fit_ricker(*data, errors="normal")
    assert [*line.values(), np.log(line["a"])] == digits("2.1016 0.10714 0.74272")
    assert [*curve.values(), curve.rss] == digits("1.9704 0.10153 5.2510")


@example("manual-ex-8.1")
@pytest.mark.parametrize(
    ("name", "n", "beverton_holt", "ricker", "rss"),
    [
        (
            "shad",
            30,
            "0.0049691 0.34901 0.0055368 0.23018",
            "2.0826 0.0051009 1.9866 0.0046808",
            "30105 34081",
        ),
        (
            "salmon",
            28,
            "0.0053093 0.22027 0.0045333 0.16231",
            "2.9515 0.0065844 3.0849 0.0060932",
            "1.7410e5 1.7430e5",
        ),
        (
            "yellowtail",
            20,
            "0.022922 0.38183 0.0093124 0.31832",
            "2.8987 0.032535 2.8664 0.017677",
            "3765.1 3782.7",
        ),
        (
            "blue_crab",
            36,
            "0.046800 0.26788 0.062126 0.043938",
            "11.067 0.32185 10.052 0.23466",
            "984.45 1081.7",
        ),
    ],
)
def test_four_stocks(name, n, beverton_holt, ricker, rss):
    S, R = pairs(f"{name}_stock_recruit")
    used = (S > 0) & (R > 0)
    level, dome = (
        [fit(S[used], R[used], errors=errors) for errors in ("linearised", "normal")]
        for fit in (recruitment.fit_beverton_holt, recruitment.fit_ricker)
    )
    assert level[0].n == n
    assert [*alpha_beta(level[0]), *alpha_beta(level[1])] == digits(beverton_holt)
    assert [*dome[0].values(), *dome[1].values()] == digits(ricker)
    assert [level[1].rss, dome[1].rss] == digits(rss)


@example("manual-ex-8.1")
def test_the_blue_crabs_zeros():
    data = pairs("blue_crab_stock_recruit")
    with pytest.warns(FishlabWarning, match="3 of 39.*rows 1959 and 1975; recruits.*row 1961"):
        assert [*recruitment.fit_ricker(*data).values()] == digits("11.067 0.32185")
    with pytest.warns(FishlabWarning, match="no stock at rows 1959 and 1975"):
        level = recruitment.fit_beverton_holt(*data, errors="normal")
        dome = recruitment.fit_ricker(*data, errors="normal")
    assert [*alpha_beta(level), *dome.values()] == digits("0.061612 0.044978 10.036 0.23426")
