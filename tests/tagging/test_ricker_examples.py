"""Ricker's chapters 3 to 5, against values recomputed from his data."""

import numpy as np
import pytest
from scipy.optimize import brentq, fsolve
from support import digits, example

from fishlab import cohort, datasets, mortality, stats, tagging
from fishlab.mortality import exploitation_rate

RETURNS = np.array([2583, 594, 175, 40, 7])
TABLE_5_4 = {
    "m_array": [[0, 1000, 600, 175], [0, 0, 2400, 700], [0, 0, 0, 2500], [0, 0, 0, 0]],
    "caught": [np.nan, 18_000, 32_700, 25_788],
    "released": [10_000, 16_000, 20_000, np.nan],
}


def alive(Z):
    """Return A / Z: the survivors of a release that is spread through its year."""
    return -np.expm1(-Z) / Z


def caught_while_tagging(F, Z):
    return F * (1 - alive(Z)) / Z


def odd_first_year(first, later, Z):
    """Solve equations 4.18 and 4.19 for Z in the year of tagging, and then u and F."""

    def F_later(Z1):
        return later / alive(Z1) / alive(Z)

    Z1 = brentq(lambda Z1: caught_while_tagging(Z1 - Z + F_later(Z1), Z1) - first, 0.05, 3)
    return Z1, later / alive(Z1), F_later(Z1)


@example("ricker-3.3")
def test_chum_salmon_delayed_by_tagging():
    in_13 = 10.09 / (1 - 0.1598)
    in_12 = 15.98 * in_13 / 14.65
    of_arrivals = in_13 * (1 - in_12 / 100)
    passed = 1733 * (100 - 15.98 - 10.09) + 1952 * (100 - 0.15 - 14.65)
    beyond = (100 - in_12 - of_arrivals) * (1733 * 11.74 + 1952 * 14.81) / passed
    assert [in_13, in_12, of_arrivals, beyond] == digits("12.009 13.099 10.436 12.79")


@example("ricker-s3.7")
def test_two_species_counted_as_one():
    # 50,000 bluegills, of which a trapping takes 1%, and 10,000 redears, of which it takes 10%.
    lumped = tagging.petersen(500 + 1000, 500 + 1000, 5 + 100, estimator="simple")
    assert 100 * (1 - lumped["N"] / 60_000) == digits("64.29")


@example("ricker-3.4")
def test_transplanted_plaice_seem_fewer_than_were_put_in():
    result = tagging.petersen(10_900, 1000, 193, estimator="simple")
    shares = [10_900 / N for N in (82_580, *result.ci("N")[::-1])]
    assert shares == digits("0.13199 0.16897 0.21885")


@example("ricker-3.7")
def test_foots_pond_crappies():
    day, r = [10.5, 20.5, 28, 40.5, 48], np.array([3, 5, 6, 4, 3])
    cm = np.array([5560, 13_250, 14_880, 24_520, 6840])
    slope, intercept = np.polyfit(day, 1e6 * r / cm, 1)
    assert [cm.sum() / 22, slope, intercept] == digits("2956.8 -4.7872 525.60")
    assert 1 / stats.fit_line(day, r / cm).predict(0) == digits("1902.6")
    assert stats.fit_line(day, [540, 373, 403, 163, 439]).predict(0) == digits("523.61")


@example("ricker-3.8")
def test_birkenhead_sockeye():
    fish = datasets.load("birkenhead_sockeye_recaptures")
    run = tagging.schaefer(
        fish.groupby("tag_week")["tagged"].first(),
        fish.groupby("recovery_week")["examined"].first(),
        fish.pivot(index="tag_week", columns="recovery_week", values="recaptured"),
    )
    assert [run["N"], run["N_pooled"]] == digits("47,886 47,346")
    # The printed cells come from ratios of two decimals.
    passing = [130, 512, 5352, 12_996, 16_996, 9499, 2167, 208]
    arriving = [100, 658, 3746, 12_308, 15_129, 3017, 6065, 5173, 1664]
    assert run["N_marking"].to_dict() == pytest.approx(dict(enumerate(passing, 1)), 0.001, 1)
    assert run["N_recovery"].to_dict() == pytest.approx(dict(enumerate(arriving, 1)), 0.001, 1)


@example("ricker-4.1")
def test_a_recovery_curve():
    year = np.arange(1, 6)
    slope = np.polyfit(year, np.log10(RETURNS), 1, w=np.sqrt(RETURNS))[0]
    assert [slope, 10**slope] == digits("-0.60831 0.24643")
    assert mortality.catch_curve(year, RETURNS)["S"] == digits("0.23411")
    assert mortality.chapman_robson(year, RETURNS)["S"] == digits("0.24321")
    u = RETURNS.sum() / (5000 * np.sum(0.247 ** (year - 1)))
    rates = mortality.rates(S=0.247, u=u)
    assert [u, rates["F"], rates["M"]] == digits("0.51236 0.95148 0.44688")
    fit = tagging.fit_returns(5000, [*year, 6], [*RETURNS, 0])
    assert [fit["S"], fit["u"], fit["F"]] == digits("0.24 0.51 0.96")


