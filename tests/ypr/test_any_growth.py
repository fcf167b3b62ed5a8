"""Yields that need no cube law: Jones's form, and Ricker's intervals."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from fishlab import FishlabWarning, InputError, ypr


@pytest.mark.parametrize("b", [0.5, 2.6, 3, 3.4])
@pytest.mark.parametrize("tmax", [None, 400])
@pytest.mark.parametrize(
    ("F", "tc", "K"),
    [(0.3, 2, 0.2), (0.3, 0, 0.2), (49, 2, 0.2), (51, 2, 0.2), (1e4, 3, 0.1), (0.1, 90, 9)],
)
def test_any_exponent_agrees_with_quadrature(F, tc, K, b, tmax):
    Z = F + 0.01
    end = min(60, Z * (tmax - tc)) if tmax else 60
    mean = quad(lambda y: np.exp(-y) * (-np.expm1(-K * (tc + y / Z))) ** b, 0, end, epsabs=0)[0]
    found = ypr.beverton_holt(F, tc=tc, tr=tc, M=0.01, K=K, Winf=2, b=b, tmax=tmax)
    assert found == pytest.approx(2 * F / Z * mean, rel=1e-7)


def test_exponents_broadcast_and_a_missing_one_gives_nan():
    found = ypr.beverton_holt([[0], [0.4]], tc=2, M=0.2, K=0.3, Winf=1, b=[3, np.nan])
    assert found[:, 0] == pytest.approx(ypr.beverton_holt([0, 0.4], tc=2, M=0.2, K=0.3, Winf=1))
    assert np.isnan(found[:, 1]).all()


def test_nothing_is_caught_after_the_greatest_age():
    assert ypr.beverton_holt(0.5, tc=[8, 9], M=0.2, K=0.3, Winf=1, tmax=8).tolist() == [0, 0]


def test_short_intervals_give_beverton_and_holts_yield():
    age = np.linspace(2, 60, 5801)
    weight = (1 - np.exp(-0.2 * age)) ** 3
    found = ypr.interval_yield(G=np.diff(np.log(weight)), M=0.002, F=0.003, B_init=weight[0])
    exact = ypr.beverton_holt(0.3, tc=2, tr=2, M=0.2, K=0.2, Winf=1)
    assert found["Y"] == pytest.approx(exact, rel=1e-5)


def test_the_books_balance_even_where_growth_just_equals_death():
    found = ypr.interval_yield(G=[1, 0.5, -0.1], M=0.25, F=[0, 0.25, 2], B_init=7)
    assert found["B_mean"][1] == found["B_start"][1]
    spent = found["Y"] + found["natural_loss"] + found["B_final"]
    assert 7 + found["production"] == pytest.approx(spent)


def test_intervals_keep_their_labels():
    found = ypr.interval_yield(G=pd.Series([0.5, 0], ["summer", "winter"]), M=0.1, F=[0.3, 0])
    assert found["Y_by_interval"]["winter"] == 0 < found["Y_by_interval"]["summer"]


def test_the_arithmetic_mean_warns_of_a_long_interval():
    with pytest.warns(FishlabWarning, match="position 1"):
        ypr.interval_yield(G=0, M=0.2, F=[0.5, 3], mean="arithmetic")


def test_one_rate_in_a_list_is_not_stretched():
    with pytest.raises(InputError, match="one length"):
        ypr.interval_yield(G=[0.5, 0.2], M=[0.1], F=0.3)
