import numpy as np
import pytest
from scipy.optimize import least_squares

from fishlab._core.solver import solve


def test_rosenbrocks_valley_is_followed_from_every_start():
    def residuals(p, rows):
        return np.column_stack([10 * (p[:, 1] - p[:, 0] ** 2), 1 - p[:, 0]])

    found = solve(residuals, np.array([[-1.2, 1], [3, -3], [0, 0], [1, 1]]))
    assert found.converged.all()
    assert found.params == pytest.approx(np.ones((4, 2)))


def test_a_stack_gives_what_a_scipy_loop_gives():
    x = np.linspace(0, 2, 15)
    y = 2 * np.exp(-1.3 * x) + np.random.default_rng(0).normal(0, 0.1, (30, 15))
    found = solve(lambda p, rows: p[:, :1] * np.exp(-p[:, 1:] * x) - y[rows], np.ones((30, 2)))
    for row, params in zip(y, found.params):
        tight = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14}
        loop = least_squares(lambda p, y=row: p[0] * np.exp(-p[1] * x) - y, [1, 1], **tight)
        assert params == pytest.approx(loop.x, rel=1e-6)
    assert found.converged.all()


def test_one_hopeless_problem_does_not_spoil_the_others():
    target = np.array([[2.0], [np.nan], [3.0]])
    found = solve(lambda p, rows: np.sqrt(p) - target[rows], np.ones((3, 1)))
    assert found.converged.tolist() == [True, False, True]
    assert found.params[[0, 2], 0] == pytest.approx([4, 9])


def test_stopping_against_a_wall_is_not_convergence():
    found = solve(lambda p, rows: np.where(p > 0, p + 1, np.nan), np.ones((1, 1)))
    assert not found.converged[0]


def test_data_with_next_to_no_noise_converge():
    x, noise = np.linspace(0, 2, 15), np.logspace(-12, -3, 200)[:, None]
    y = 2 * np.exp(-1.3 * x) + noise * np.random.default_rng(0).normal(size=(200, 15))
    start = [2, 1.3] + np.random.default_rng(1).normal(0, 0.1, (200, 2))
    found = solve(lambda p, rows: p[:, :1] * np.exp(-p[:, 1:] * x) - y[rows], start)
    assert found.converged.all()
