import pytest

from fishlab import stats
from fishlab._core import progress
from fishlab._core.site import SITE_VARIABLE

MANY = range(20_000)


def test_quick_work_shows_nothing(capsys, monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 600)
    assert list(progress.with_progress("abc", "Work")) == ["a", "b", "c"]
    assert capsys.readouterr() == ("", "")


def test_slow_work_gets_a_bar_part_of_the_way_and_loses_no_step(capsys, monkeypatch):
    done = []
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 600)
    for step in progress.with_progress("abcd", "Work"):
        done.append(step)
        monkeypatch.setattr(progress, "PATIENCE_SECONDS", -1)
    assert done == list("abcd") and "1/4" in capsys.readouterr().err


@pytest.mark.parametrize("on_the_site", ["0", "1"])
def test_a_slow_bootstrap_shows_it_except_in_a_page_of_the_site(capsys, monkeypatch, on_the_site):
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", -1)
    monkeypatch.setenv(SITE_VARIABLE, on_the_site)
    stats.summarise(MANY).bootstrap(100, seed=1)
    assert ("Bootstrap" in capsys.readouterr().err) == (on_the_site == "0")
