"""The delay-difference equations against fish kept age by age, and Schnute's equilibria."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from support import digits, example

from fishlab import FishlabWarning, FitError, InputError, datasets, growth, production
from fishlab.production import DelayDifference
from fishlab.production import _delay_equations as eq

TIMINGS = ["fishing_first", "together", "fishing_last", "linear"]
F = np.random.default_rng(19).uniform(0.05, 0.8, 40)
M, RHO, SMALL_V, V, ALPHA, BETA = 0.25, 0.7, 0.5, 0.9, 0.6, 0.002
FIGURE_5 = {"M": -np.log(0.8), "rho": 0.7, "v_ratio": 5 / 9, "alphaV": 1.8, "beta": 1}


def exactly(values):
    return pytest.approx(values, rel=1e-10)


def survivals(M, F, timing):
    """Return sigma and phi, from Schnute's 1.11 and 1.12."""
    Z = M + F
    return {
        "fishing_first": (np.exp(-M), np.exp(-F)),
        "together": (Z / (M * np.exp(Z) + F), (M + F * np.exp(-Z)) / Z),
        "fishing_last": (1 / (1 + np.exp(F) * np.expm1(M)), 1 + np.exp(-M) * np.expm1(-F)),
        "linear": (np.exp(-M), 1 - F),
    }[timing]


def curve(gamma, alpha=ALPHA):
    if gamma == 0:
        return lambda S: alpha * S * np.exp(-BETA * S)
    return lambda S: alpha * S * np.maximum(1 - BETA * gamma * S, 0) ** (1 / gamma)


def constant(S):
    return 60.0


def by_age(F, R, *, k=1, timing="fishing_first", rho=RHO, v=SMALL_V, V=V, M=M, luck=1):
    """Keep the number and the weight of every cohort, from 300 of biomass. None is dropped."""
    M, v, V, luck = (np.broadcast_to(values, len(F)) for values in (M, v, V, luck))
    ages = np.arange(300)
    weight = v[0] + (V[0] - v[0]) * np.cumsum(rho**ages)
    gain = (V[0] - v[0]) * rho**ages
    N = np.exp(-M[0] * ages)
    N *= 300 / (N @ weight)
    spawners, rows = [300.0] * k, []
    for t in range(len(F)):
        sigma, phi = survivals(M[t], F[t], timing)
        caught = (1 - phi) * N
        rows.append((N @ weight, caught @ weight, N.sum(), N[0], sigma * phi, phi))
        spawners.append((N - caught) @ weight)
        if t + 1 < len(F):
            N = np.append(R(spawners[-k]) * luck[t + 1], sigma * (N - caught))
            weight = np.append(V[t + 1], weight + rho * gain)
            gain = np.append(V[t + 1] - v[t + 1], rho * gain)
    return dict(zip(["B", "C", "N", "R", "tau", "phi"], np.transpose(rows)))


def stock(**changes):
    recruitment = {} if "RV" in changes else {"alphaV": ALPHA * V, "beta": BETA}
    return DelayDifference(**{"M": M, "rho": RHO, "v_ratio": SMALL_V / V} | recruitment | changes)


def predictions(catch, effort, model, **options):
    """Return the fit's one-year predictions, with every parameter held at its true value."""
    m, g, r = model[:3]
    truth = {"M": M} | ({"q": 1} if m == "1" else {"F": effort[0]})
    truth |= {"1": {"rho": RHO, "v_ratio": SMALL_V / V}, "2": {"rho": RHO}, "3": {}}[g]
    truth |= {"RV": 60 * V} if r == "4" else {"alphaV": ALPHA * V, "beta": BETA, "gamma": -0.5}
    return production.fit_delay_difference(
        catch, effort, model=model, fixed=truth, **options
    ).fitted


@example("schnute-1.11")
def test_the_four_timings():
    printed = ["0.818731 0.606531", "0.775408 0.640418", "0.732584 0.677855", "0.818731 0.5"]
    for timing, expected in zip(TIMINGS, printed):
        run = DelayDifference(M=0.2, RV=1, timing=timing).project([0.5, 0.5])
        left = run["B"][0] - run["catch"][0]
        assert [(run["B"][1] - 1) / left, left / run["B"][0]] == digits(expected)


