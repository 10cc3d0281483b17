"""The problems of problems/boundary.js as solve_bvp takes them: first order, vectorised, with exact Jacobians."""

from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np
from numpy import cos, cosh, exp, log, pi, sin, sinh


@dataclass
class Problem:
    interval: tuple
    # The order of each unknown. The state is each unknown and its derivatives below that order.
    orders: tuple
    # (x, *state) to each unknown's highest derivative, and to the gradient of each by the state.
    highest: Callable
    gradients: Callable
    # Index in the state to value, at each end.
    left: dict
    right: dict
    # x to the state where Newton's method starts. Default: for each unknown, the polynomial that fits its conditions.
    guess: Optional[Callable] = None
    singular: Optional[np.ndarray] = None

    def __post_init__(self):
        self.size = sum(self.orders)
        self.tops = np.cumsum(self.orders) - 1
        self.at_left, self.at_right = list(self.left), list(self.right)
        self.values = np.array([*self.left.values(), *self.right.values()], float)
        unit, count = np.eye(self.size), len(self.left)
        self.by_left, self.by_right = np.zeros((2, self.size, self.size))
        self.by_left[:count], self.by_right[count : count + len(self.right)] = unit[self.at_left], unit[self.at_right]

    def rates(self, x, state):
        rates = np.empty_like(state)
        rates[:-1] = state[1:]
        for top, value in zip(self.tops, self.highest(x, *state)):
            rates[top] = value
        return rates

    def jacobian(self, x, state):
        jacobian = np.zeros((self.size, self.size, len(x)))
        for row in range(self.size - 1):
            jacobian[row, row + 1] = 1
        for top, gradient in zip(self.tops, self.gradients(x, *state)):
            for column, value in enumerate(gradient):
                jacobian[top, column] = value
        return jacobian

    def residuals(self, a, b):
        return np.concatenate((a[self.at_left], b[self.at_right])) - self.values

    def residual_jacobians(self, a, b):
        return self.by_left, self.by_right

    def start(self, x):
        if self.guess:
            return np.array(self.guess(x))
        rows = []
        for top, order in zip(self.tops, self.orders):
            first = top + 1 - order
            basis = [np.polynomial.Polynomial.basis(k) for k in range(order)]
            ends = zip(self.interval, (self.left, self.right))
            own = [(end, i - first, value) for end, given in ends for i, value in given.items() if first <= i <= top]
            matrix = [[power.deriv(d)(end) for power in basis] for end, d, _ in own]
            fit = np.polynomial.Polynomial(np.linalg.solve(matrix, [value for *_, value in own]))
            rows += [fit.deriv(d)(x) for d in range(order)]
        return np.array(rows)


class Electrodes(Problem):
    def residuals(self, a, b):
        return np.array([1.64 * a[1] - 0.02 * sinh(38.9 * a[0]), 1.64 * b[1] - 2e-4 * sinh(38.9 * (-0.5 - b[0]))])

    def residual_jacobians(self, a, b):
        by_left, by_right = -0.02 * 38.9 * cosh(38.9 * a[0]), 2e-4 * 38.9 * cosh(38.9 * (-0.5 - b[0]))
        return np.array([[by_left, 1.64], [0, 0]]), np.array([[0, 0], [by_right, 1.64]])


def scalar(interval, order, highest, gradient, left, right, **rest):
    return Problem(interval, (order,), lambda *s: [highest(*s)], lambda *s: [gradient(*s)], left, right, **rest)


def bratu(guess):
    return scalar((0, 1), 2, lambda x, y, v: -exp(y), lambda x, y, v: (-exp(y), 0), {0: 0}, {0: 0}, guess=guess)


