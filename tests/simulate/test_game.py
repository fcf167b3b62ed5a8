"""Quotas, futures, and the game of managing a hidden stock."""

import numpy as np
import pytest
from support import assert_variance

from fishlab import InputError, simulate

STOCK = simulate.Stock(sigma_R=0)
SETTLED = STOCK.fish([0.2] * 3, F_before=0.2)


@pytest.fixture(scope="module")
def fishery():
    return simulate.Fishery(seed=3)


def test_a_quota_is_landed_exactly_and_the_stock_goes_on_as_under_that_F():
    futures = SETTLED.manage(lambda B: 0.25 * B, years=6, futures=2, error=0)
    assert futures.Y == pytest.approx(0.25 * futures.SSB, rel=1e-7)
    replayed = STOCK.fish([0.2, *futures.F[0]], F_before=0.2)
    assert futures.N[0] == pytest.approx(replayed.N[1:])


def test_a_quota_beyond_the_stock_meets_the_greatest_F():
    futures = SETTLED.manage(lambda B: 1e9, years=40, futures=1)
    assert (futures.F == 2).all() and (futures.N >= 0).all()
    assert futures.performance()["risk"] > 0.9


def test_the_rule_sees_errors_of_the_stated_size_that_persist():
    futures = SETTLED.manage(lambda B: 0.001 * B, years=5, futures=4000, error=0.1, seed=1)
    errors = np.log(futures.Y / (0.001 * futures.SSB))
    assert_variance(errors[:, -1], 0.01)
    assert np.corrcoef(errors[:, -1], errors[:, -2])[0, 1] == pytest.approx(0.7, abs=0.03)


def test_a_cap_holds_each_change_from_the_last_catch_on():
    futures = SETTLED.manage(lambda B: 0, years=4, futures=1, max_change=0.1)
    assert futures.Y[0] == pytest.approx(SETTLED.Y[-1] * 0.9 ** np.arange(1, 5))
    scores = futures.performance()
    assert scores["variation"] == pytest.approx(
        (0.9 - 0.9**4) / 3 / np.mean(0.9 ** np.arange(1, 5))
    )


@pytest.mark.parametrize("rule", [lambda B: -1, lambda B: np.nan, lambda B: ..., lambda B: "5", 5])
def test_a_rule_that_gives_no_quota_is_refused(rule):
    with pytest.raises(InputError, match="rule must"):
        SETTLED.manage(rule)


def test_a_seed_fixes_a_fishery_and_another_seed_gives_another(fishery):
    assert simulate.Fishery(3).catch_at_age.equals(fishery.catch_at_age)
    assert not simulate.Fishery(4).records.equals(fishery.records)


def test_the_truth_is_sealed_until_the_last_quota_and_no_quota_follows_it(fishery):
    game = simulate.Game(fishery, M=0.2, years=2)
    for quota in 900, 0:
        for peek in (lambda: game.truth), game.scores:
            with pytest.raises(InputError, match="sealed"):
                peek()
        assert "Truth" not in [text.get_text() for text in game.plot().legends[0].texts]
        game.set_quota(quota)
    assert list(game.truth.Y[-2:]) == pytest.approx([900, 0]) == list(game.records["catch"][-2:])
    assert "Truth" in [text.get_text() for text in game.plot().legends[0].texts]
    with pytest.raises(InputError, match="over"):
        game.set_quota(900)


def test_a_player_who_follows_a_fixed_rule_gets_its_scores(fishery):
    game = simulate.Game(fishery, M=0.2, years=4)
    while not game.over:
        game.set_quota(fishery._history.Y[-1])
    scores = game.scores()
    assert list(scores.loc["You"]) == list(scores.loc["Last catch, for ever"])
    assert list(scores.loc["You"]) != list(scores.loc["Hockey stick"])


@pytest.mark.parametrize("quota", [0, 1e12])
def test_a_game_survives_the_worst_play(fishery, quota):
    game = simulate.Game(fishery, M=0.2)
    while not game.over:
        game.set_quota(quota)
    assert np.isfinite(game.advice["SSB"]).all()
    assert (game.scores().loc["You", "Years below the limit"] > 10) == bool(quota)
    assert any("could find only" in note for note in game.notes) == bool(quota)


def test_the_dashboard_plays_a_year_for_each_press_and_refuses_a_negative_quota(fishery):
    board = simulate.Game(fishery, M=0.2, years=1).dashboard()
    board.quota.value = -5
    board.button.click()
    assert "below zero" in board.report.value and board.button.description == "Fish year 26"
    board.quota.value = 500
    board.button.click()
    assert board.button.disabled and "Hockey stick" in board.report.value
