from itertools import combinations

import numpy as np
import pytest
from scipy.integrate import quad

from fishlab import InputError, mortality

TIMINGS = ["together", "fishing_first", "fishing_last"]


def test_the_catch_is_f_times_the_fish_alive_summed_over_the_year():
    expected = quad(lambda t: 1.5 * 1000 * np.exp(-1.7 * t), 0, 1)[0]
    assert mortality.baranov_catch(1000, 1.5, 0.2) == pytest.approx(expected)
    assert expected == pytest.approx(721.2, abs=0.05)
    assert mortality.baranov_catch(1000, 0, 0) == 0


@pytest.mark.parametrize("timing", TIMINGS)
def test_any_two_independent_measures_give_all_the_rest(timing):
    F, M = np.array([0.01, 0.6, 4.0, 0.3]), np.array([1.5, 0.2, 0.1, 0.0])
    Z = F + M
    u = {
        "together": F / Z * (1 - np.exp(-Z)),
        "fishing_first": 1 - np.exp(-F),
        "fishing_last": np.exp(-M) - np.exp(-Z),
    }[timing]
    truth = {"Z": Z, "S": np.exp(-Z), "A": 1 - np.exp(-Z), "F": F, "M": M, "u": u}
    for pair in combinations(truth, 2):
        if pair[1] in "ZSA" or (pair == ("F", "u") and timing == "fishing_first"):
            with pytest.raises(InputError):
                mortality.rates(**{name: truth[name] for name in pair}, timing=timing)
            continue
        found = mortality.rates(**{name: truth[name] for name in pair}, timing=timing)
        for name, value in (truth | {"v": truth["A"] - u}).items():
            assert found[name] == pytest.approx(value, abs=1e-9), (pair, name)
    assert mortality.exploitation_rate(F, M, timing=timing) == pytest.approx(u)
    assert mortality.fishing_mortality(u, M, timing=timing) == pytest.approx(F)


def test_f_from_u_at_the_ends_of_its_range():
    F = mortality.fishing_mortality([0, 0.999, np.nan], 0.2)
    # With so high an F every fish dies, and u is just F / Z.
    assert F == pytest.approx([0, 0.2 * 999, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mortality.fishing_mortality(1.5, 0.2), "u must be a fraction.*1.5.*is F"),
        (lambda: mortality.rates(A=1.5), "A must be a fraction.*Z or F"),
        (lambda: mortality.rates(S=0), "S must be a fraction above 0"),
        (lambda: mortality.rates(Z=0.3, M=0.5), "M = 0.5 and Z = 0.3 cannot hold together"),
        (lambda: mortality.rates(S=0.8, u=0.5), "more fish would be caught than die"),
        (lambda: mortality.rates(F=0.1, u=0.5), "cannot catch so many"),
        (lambda: mortality.fishing_mortality(0.9, 1, timing="fishing_last"), "live to be fished"),
        (lambda: mortality.rates(F=0.1), "was given F"),
        (lambda: mortality.rates(Z=1, timing=1), "timing must be one of"),
    ],
)
def test_impossible_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