@example("schnute-1.14")
def test_the_growth_of_the_herring():
    herring = datasets.load("pacific_herring_weights")
    fit = production.fit_ford_growth(herring["age"], herring["weight"], k=3)
    v, V, rho = fit["v"], fit["V"], fit["rho"]
    assert [v, V, rho, fit.rss] == digits("73.389 94.477 0.92487 57.081")
    a0 = 2 - np.log((V - v) / (V - rho * v)) / np.log(rho)
    as_bertalanffy = [(V - rho * v) / (1 - rho), -np.log(rho), a0]
    assert as_bertalanffy == digits("354.09 0.07810 -0.9740")
    assert fit.predict([3, 20]) == exactly(growth.von_bertalanffy([3, 20], *as_bertalanffy))
    deriso = production.fit_ford_growth(herring["age"], herring["weight"], k=3, form="deriso")
    assert [deriso["V"], deriso["rho"], deriso.rss] == digits("76.910 0.55314 732.67")
    assert deriso["v"] == deriso["v_ratio"] == 0


@pytest.mark.parametrize(
    ("age", "weight", "warning"),
    [
        ([3, 4, 5, 6, 7], [10, 12, 15, 19.2, 25], "not slowing"),
        ([3, 4, 5, 6, 7], [2, 10, 14, 16.1, 17], 'form="deriso"'),
        ([2, 3, 4, 5, 6], [1, 10, 14, 16.1, 17], "Left out position 0"),
    ],
)
def test_growth_that_the_model_cannot_use_is_flagged(age, weight, warning):
    with pytest.warns(FishlabWarning, match=warning):
        production.fit_ford_growth(age, weight, k=3)


@example("schnute-1.13")
def test_the_recruitment_curve():
    def R(S, gamma):
        return DelayDifference(M=0.2, alphaV=2, beta=0.01, gamma=gamma).recruits(S)

    S = np.array([0, 10, 50, 99])
    assert R(S, -1) == exactly(2 * S / (1 + 0.01 * S))
    assert R(S, 0) == exactly(2 * S * np.exp(-0.01 * S)) and R(S, 1e-12) == exactly(R(S, 0))
    assert R(S, 1) == exactly(2 * S * (1 - 0.01 * S))
    assert R(S, 1e-4) == exactly(2 * S * np.exp(np.log1p(-1e-6 * S) / 1e-4))
    peak = minimize_scalar(lambda S: -R(S, 0.5), bounds=(0, 200))
    assert [peak.x, -peak.fun] == digits("66.667 59.259")
    assert R([200, 201, 1e9], 0.5).tolist() == [0, 0, 0]


def test_a_stock_beyond_the_root_of_its_curve_stays_finite_and_is_warned_of():
    swinging = DelayDifference(**FIGURE_5, gamma=1, k=3)
    with pytest.warns(FishlabWarning, match="gives no recruits"):
        run = swinging.project(np.zeros(200), B_init=0.3)
    assert run["recruits"].min() == 0 and 0.25 < run["B"].min() < run["B"].max() < 3


def changing_years():
    rng = np.random.default_rng(2)
    M, v, V, luck = rng.uniform([0.1, 0.2, 0.8, 0.3], [0.5, 0.6, 1.2, 3], (40, 4)).T
    return by_age(F, curve(-1), k=3, timing="together", M=M, v=v, V=V, luck=luck), v, V


@example("schnute-2.3")
def test_numbers_are_the_model_of_constant_weight():
    fish = by_age(F, curve(-1), k=3)
    counted = DelayDifference(M=M, RV=1).project(
        F, strength=np.append(1, fish["R"][1:]), B_init=fish["N"][0]
    )
    assert counted["B"] == exactly(fish["N"])


@example("schnute-2.4")
def test_the_equation_holds_when_mortality_and_weights_change_from_year_to_year():
    fish, v, V = changing_years()
    B, tau, new = fish["B"], fish["tau"], fish["R"] * V
    biology = {"rho": RHO, "v_ratio": (v / V)[1:-1]}
    old = eq.survivors(biology, B[1:-1], tau[1:-1], (tau * B)[:-2], new[1:-1])
    assert old + new[2:] == exactly(B[2:])


@example("schnute-2.6")
def test_biomass_is_catch_over_the_share_caught():
    for timing in TIMINGS:
        fish = by_age(F, constant, timing=timing)
        truth = {"M": M, "q": 0.01, "rho": RHO, "v_ratio": SMALL_V / V, "RV": 60 * V}
        fit = production.fit_delay_difference(
            fish["C"], 100 * F, model="114", fixed=truth, timing=timing
        )
        assert fit.biomass == exactly(fish["B"])


@example("schnute-2.7")
def test_a_projection_matches_the_cohorts():
    luck = np.append(1, np.random.default_rng(3).uniform(0.5, 1.5, 39))
    for timing, k, gamma in product(TIMINGS, [1, 2, 3, 5], [-1, 0, 0.3, 1]):
        fish = by_age(F, curve(gamma), k=k, timing=timing, luck=luck)
        run = stock(gamma=gamma, k=k, timing=timing).project(F, strength=luck, B_init=300)
        assert run["B"] == exactly(fish["B"]) and run["catch"] == exactly(fish["C"])
        assert run["recruits"] == exactly(V * fish["R"])


