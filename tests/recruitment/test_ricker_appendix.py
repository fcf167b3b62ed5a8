"""The formulas of Ricker's (1975) appendix III, against numerical slopes, roots and peaks.

His second and fourth forms are the first and third with the replacement stock as a parameter.
"""

from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import lambertw

from fishlab import management, recruitment

P, U, EGGS, PR = 300.0, 0.35, 2000.0, 1000.0
ln, exp, sqrt = np.log, np.exp, np.sqrt


def measured(model, a, b):
    """Find each item from the curve alone, under its number in the appendix."""
    R = partial(getattr(recruitment, model), a=a, b=b)

    def slope(S):
        return (R(S + 1e-2) - R(S - 1e-2)) / 2e-2

    def root(function):
        return brentq(function, 0.1, 5 * PR, xtol=1e-12)

    origin, Pr, Ps = R(1e-9) / 1e-9, root(lambda S: R(S) - S), root(lambda S: slope(S) - 1)
    Pm = root(slope) if model == "ricker" else 1e15
    items = {
        1: R(P),
        2: slope(P),
        3: origin,
        6: slope(Pr),
        8: Pr,
        10: R(Pm),
        12: R(P) - P,
        13: 1 - P / R(P),
        14: 1 - 1 / origin,
        15: ln(origin),
        16: root(lambda S: (1 - U) * R(S) - S),
        17: Ps,
        18: R(Ps),
        19: R(Ps) - Ps,
        20: 1 - Ps / R(Ps),
        22: ln(R(P) / P),
        26: ln(origin * P / R(P)),
        27: ln(EGGS / origin),
    }
    return items | ({9: Pm, 11: Pr / Pm, 24: R(Pm) / Pm} if model == "ricker" else {})


def first_form(shape):
    alpha, beta = exp(shape), shape / PR
    us = 1 - lambertw(np.e / alpha).real
    assert ln(alpha) == pytest.approx(us - ln(1 - us))  # Item 21.
    Ps = us / beta
    items = {
        1: alpha * P * exp(-beta * P),
        2: (1 - beta * P) * alpha * exp(-beta * P),
        3: alpha,
        6: 1 - ln(alpha),
        8: ln(alpha) / beta,
        9: 1 / beta,
        10: alpha / (beta * np.e),
        11: ln(alpha),
        12: P * (alpha * exp(-beta * P) - 1),
        13: 1 - 1 / (alpha * exp(-beta * P)),
        14: 1 - 1 / alpha,
        15: ln(alpha),
        16: ln(alpha * (1 - U)) / beta,
        17: Ps,
        18: alpha * Ps * exp(-beta * Ps),
        19: Ps * (alpha * exp(-beta * Ps) - 1),
        20: beta * Ps,
        22: ln(alpha) - beta * P,
        24: alpha / np.e,
        26: beta * P,
        27: ln(EGGS) - ln(alpha),
    }
    return "ricker", alpha, beta, items


def second_form(a):
    x = brentq(lambda x: (1 - a * x) * exp(a * (1 - x)) - 1, 0, 1)
    growth = a * (1 - P / PR)
    items = {
        1: P * exp(growth),
        2: (1 - a * P / PR) * exp(growth),
        3: exp(a),
        6: 1 - a,
        8: PR,
        9: PR / a,
        10: PR * exp(a - 1) / a,
        11: a,
        12: P * (exp(growth) - 1),
        13: 1 - exp(-growth),
        14: 1 - exp(-a),
        15: a,
        16: PR * (1 + ln(1 - U) / a),
        17: PR * x,
        18: PR * x * exp(a * (1 - x)),
        19: PR * x * (exp(a * (1 - x)) - 1),
        20: a * x,
        22: growth,
        24: exp(a - 1),
        26: a * P / PR,
        27: ln(EGGS) - a,
    }
    return "ricker", exp(a), a / PR, items


def third_form(shape):
    beta = exp(-shape)
    alpha = (1 - beta) / PR
    items = {
        1: P / (alpha * P + beta),
        2: beta / (alpha * P + beta) ** 2,
        3: 1 / beta,
        6: beta,
        8: (1 - beta) / alpha,
        10: 1 / alpha,
        12: P * (1 / (alpha * P + beta) - 1),
        13: 1 - alpha * P - beta,
        14: 1 - beta,
        15: -ln(beta),
        16: (1 - U - beta) / alpha,
        17: (sqrt(beta) - beta) / alpha,
        18: (1 - sqrt(beta)) / alpha,
        19: (1 - sqrt(beta)) ** 2 / alpha,
        20: 1 - sqrt(beta),
        22: -ln(alpha * P + beta),
        26: ln(1 + alpha * P / beta),
        27: ln(EGGS) + ln(beta),
    }
    return "beverton_holt", 1 / beta, alpha / beta, items


def fourth_form(shape):
    A = 1 - exp(-shape)
    left = 1 - A * (1 - P / PR)
    items = {
        1: P / left,
        2: (1 - A) / left**2,
        3: 1 / (1 - A),
        6: 1 - A,
        8: PR,
        10: PR / A,
        12: P * (1 / left - 1),
        13: A * (1 - P / PR),
        14: A,
        15: -ln(1 - A),
        16: PR * (1 - U / A),
        17: PR * (A - 1 + sqrt(1 - A)) / A,
        18: PR * (1 - sqrt(1 - A)) / A,
        19: PR * (1 - sqrt(1 - A)) ** 2 / A,
        20: 1 - sqrt(1 - A),
        22: -ln(left),
        26: ln(1 + A * P / (PR * (1 - A))),
        27: ln(EGGS) + ln(1 - A),
    }
    return "beverton_holt", 1 / (1 - A), A / (1 - A) / PR, items


@pytest.mark.parametrize("shape", [0.667, 1.5, 2.678])
@pytest.mark.parametrize("form", [first_form, second_form, third_form, fourth_form])
def test_the_formulas_and_the_library_agree_with_the_curve(form, shape):
    model, a, b, items = form(shape)
    found = measured(model, a, b)
    assert items == pytest.approx(found, rel=1e-6)

    best = management.surplus_reproduction(model=model, a=a, b=b)
    names = {8: "S0", 14: "u_crash", 17: "S_MSR", 19: "MSR", 20: "u_MSR"}
    library = {item: best[name] for item, name in names.items()}
    library[16] = recruitment.equilibrium(1 - U, model=model, a=a, b=b)
    assert library == pytest.approx({item: found[item] for item in library}, rel=1e-6)
