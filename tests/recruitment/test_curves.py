import numpy as np
import pytest

from fishlab import InputError, recruitment

CURVES = {
    "beverton_holt": {"a": 3, "b": 0.02},
    "ricker": {"a": 3, "b": 0.02},
    "shepherd": {"a": 3, "b": 0.02, "c": 1.6},
}


def test_the_form_of_beverton_and_holts_curve():
    assert recruitment.beverton_holt(1000, a=2, b=0.001) == pytest.approx(1000)
    fit = recruitment.fit_beverton_holt([250, 1500, 3000, 4000], [400, 1200, 1500, 1600])
    assert dict(fit) == pytest.approx({"a": 2, "b": 0.001})
    assert fit.predict([0, 1000]) == pytest.approx([0, 1000])
    assert fit.equation == "R = a S / (1 + b S)"
    assert fit.equation in recruitment.fit_beverton_holt.__doc__


def test_landmarks_of_the_curves():
    assert recruitment.beverton_holt([0, 50, 1e300], 3, 0.02) == pytest.approx([0, 75, 150])
    assert recruitment.ricker([0, 50, 1e300], 3, 0.02) == pytest.approx([0, 150 / np.e, 0])
    assert recruitment.shepherd([50, 1e300], 3, 0.02, 4) == pytest.approx([75, 0])


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.parametrize("environment", [1, 0.5])
def test_generations_settle_at_the_equilibrium(model, environment):
    SSBPR, stock = np.array([0.2, 0.5, 1, 1.8]), 10.0
    for _ in range(300):
        stock = SSBPR * environment * getattr(recruitment, model)(stock, **CURVES[model])
    found = recruitment.equilibrium(SSBPR, model=model, environment=environment, **CURVES[model])
    assert found == pytest.approx(stock, abs=1e-9)
    assert found[0] == 0


@pytest.mark.parametrize("model", CURVES)
def test_steepness_follows_its_definition(model):
    unfished = recruitment.equilibrium(2.5, model=model, **CURVES[model])
    low, full = getattr(recruitment, model)([unfished / 5, unfished], **CURVES[model])
    assert recruitment.steepness(2.5, model=model, **CURVES[model]) == pytest.approx(low / full)


@pytest.mark.parametrize("model", ["beverton_holt", "ricker"])
def test_a_curve_from_its_steepness(model):
    curve = recruitment.from_steepness(0.7, R0=40, SSBPR0=5, model=model)
    assert getattr(recruitment, model)([40, 200], **curve) == pytest.approx([28, 40])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: recruitment.ricker(-1, 2, 0.1), "stock must be zero or more"),
        (lambda: recruitment.equilibrium(1, model="ricker", a=2, b=-1), "never settles"),
        (lambda: recruitment.equilibrium(1, model="shepherd", a=2, b=1), "needs its shape"),
        (lambda: recruitment.equilibrium(1, model="ricker", a=2, b=1, c=2), "c is not part"),
        (lambda: recruitment.steepness(0.4, model="ricker", a=2, b=1), "same units"),
        (lambda: recruitment.from_steepness(1, R0=1, SSBPR0=1), "below 1"),
        (lambda: recruitment.from_steepness(0.2, R0=1, SSBPR0=1, model="ricker"), "above 0.2"),
    ],
)
def test_impossible_curves_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