@example("schnute-2.8")
def test_the_catch_equation_matches_the_cohorts():
    for timing, (model, k) in product(TIMINGS, [("113", 1), ("112", 2), ("111", 3), ("111", 5)]):
        catch = by_age(F, curve(-0.5), k=k, timing=timing)["C"]
        found = predictions(catch, F, model, k=k, timing=timing)
        assert found[k + 1 :] == exactly(catch[k + 1 :]) and np.isnan(found[: k + 1]).all()


@example("schnute-2.11")
def test_the_catch_equation_with_fishing_first_holds_for_no_other_timing():
    C, t, R = np.random.default_rng(4).uniform(20, 90, 40), np.arange(4, 40), curve(-0.5)
    S = C / np.expm1(F)
    right = (1 + RHO) * np.exp(-M) * S[t - 1] - RHO * np.exp(-2 * M - F[t - 1]) * S[t - 2]
    right += V * R(S[t - 3]) - RHO * SMALL_V * np.exp(-M - F[t - 1]) * R(S[t - 4])
    truth = {
        "M": M,
        "rho": RHO,
        "v_ratio": SMALL_V / V,
        "alphaV": ALPHA * V,
        "beta": BETA,
        "gamma": -0.5,
    }
    tau = np.exp(-M - F)
    B, born = S + C, eq.recruits(truth, S)
    ours = eq.survivors(truth, B[t - 1], tau[t - 1], (tau * B)[t - 2], born[t - 4]) + born[t - 3]
    assert ours == exactly(right)
    catch = by_age(F, R, k=3, timing="linear")["C"]
    assert np.nanmax(np.abs(predictions(catch, F, "111", k=3) / catch - 1)) > 0.1


@example("schnute-3.1")
def test_constant_fishing_needs_no_effort():
    fish, R = by_age(np.full(40, 0.4), curve(-0.5), k=3), curve(-0.5)
    C, tau, phi, t = fish["C"], fish["tau"][0], fish["phi"][0], np.arange(4, 40)
    S = phi * C / (1 - phi)
    right = (1 + RHO) * tau * C[t - 1] - RHO * tau**2 * C[t - 2]
    right += (1 - phi) * (V * R(S[t - 3]) - RHO * tau * SMALL_V * R(S[t - 4]))
    assert right == exactly(C[t]) and predictions(C, [0.4] * 40, "211", k=3)[4:] == exactly(right)


@example("schnute-3.4")
def test_constant_weight_holds_for_any_rho():
    fish = by_age(F, curve(-1), k=2, v=V)
    for same in stock(k=2, v_ratio=1), stock(k=2, rho=0):
        assert same.project(F, B_init=300)["B"] == exactly(fish["B"])


@example("schnute-3.6")
def test_constant_recruitment_keeps_v():
    fish = by_age(F, constant)
    B, tau = stock(RV=60 * V).project(F, B_init=300)["B"], fish["tau"]
    right = (1 + RHO) * tau[2:-1] * B[2:-1] - RHO * tau[2:-1] * tau[1:-2] * B[1:-2]
    assert B == exactly(fish["B"]) and B[3:] == exactly(
        right + (V - RHO * tau[2:-1] * SMALL_V) * 60
    )


@example("schnute-table5")
def test_all_24_variants_predict_the_catches_of_their_cohorts():
    for m, g, r in product("12", "123", "1234"):
        effort, k = F if m == "1" else np.full(40, 0.4), {"1": 4, "2": 2}.get(r, 1)
        R = constant if r == "4" else curve(-0.5)
        catch = by_age(effort, R, k=k, v={"1": SMALL_V, "2": 0, "3": V}[g])["C"]
        found = predictions(catch, effort, m + g + r, k=k if r == "1" else None)
        assert found[5:] == exactly(catch[5:]), m + g + r


@example("schnute-3.9")
def test_schaefers_model_is_133a():
    # After the catch, S grows to S + r S (1 - S/K).
    r, K = np.exp(-M) + 0.6 - 1, (np.exp(-M) + 0.6 - 1) / (0.6 * BETA)
    run = DelayDifference(M=M, alphaV=0.6, beta=BETA, gamma=1).project(F)
    S = run["B"] - run["catch"]
    logistic = [production.project([0], r=r, K=K, B_init=left)["B_end"][0] for left in S[:-1]]
    assert run["B"][0] == exactly(K) and run["B"][1:] == exactly(logistic)