@example("ricker-4.2")
def test_heligoland_plaice():
    first, later = np.array([9, 66, 154, 56]), np.array([10, 21, 43, 11])
    S = later / (first + later)
    assert list(S) == digits("0.52632 0.24138 0.21827 0.16418")
    between = (S[1:-1] + S[2:]) / 2
    assert list(between) == digits("0.22983 0.19123")
    assert list(mortality.rates(S=between, u=first[2:] / [342, 112])["M"]) == digits(
        "0.6107 0.6316"
    )


@example("ricker-4.3")
def test_tags_found_by_magnets():
    printed = np.array([2930, 848, 190, 44, 8])
    assert printed @ np.arange(5) == 1392
    assert mortality.chapman_robson(range(5), printed)["S"] == digits("0.25725")
    adjusted = RETURNS / [0.88, 0.70, 0.92, 0.90, 0.82]
    T = adjusted @ np.arange(5)
    assert T / (adjusted.sum() + T - 1) == digits("0.25754")

    found, year = np.array([0.88, 0.70, 0.92, 0.90, 0.82]), np.arange(5)
    S = brentq(lambda S: found * S**year @ (year - RETURNS @ year / RETURNS.sum()), 0.1, 0.9)
    fit = tagging.fit_returns(5000, year[::-1] + 1, RETURNS[::-1], reporting=found[::-1])
    assert [fit["S"], fit["u"]] == pytest.approx([S, RETURNS.sum() / (5000 * found @ S**year)])


@example("ricker-4.4")
def test_tagged_halibut_vanish_faster_than_halibut_die():
    Z = mortality.rates(S=[0.331, 0.320])["Z"]
    assert [*Z, *(Z - 0.76)] == digits("1.1056 1.1394 0.3456 0.3794")


@example("ricker-4.5")
def test_a_first_year_of_too_many_returns():
    S = 195 / 487
    Z = -np.log(S)
    Z1, u, F = odd_first_year(450 / 1500, 507 / (1500 * np.sum(S ** np.arange(4))), Z)
    assert [S, Z1, u, F] == digits("0.40041 1.2324 0.36187 0.55239")
    assert mortality.rates(S=S, u=u)["M"] == digits("0.36287")


@example("ricker-s4.5.1")
def test_extending_the_line_overstates_fishing():
    rates = mortality.rates(Z=[0.5, 1, 1.5, 2])
    assert list(rates["Z"] / rates["A"]) == digits("1.27 1.58 1.93 2.3130")
    assert list(rates["S"] ** -0.5) == digits("1.28 1.65 2.12 2.7183")


@example("ricker-5.1")
def test_two_releases_of_bluegills():
    # The first year's returns are not printed, and cancel.
    for first_year in 20, 40:
        fit = tagging.brownie([230, 93], [[first_year, 13], [0, 13]], estimator="simple")
        assert fit["S"][0] == digits("0.40435")
        S, se = fit["S"][0] * 13 / 14, fit.se["S"][0] * 13 / 14
        assert [S, se**2, se] == digits("0.37547 0.019560 0.13986")


@example("ricker-5.2")
def test_bluegills_marked_through_two_years():
    def misfit(rates):
        F1, F2, M = rates
        return [
            caught_while_tagging(F1, F1 + M) - 7 / 100,
            alive(F1 + M) * exploitation_rate(F2, M) - 41 / 400,
            caught_while_tagging(F2, F2 + M) - 14 / 131,
        ]

    ratio = 41 / 400 / (14 / 131)
    first = brentq(lambda Z: alive(Z) ** 2 / caught_while_tagging(1, Z) - ratio, 0.1, 5)
    F1, F2, M = fsolve(misfit, [0.3, 0.3, 0.9])
    assert [first, F1, F2, M, np.exp(-F1 - M)] == digits("1.2297 0.20122 0.31694 1.0005 0.30067")


@example("ricker-s5.3.7")
def test_baileys_triple_catch():
    def estimates(one):
        N = 250 * (450 + one) * 56 / ((60 + one) * (58 + one))
        return [N, 250 * 56 / (400 * (58 + one)), 60 * (1050 + one) / (450 * (56 + one))]

    N, S, gain = estimates(0)
    assert [N, S, gain, N * gain * S**1.5] == digits("1810.3 0.60345 2.5000 2121.6")
    assert estimates(1) == digits("1754.4 0.59322 2.4585")
    variance = estimates(1)[2] ** 2 - 60 * 59 * 1051 * 1052 / (450 * 449 * 57 * 58)
    assert variance == digits("0.18463")
    assert tagging.brownie([400, 250], [[60, 56], [0, 58]], estimator="simple")["S"][0] == digits(
        "0.60345"
    )