# The state of a fourth-order unknown is y, v, w, z.
PROBLEMS = {
    "example-1": scalar(
        (0, 1), 4,
        lambda x, y, v, w, z: 3 * w + 4 * y + 4 * cosh(1),
        lambda *_: (4, 0, 3, 0),
        {0: 0, 1: -2 * sinh(1)}, {0: 0, 1: 2 * sinh(1)},
    ),
    "example-2": scalar(
        (0, 1), 4,
        lambda x, y, v, w, z: 3 * w + 4 * y - 6 * exp(-x),
        lambda *_: (4, 0, 3, 0),
        {0: 1, 1: -1}, {0: exp(-1), 1: -exp(-1)},
    ),
    "example-3": scalar(
        (0, 1), 4,
        lambda x, y, v, w, z: x * w + sin(x) * (1 / (x + 3) - y) + 24 / (x + 3) ** 5 - 2 * x / (x + 3) ** 3,
        lambda x, *_: (-sin(x), 0, x, 0),
        {0: 1 / 3, 1: -1 / 9}, {0: 1 / 4, 1: -1 / 16},
    ),
    "cash-1": scalar((0, 1), 2, lambda x, y, v: 1e6 * y, lambda *_: (1e6, 0), {0: 1}, {0: 0}),
    "cash-4": scalar(
        (-1, 1), 2, lambda x, y, v: 10001 * y - 1e4 * v, lambda *_: (10001, -1e4), {0: 1 + exp(-2)}, {0: 1}
    ),
    "cash-6": scalar(
        (-1, 1), 2,
        lambda x, y, v: -1e6 * x * (v + pi * sin(pi * x)) - pi**2 * cos(pi * x),
        lambda x, *_: (0, -1e6 * x),
        {0: -2}, {0: 0},
    ),
    "cash-20": scalar(
        (0, 1), 2,
        lambda x, y, v: 20 * (1 - v * v),
        lambda x, y, v: (0, -40 * v),
        {0: 1 + log(cosh(14.9)) / 20}, {0: 1 + log(cosh(5.1)) / 20},
    ),
    "troesch": scalar((0, 1), 2, lambda x, y, v: 5 * sinh(5 * y), lambda x, y, v: (25 * cosh(5 * y), 0), {0: 0}, {0: 1}),
    "cash-32": scalar(
        (0, 1), 4,
        lambda x, y, v, w, z: 100 * (v * w - y * z),
        lambda x, y, v, w, z: (-100 * z, 100 * w, 100 * v, -100 * y),
        {0: 0, 1: 0}, {0: 1, 1: 0},
    ),
    "cash-33": Problem(
        (0, 1), (4, 2),
        lambda x, f, v, w, z, g, h: (-100 * (f * z + g * h), 100 * (v * g - f * h)),
        lambda x, f, v, w, z, g, h: (
            (-100 * z, 0, 0, -100 * f, -100 * h, -100 * g),
            (-100 * h, 100 * g, 0, 0, 100 * v, -100 * f),
        ),
        {0: 0, 1: 0, 4: -1}, {0: 0, 1: 0, 4: 1},
    ),
    "bratu-lower": bratu(None),
    "bratu-upper": bratu(lambda x: (4 * sin(pi * x), 4 * pi * cos(pi * x))),
    "emden": scalar(
        (0, 1), 2,
        lambda x, y, v: -(y**5),
        lambda x, y, v: (-5 * y**4, 0),
        {1: 0}, {0: 0.75**0.5},
        guess=lambda x: (1 + 0 * x, 0 * x), singular=np.diag([0.0, -2.0]),
    ),
    # solve_bvp diverges from the polynomial, so it gets a guess that Splinode does not.
    "blasius": scalar(
        (0, 16), 3,
        lambda x, y, v, w: -0.5 * y * w,
        lambda x, y, v, w: (-0.5 * w, 0, -0.5 * y),
        {0: 0, 1: 0}, {1: 1},
        guess=lambda x: (x - 2 + 2 * exp(-x / 2), 1 - exp(-x / 2), exp(-x / 2) / 2),
    ),
    "electrodes": Electrodes(
        (0, 0.1), (2,), lambda *_: [0], lambda *_: [(0, 0)], {}, {}, guess=lambda x: (0 * x, 0 * x)
    ),
    "pull-in": scalar(
        (0, 1), 4,
        lambda x, y, *_: 50 / (1 - y) ** 2,
        lambda x, y, *_: (100 / (1 - y) ** 3, 0, 0, 0),
        {0: 0, 1: 0}, {0: 0, 1: 0},
    ),
}