def test_pella_and_tomlinsons_skew_is_133():
    # The curves differ, but gamma moves the peak of the surplus as their p does.
    def peak(gamma):
        found = DelayDifference(M=3, alphaV=1.5, beta=1, gamma=gamma).reference_points()
        return (found["B_MSY"] - found["MSY"]) / found["B0"]

    assert peak(1) == pytest.approx(0.5, rel=1e-6)
    assert peak(-3) < peak(-1) < peak(0) < 0.5 < peak(2)
    assert peak(-1) == pytest.approx(1 / (1 + np.sqrt(1.5 / -np.expm1(-3))), rel=1e-6)


def test_derisos_model_is_121_with_a_linear_catch():
    run = stock(v_ratio=0, k=3, timing="linear").project(F)
    B, S, sigma, t = run["B"], run["B"] * (1 - F), np.exp(-M), np.arange(3, 39)
    right = (
        (1 + RHO) * sigma * S[t] - RHO * sigma**2 * S[t] / B[t] * S[t - 1] + V * curve(-1)(S[t - 2])
    )
    assert B[t + 1] == exactly(right) and run["catch"] / F == exactly(B)


@example("schnute-3.8")
def test_roffs_model_is_134_under_light_fishing():
    for q, error in [(0.01, "0.011"), (0.3, "0.39")]:
        # The recruits of the second year weigh 100, whatever the stock was before.
        C = DelayDifference(M=0.2, RV=100).project([q, 1.5 * q], B_init=400)["catch"]
        assert (q * 100 + np.exp(-0.2) * C[0]) * 1.5 / C[1] - 1 == digits(error)


@example("schnute-4.2")
def test_the_equilibrium_is_where_the_cohorts_settle():
    for timing, gamma in product(TIMINGS, [-1, 0, 0.3]):
        fish = by_age(np.full(500, 0.2), curve(gamma), k=2, timing=timing)
        model = stock(gamma=gamma, k=2, timing=timing)
        assert model.equilibrium_yield(0.2) == exactly(fish["C"][-1])
        assert model.equilibrium_biomass([0.2, 0.9]) == exactly([fish["B"][-1], 0])
        assert model.project([0.2] * 5, F_before=0.2)["B"] == exactly([fish["B"][-1]] * 5)


def optimum(**parameters):
    found = DelayDifference(**parameters).reference_points()
    return [np.exp(-found["F_crash"]), np.exp(-found["F_MSY"]), found["MSY"]]


@example("schnute-4.8")
def test_the_extinction_threshold_uses_the_exact_condition():
    frail = FIGURE_5 | {"alphaV": 0.15, "v_ratio": 1 / 3}
    assert 0.8 + frail["alphaV"] < 1
    formula = 2 / (0.8 + 0.15 + 0.56 + np.sqrt((0.8 + 0.15 - 0.56) ** 2 + 4 * 0.56 * 0.1))
    assert optimum(**frail)[0] == exactly(formula) and formula == digits("0.94194")
    with pytest.raises(FitError, match="dies out even with no fishing"):
        optimum(**frail | {"alphaV": 0.1})


@pytest.mark.parametrize("timing", TIMINGS)
def test_reference_points_follow_the_timing(timing):
    def L(F):
        sigma, phi = survivals(M, F, timing)
        tau = sigma * phi
        return (1 - tau) * (1 - RHO * tau) / (phi * ALPHA * (V - RHO * tau * SMALL_V))

    def loss(F):
        phi = survivals(M, F, timing)[1]
        return (1 - phi) * (1 - 1 / L(F)) / (BETA * phi)

    crash, found = brentq(lambda F: L(F) - 1, 1e-6, 0.99), stock(timing=timing).reference_points()
    best = minimize_scalar(loss, bounds=(0, crash), options={"xatol": 1e-10})
    assert [found["F_crash"], found["MSY"]] == exactly([crash, -best.fun])
    assert found["F_MSY"] == pytest.approx(best.x, rel=1e-6)


@example("schnute-4.10")
def test_figure_5():
    assert optimum(**FIGURE_5) == digits("0.357143 0.729345 1.157445")
    assert optimum(**FIGURE_5, gamma=0) == digits("0.357143 0.587585 0.623439")
    with pytest.warns(FishlabWarning, match="unstable with no fishing"):
        assert optimum(**FIGURE_5, gamma=1, k=3) == digits("0.357143 0.524107 0.436189")


@example("schnute-4.12")
def test_the_optimum_at_constant_weight():
    assert optimum(**FIGURE_5 | {"rho": 0}) == digits("0.384615 0.714286 0.800000")