@example("ricker-s5.4.5")
def test_jolly_seber_returns_a_constructed_stock():
    fit, nan = tagging.jolly_seber(**TABLE_5_4, estimator="simple"), np.nan
    np.testing.assert_allclose(fit["N"], [nan, 90_000, 109_000, nan])
    np.testing.assert_allclose(fit["phi"], [0.5, 0.5, nan, nan])
    np.testing.assert_allclose(fit["recruits"], [nan, 65_000, nan, nan])
    assert tagging.jolly_seber(**TABLE_5_4)["N"][1] == digits("89,896")


@example("ricker-s5.4.6")
def test_rickers_rough_errors_are_wider_than_jollys():
    marks_2 = 4000**2 * (1 / 775 + 1 / 3100) + 1000
    marks_3 = 7000**2 * (1 / 875 + 1 / 2500) + 3000
    N2 = 90_000**2 * (marks_2 / 5000**2 + 1 / 1000)
    N3 = 109_000**2 * (marks_3 / 10_000**2 + 1 / 3000)
    S2 = 0.5**2 * (marks_3 / 10_000**2 + marks_2 / 20_000**2)
    B2 = N3 + 44_000**2 * (S2 / 0.5**2 + N2 / 88_000**2)
    S1 = (1000 + 4000**2 * (1 / 600 + 1 / 2400)) / 10_000**2
    rough = np.sqrt([N2, S2, B2, S1])
    assert list(rough) == digits("4097.0 0.014603 4375.7 0.018529")
    se = tagging.jolly_seber(**TABLE_5_4, estimator="simple").se
    jollys = np.array([se["N"][1], se["phi"][1], se["recruits"][1], se["phi"][0]])
    assert (jollys < rough).all()
    # With the covariances kept, Poisson counts give these. Binomial ones vary a little less.
    assert 0.9 < min(ratios := jollys[:3] / [3680, 0.01458, 2890]) <= max(ratios) < 1


@example("ricker-5.3")
def test_shoe_lake_bluegills_as_effort_fell():
    def improved(S):
        rates = mortality.rates(S=S, u=0.32)
        return first * alive(rates["Z"]) / alive(rates["M"] + rates["F"] * 106 / 163)

    first = 0.049 / 0.32 * 163 / 106
    S = brentq(lambda S: improved(S) - S, 0.1, 0.4)
    rates = mortality.rates(S=S, u=0.32)
    assert [first, improved(first), S] == digits("0.23547 0.21674 0.21644")
    assert [rates["F"], rates["M"]] == digits("0.62502 0.90541")


@example("ricker-5.4")
def test_halibut_of_1926_as_effort_rose():
    rise = 569.2 / 498.6
    first = 52 / 147 / rise

    def improved(S, F):
        Z = -np.log(S)
        S = first * alive(Z) / alive(Z + F * (rise - 1))
        return S, *odd_first_year(106 / 762, 147 / 762, -np.log(S))[1:]

    S, u, F = improved(first, 0.72)
    assert [S, u, F] == digits("0.32278 0.30511 0.50945")
    for _ in range(20):
        S, u, F = improved(S, F)
    assert [S, F] == digits("0.31910 0.51359")


@example("ricker-5.5")
def test_halibut_of_1925_back_through_recruitment():
    S = 58 / 175
    assert [S, *odd_first_year(47 / 536, 131 / 536, -np.log(S))[1:]] == digits(
        "0.33143 0.34770 0.57433"
    )
    halibut = datasets.load("halibut_tag_returns")
    assert halibut.iloc[:, 2:].sum().tolist() == [1462, 87, 271, 113, 42]
    for rows, expected in (halibut["age"] >= 8, "0.57321"), (halibut["length"] >= 725, "0.56157"):
        m, *r = halibut[rows].iloc[:, 2:].sum()
        Z = np.log((r[1] + r[2]) / (r[2] + r[3]))
        assert odd_first_year(r[0] / m, r[1] / m, Z)[2] == digits(expected)

    def misfit(F, older, ratio):
        later = np.exp(-F - 0.54) * exploitation_rate(older, 0.54)
        return later / exploitation_rate(F, 0.54) - ratio

    F = [0.57]
    for ratio in 0.44, 0.47, 0.65, 0.71:
        F.append(brentq(misfit, 0.01, 2, args=(F[-1], ratio)))
    assert F[1:] == digits("0.45634 0.37563 0.24868 0.16667")


@example("ricker-5.6")
def test_young_halibut_from_the_catch():
    catch = datasets.load("halibut_young_catch").set_index("age")["catch"]
    found = cohort.vpa(catch, M=0.19, terminal_F=0.57)
    assert [found["N"][9], found["N"][3]] == digits("899.19 11,440")
    assert list(found["F"].loc[:8]) == digits("0.00926 0.03212 0.11435 0.27072 0.45689 0.52003")


def test_the_bluegill_table_has_rickers_totals():
    fish = datasets.load("muskellunge_bluegill_recaptures")
    totals = fish.groupby(["age", "gear"])[["caught", "recaptured"]].sum()
    assert totals.to_numpy().tolist() == [[375, 17], [125, 2], [599, 23], [128, 5]]
