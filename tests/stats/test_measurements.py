"""Summaries, tests of means and lines against SciPy, and on awkward input."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from fishlab import FishlabWarning, FitError, InputError, stats

RNG = np.random.default_rng(1)
A, B, C = RNG.normal(20, 2, 14), RNG.normal(22, 3, 31), RNG.normal(21, 2, 9)
VALUES, GROUP = np.r_[A, B, C], np.repeat(["a", "b", "c"], [14, 31, 9])
CALLS = {
    "summarise": lambda values: stats.summarise(values),
    "compare_means": lambda values: stats.compare_means(values[:14], values[14:]),
    "anova": lambda values: stats.anova(values, GROUP[: len(values)]),
    "fit_line": lambda values: stats.fit_line(np.arange(len(values)), values),
}


@pytest.mark.parametrize("counts", [[1, 0, 1, 0], [2, 3, 0, 5], [1, 4, 2, 2], [0, 7, 1, 0]])
def test_grouped_counts_are_summarised_as_the_fish_they_stand_for(counts):
    classes = [30, 10, 25, 15]
    fish, found = np.repeat(classes, counts), stats.summarise(classes, count=counts)
    expected = [fish.mean(), np.median(fish), fish.std(ddof=1), scipy.stats.variation(fish, ddof=1)]
    assert list(found.values()) == pytest.approx(expected)
    interval = scipy.stats.ttest_1samp(fish, 0).confidence_interval(0.9)
    assert found.ci("mean", 0.9) == pytest.approx(tuple(interval))


def test_welchs_test_is_the_same_from_values_summaries_and_figures():
    peer = scipy.stats.ttest_ind(A, B, equal_var=False)
    for second in B, stats.summarise(B), {"mean": B.mean(), "sd": B.std(ddof=1), "n": 31}:
        gap = stats.compare_means(A, second)
        assert [gap["t"], gap["df"], gap["p"]] == pytest.approx([peer[0], peer.df, peer.pvalue])
        assert gap.ci("difference", 0.8) == pytest.approx(tuple(peer.confidence_interval(0.8)))


def test_anova_agrees_with_scipy_in_any_order_and_keeps_the_names():
    table = pd.DataFrame({"length": VALUES, "pond": GROUP}).sample(frac=1, random_state=1)
    found = stats.anova(table["length"], table["pond"])
    assert [found["F_ratio"], found["p"]] == pytest.approx(list(scipy.stats.f_oneway(A, B, C)))
    pd.testing.assert_series_equal(
        found["mean"], table.groupby("pond")["length"].mean(), check_names=False
    )
    pooled = np.sqrt((14 * A.var() + 31 * B.var() + 9 * C.var()) / 51)
    assert found.ci("mean")[1]["c"] == pytest.approx(C.mean() + 2.00758 * pooled / 3)


def test_anova_allows_a_group_of_one_and_names_a_row_with_no_group():
    with pytest.warns(FishlabWarning, match="group is missing at position 4"):
        found = stats.anova([1, 2, 4, 9, 5], ["x", "x", "x", "y", None])
    assert found["p"] == pytest.approx(scipy.stats.f_oneway([1, 2, 4], [9]).pvalue)


def test_a_line_agrees_with_scipy_even_far_from_the_origin():
    x = 1e9 + np.arange(31)
    fit, peer = stats.fit_line(x, B), scipy.stats.linregress(x, B)
    assert list(fit.values()) == pytest.approx([peer.intercept, peer.slope, peer.rvalue**2])
    assert list(fit.se.values()) == pytest.approx([peer.intercept_stderr, peer.stderr], rel=1e-5)


@pytest.mark.parametrize("name", CALLS)
def test_the_unit_does_not_matter_until_squares_would_overflow(name):
    plain = CALLS[name](VALUES)
    for unit in 1e-90, 1e90:
        other = CALLS[name](VALUES * unit)
        for key in plain:
            scale = 1 if key in ("cv", "t", "df", "p", "F_ratio", "r2") else unit
            assert np.allclose(other[key] / scale, plain[key], rtol=1e-9, atol=0)
    with pytest.raises(InputError, match="another unit"):
        CALLS[name](VALUES * 1e200)


@pytest.mark.parametrize("name", CALLS)
def test_a_missing_value_is_named_and_too_few_are_refused(name):
    with pytest.warns(FishlabWarning, match="missing at position 2"):
        assert CALLS[name](np.where(np.arange(54) == 2, np.nan, VALUES)).n == 53
    for values in [], [3.0]:
        with pytest.raises(InputError, match="more data"):
            CALLS[name](values)


@pytest.mark.parametrize("name", CALLS)
def test_every_result_plots(name):
    from matplotlib.figure import Figure

    assert CALLS[name](VALUES).plot(Figure().subplots()).lines


@pytest.mark.parametrize(
    ("name", "key"), [("summarise", "mean"), ("compare_means", "difference"), ("fit_line", "slope")]
)
def test_the_bootstrap_agrees_with_the_standard_error(name, key):
    found = CALLS[name](VALUES)
    refits = found.bootstrap(n=2000, seed=1)
    assert refits.se[key] == pytest.approx(found.se[key], rel=0.08)
    assert not {"p", "r2"} & set(refits.se)


def test_values_that_never_vary():
    with pytest.warns(FishlabWarning, match="no width"):
        assert stats.summarise([0.1] * 7)["sd"] == 0
    with pytest.warns(FishlabWarning, match="no error"):
        gap = stats.compare_means(A, [21] * 5)
    assert gap["p"] == pytest.approx(scipy.stats.ttest_1samp(A, 21).pvalue)
    with pytest.raises(FitError, match="Neither"), pytest.warns(FishlabWarning):
        stats.compare_means([1, 1], [2, 2])
    with pytest.raises(FitError, match="do not vary"):
        stats.anova([0.1] * 3 + [0.7] * 3, list("aaabbb"))
    with pytest.raises(FitError, match="several values in each"):
        stats.anova([1, 2, 3], list("abc"))
    assert dict(stats.fit_line([1, 2, 3], [0, 0, 0])) == {"intercept": 0, "slope": 0}
    with pytest.raises(InputError, match="different values of x"):
        stats.fit_line([2, 2, 2], [1, 2, 3])


def test_doubtful_and_muddled_input():
    assert "cv" not in stats.summarise([-1, 0, 1])
    with pytest.warns(FishlabWarning, match="assumes that they are equal"):
        stats.anova(np.r_[A, 10 * B], GROUP[:45])
    with pytest.raises(InputError, match="count must be a count"):
        stats.summarise([10, 20], count=[0.4, 0.6])
    with pytest.raises(InputError, match="second has no sd and n"):
        stats.compare_means(A, {"mean": 16.4, "se": 0.3})
    for group in "pond", np.ones((54, 2)):
        with pytest.raises(InputError, match="group must be one column"):
            stats.anova(VALUES, group)
