import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from fishlab import FishlabWarning, InputError, management


def test_swept_area_by_hand():
    found = management.swept_area([12, 0, 30, 18], 0.05, area=200, efficiency=0.5)
    assert dict(found) == pytest.approx({"total": 200 / 0.05 * 15 / 0.5, "density": 600})
    assert found.se["total"] == pytest.approx(8000 * stats.sem([12, 0, 30, 18]))


def test_swept_area_intervals_cover_a_patchy_stock():
    tows = np.random.default_rng(1).gamma(1, 20, (400, 40))
    limits = np.array([management.swept_area(one, 0.1, area=50).ci("total", 0.9) for one in tows])
    assert np.mean((limits[:, 0] < 1e4) & (limits[:, 1] > 1e4)) == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize(
    ("catch", "swept", "doubt"),
    [
        ([0, 0, 0], 0.1, "Every tow was empty"),
        ([1, 0, 2, 90, 3], 0.1, "position 3 gives over half"),
        ([1, 2, 3], 5e4, "one unit"),
    ],
)
def test_doubtful_surveys(catch, swept, doubt):
    with pytest.warns(FishlabWarning, match=doubt):
        management.swept_area(catch, swept, area=100)


def test_an_efficiency_in_percent_is_refused():
    with pytest.raises(InputError, match="percentage"):
        management.swept_area([1, 2], 0.1, area=100, efficiency=40)


def test_the_control_rule():
    B = [0, 200, 275, 500, 900, np.nan]
    ramp = management.control_rule(B, F_target=0.4, B_trigger=500, B_cutoff=200)
    assert ramp == pytest.approx([0, 0, 0.1, 0.4, 0.4, np.nan], nan_ok=True)
    step = management.control_rule(B, F_target=0.4, B_trigger=500, B_cutoff=500)
    assert step == pytest.approx([0, 0, 0, 0.4, 0.4, np.nan], nan_ok=True)
    assert management.control_rule(0, F_target=0.4, B_trigger=0) == 0.4
    with pytest.raises(InputError, match="swapped"):
        management.control_rule(B, F_target=0.4, B_trigger=200, B_cutoff=500)


@pytest.mark.parametrize("F", [0, 0.05, 0.14])
def test_rebuilding_time_agrees_with_integration(F):
    years, _ = integrate.quad(lambda B: 1 / (0.3 * B * (1 - B / 1000) - F * B), 80, 500)
    assert management.rebuilding_time(80, B_target=500, F=F, r=0.3, K=1000) == pytest.approx(years)


def test_stocks_that_never_rebuild_or_need_not():
    B, F = [80, 80, 80, 80, 0, 500, np.nan], [0.15, 0.2, 0.3, 1, 0, 1, 1]
    years = management.rebuilding_time(B, B_target=500, F=F, r=0.3, K=1000)
    assert years == pytest.approx([*[np.inf] * 5, 0, np.nan], nan_ok=True)


def test_the_kobe_plot_and_its_verdicts():
    years = [2001, 2002, 2003, 2004]
    B, F = pd.Series([600, 400, 250, 200], years), pd.Series([0.2, 0.3, 0.1, 0.4], years)
    status = management.kobe(B, F, B_MSY=500, F_MSY=0.2)
    assert status["overfished"].to_dict() == {2001: 0, 2002: 0, 2003: 0, 2004: 1}
    assert status["overfishing"].tolist() == [0, 1, 0, 1]
    assert management.kobe(B, F, B_MSY=500, F_MSY=0.2, limit=1)["overfished"].sum() == 3
    named = {text.get_text(): text.xy for text in status.plot().texts}
    assert named == {"2001": (1.2, 1), "2004": (0.4, 2)}
