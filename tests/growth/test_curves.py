import numpy as np
import pytest

from fishlab import InputError, growth


def test_the_gap_to_linf_halves_every_ln2_over_k_years():
    ages = -0.5 + np.log(2) / 0.3 * np.arange(4)
    assert growth.von_bertalanffy(ages, 80, 0.3, -0.5) == pytest.approx([0, 40, 60, 70])
    assert growth.age_at_length([0, 40, 60, 70], 80, 0.3, -0.5) == pytest.approx(ages)


def test_weight_is_8_27ths_at_two_thirds_of_length_and_zero_before_t0():
    assert growth.von_bertalanffy_weight(1 + np.log(3) / 0.2, 27, 0.2, 1) == pytest.approx(8)
    assert growth.von_bertalanffy_weight(0, 27, 0.2, t0=1, b=3.1) == 0


def test_gompertz_is_the_manuals_curve_with_its_minus_sign_restored():
    W0, G, g, age = 3.0, 5.0, 0.5, np.arange(10)
    expected = W0 * np.exp(G * (1 - np.exp(-g * age)))
    assert growth.gompertz(age, W0 * np.exp(G), g, np.log(G) / g) == pytest.approx(expected)


def test_maturity_is_symmetric_about_l50():
    assert growth.maturity([30, 40, 50], 40, 50) == pytest.approx([0.05, 0.5, 0.95])


def test_curves_broadcast_and_give_plain_floats_for_plain_numbers():
    assert growth.von_bertalanffy([[1], [2], [3]], [50, 60], 0.2).shape == (3, 2)
    assert type(growth.weight_at_length(2, a=0.5)) is float
    assert growth.weight_at_length(2, a=0.5) == 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: growth.age_at_length([10, 70], 60, 0.3), "70 is not below 60"),
        (lambda: growth.von_bertalanffy(1, 60, -0.3), "K must be above zero, but it is -0.3"),
        (lambda: growth.von_bertalanffy([1, 2, 3], [50, 60], 0.3), r"age has shape \(3,\)"),
        (lambda: growth.maturity(30, 50, 40), "L95 must be above L50"),
        (lambda: growth.von_bertalanffy(1, ..., 0.3), "Linf has not been given a value"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