@example("schnute-4.15")
def test_schaefers_optimum():
    found = optimum(**FIGURE_5 | {"rho": 0}, gamma=1)
    assert [*found[1:], -np.log(found[1])] == digits("0.555556 0.355556 0.587787")


@pytest.mark.filterwarnings("ignore:At position")
@pytest.mark.parametrize("k", [1, 2, 4, 6])
@pytest.mark.parametrize("gamma", [0, 1])
def test_an_equilibrium_is_called_unstable_only_if_a_nudge_grows(k, gamma, recwarn):
    model = DelayDifference(**FIGURE_5, gamma=gamma, k=k)
    found = model.reference_points()
    late = model.project(np.zeros(400), B_init=1.001 * found["B0"])["B"][-50:]
    assert ("with no fishing" in " ".join(found.notes)) == (np.ptp(late) > 1e-3 * found["B0"])


def test_rates_that_do_not_exist_are_infinite():
    with pytest.warns(FishlabWarning) as caught:
        found = DelayDifference(M=0.2, RV=100).reference_points()
    assert found["F_MSY"] == found["F_crash"] == np.inf and found["MSY"] == exactly(100)
    assert "no peak" in str(caught[0].message) and "extinct" in str(caught[1].message)
    assert found.plot().has_data()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: DelayDifference(M=0.2), "none of them"),
        (lambda: DelayDifference(M=0.2, RV=1, alphaV=1, beta=1), "either RV"),
        (lambda: stock(M=np.nan), "M is missing"),
        (lambda: stock(v_ratio=2), "v_ratio must be"),
        (lambda: stock(k=2.5), "k must be"),
        (lambda: stock(rho=1.3), "no limit"),
        (lambda: stock(timing="a"), "timing must be"),
        (lambda: stock(timing="linear").equilibrium_yield(1.2), "share caught"),
        (lambda: stock(beta=0).reference_points(), "no equilibrium"),
        (lambda: stock().project([0.1], F_before=3), "dies out"),
        (lambda: stock().project([0.1, np.nan]), "F is missing"),
        (lambda: stock().project([0.1, 0.1], strength=[1]), "one length"),
        (lambda: stock().project([]), "at least 1"),
    ],
)
def test_an_impossible_stock_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_an_overflow_is_explained():
    with pytest.raises(FitError, match="too large"):
        stock(gamma=-5000).equilibrium_yield(0.1)
    with pytest.raises(FitError, match="too large"):
        stock(alphaV=1e300, beta=0).recruits(1e100)


@example("schnute-sra")
def test_stock_reduction():
    catch = [100, 150, 200, 200, 150, 100, 80, 80]
    grows = {"rho": 0.7, "v_ratio": 5 / 9}
    for biology, B0 in [({}, "671.85 949.22 1586.75"), (grows, "877.45 1187.85 1937.26")]:
        runs = [
            production.stock_reduction(catch, depletion=P, M=0.2, timing="together", **biology)
            for P in (0.3, 0.5, 0.7)
        ]
        assert [run["B0"] for run in runs] == digits(B0)


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("recruitment", [{"RV": 50}, {"gamma": 0, "k": 3}])
def test_stock_reduction_retraces_a_projection(timing, recruitment):
    run = stock(timing=timing, **recruitment).project(F[:16] / 2)
    options = {} if "RV" in recruitment else recruitment | {"alphaV": ALPHA * V}
    options |= {"M": M, "rho": RHO, "v_ratio": SMALL_V / V, "timing": timing}
    depletion = run["B"][-1] / run["B"][0]
    found = production.stock_reduction(run["catch"][:-1], depletion=depletion, **options)
    assert found["F"] == exactly(F[:15] / 2) and found["RV"] == exactly(run["recruits"][0])


def test_stock_reduction_rejects_a_stock_that_its_catches_would_empty():
    # B0 = 100 is emptied in the first year, and has (1 - exp(-0.2)) (1 + exp(-0.2)) of it back.
    with pytest.raises(FitError, match=r"B0 = 100, and ends at 0\.3297"):
        production.stock_reduction([100, 0], depletion=0.2, M=0.2)
    with pytest.warns(FishlabWarning, match="over 90%"):
        production.stock_reduction([100, 0], depletion=0.34, M=0.2)
    with pytest.raises(FitError, match="Every catch is 0"):
        production.stock_reduction([0, 0], depletion=0.5, M=0.2)
    with pytest.raises(InputError, match="Give its alphaV"):
        production.stock_reduction([1, 1], depletion=0.5, M=0.2, k=4)
