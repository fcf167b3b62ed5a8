"""The manual's chapter II, against values recomputed independently from its data.

Its algebra and calculus need no library, so those tests check the printed answers numerically.
"""

import numpy as np
import pytest
from scipy import integrate, optimize
from support import digits, example

from fishlab import datasets, stats


def pond():
    return stats.summarise(datasets.load("salt_pond_lengths")["length"])


@example("manual-2.1")
def test_the_top_of_a_parabola_from_its_linear_form():
    a, b, x = 0.004, 1.8, np.arange(50, 401, 50)
    line = stats.fit_line(x, (b * x - a * x**2) / x)
    top = optimize.minimize_scalar(lambda x: -x * line.predict(x))
    assert [top.x, -top.fun] == pytest.approx([b / (2 * a), b**2 / (4 * a)])


@example("manual-2.2")
def test_the_area_under_a_curve():
    assert integrate.quad(lambda x: 3 * x**2 + 5, 2, 4)[0] == pytest.approx(66)


@example("manual-2.3")
def test_a_summary_of_twenty_lengths():
    fish = pond()
    assert list(fish.values()) == digits("17.515 17.600 1.4232 0.08126")
    assert [fish.se["mean"], *fish.ci("mean")] == digits("0.31824 16.849 18.181")


@example("manual-2.4")
def test_two_ponds_differ_although_their_intervals_overlap():
    gap = stats.compare_means(pond(), {"mean": 16.4, "sd": 0.30 * np.sqrt(20), "n": 20})
    assert pond().ci("mean")[0] < 16.4 + 2 * 0.30
    assert [gap["t"], gap["p"]] == digits("2.549 0.01496")


@example("manual-ex-2.1")
def test_a_straight_line():
    fit = stats.fit_line([5, 10, 15, 20, 25, 30], [17, 32, 45, 65, 57, 72])
    assert list(fit.values()) == digits("11.000 2.1143 0.9004")


@example("manual-ex-2.2")
def test_powers():
    found = np.power([10, 10, 4, 8, 25], [3, -1, 0, 2 / 3, -1 / 2])
    assert found == pytest.approx([1000, 0.1, 1, 4, 0.2])


@example("manual-ex-2.3")
def test_logarithms():
    assert [np.log10(42.5), np.log(2.52)] == digits("1.6284 0.92426")


@example("manual-ex-2.4")
def test_exponents_found_by_search():
    equations = lambda x: np.exp(-x) - 0.7, lambda x: np.exp(x) - 1e4
    assert [optimize.brentq(f, 0, 20) for f in equations] == digits("0.35667 9.2103")


@example("manual-ex-2.5")
def test_derivatives_are_the_slopes_of_short_lines():
    for x in -1, 0.5, 2:
        near = x + np.array([-1e-4, 0, 1e-4])
        curves = np.full(3, 3), np.exp(near), 4 - 6 * near, 5 * near**2 - 2 * near
        slopes = [stats.fit_line(near, y)["slope"] for y in curves]
        assert slopes == pytest.approx([0, np.exp(x), -6, 10 * x - 2], abs=1e-7)


@example("manual-ex-2.6")
def test_integrals():
    problems = (np.square, 1, 2), (np.exp, 0, 2), (lambda x: 3 + 2 * x, 2, 4)
    assert [integrate.quad(*problem)[0] for problem in problems] == digits("2.3333 6.3891 18.000")


@example("manual-ex-2.7")
def test_two_length_frequencies():
    groups = datasets.load("two_length_frequencies").groupby("group")
    A, B = (stats.summarise(fish["length"], count=fish["count"]) for _, fish in groups)
    for fish, expected in [
        (A, "97 26.340 7.3071 0.74192 25.0 24.868 27.813"),
        (B, "97 28.814 6.9886 0.70958 30.0 27.406 30.223"),
    ]:
        found = [fish.n, fish["mean"], fish["sd"], fish.se["mean"], fish["median"]]
        assert [*found, *fish.ci("mean")] == digits(expected)
    gap = stats.compare_means(A, B)
    assert [gap["t"], gap["p"]] == digits("-2.410 0.0169")
