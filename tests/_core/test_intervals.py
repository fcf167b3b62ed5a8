import numpy as np
import pytest

from fishlab._core.intervals import fieller, likelihood_ratio, over_the_ellipse

RATIOS = np.linspace(-60, 60, 240_001)


@pytest.mark.parametrize("top", [-3.0, 0.2, 8.0])
@pytest.mark.parametrize("bottom", [-5.0, -1.5, 0.4, 1.5, 5.0])
@pytest.mark.parametrize("shared", [-0.6, 0, 0.6])
def test_fiellers_interval_is_the_run_of_ratios_that_a_test_accepts(top, bottom, shared):
    accepted = (top - RATIOS * bottom) ** 2 <= 1.959964**2 * (1 - 2 * RATIOS * shared + RATIOS**2)
    refused = RATIOS[~accepted]
    expected = (
        refused[refused < top / bottom].max(initial=-np.inf),
        refused[refused > top / bottom].min(initial=np.inf),
    )
    found = fieller(top, bottom, np.array([[1, shared], [shared, 1]])).limits(0.95)
    assert found == pytest.approx(expected, abs=1e-3)


def test_over_the_ellipse_a_sum_has_its_usual_interval_at_any_scale():
    covariance = np.array([[4e20, -1.0], [-1.0, 1e-20]])
    total = over_the_ellipse(lambda a, b: a + 1e20 * b, np.zeros(2), covariance, np.inf)
    assert total.limits(0.95)[1] == pytest.approx(1.959964 * np.sqrt(3e20), rel=1e-6)


def test_a_likelihood_interval_stops_at_the_end_of_the_range():
    interval = likelihood_ratio(lambda value: (value - 1) ** 2, 1, (0, 10))
    assert interval.limits(0.95) == pytest.approx((0, 2.959964))
