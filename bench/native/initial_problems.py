"""The right-hand sides of problems/initial.js. Small ones work on Python floats, which is quicker than NumPy."""

from math import cos, sin

import numpy as np

MOON = 0.012277471
EARTH = 1 - MOON
MASSES = np.arange(1, 8)
SELF = np.eye(7)
N = 64


def quartic(t, state):
    y, first, second, third = state.tolist()
    return [first, second, third, y * y + cos(t) ** 2 + sin(t) - 1]


def kepler(t, state):
    x, y, u, v = state.tolist()
    pull = -((x * x + y * y) ** -1.5)
    return [u, v, pull * x, pull * y]


def arenstorf(t, state):
    x, y, u, v = state.tolist()
    a, b = x + MOON, x - EARTH
    earth, moon = EARTH * (a * a + y * y) ** -1.5, MOON * (b * b + y * y) ** -1.5
    return [u, v, x + 2 * v - earth * a - moon * b, y - 2 * u - (earth + moon) * y]


def pleiades(t, state):
    x, y = state[:7], state[7:14]
    dx, dy = x - x[:, None], y - y[:, None]
    pull = (dx * dx + dy * dy + SELF) ** -1.5
    return np.concatenate((state[14:], (pull * dx).dot(MASSES), (pull * dy).dot(MASSES)))


def lorenz(t, state):
    x, y, z = state.tolist()
    return [10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z]


def van_der_pol(t, state):
    y, v = state.tolist()
    return [v, (1 - y * y) * v - y]


def lotka_volterra(t, state):
    u, v = state.tolist()
    return [2 * (u - u * v), u * v - v]


def rigid_body(t, state):
    p, q, r = state.tolist()
    return [q * r, -p * r, -0.51 * p * q]


def scalar_square(t, state):
    y, first, second, third = state.tolist()
    return [first, second, third, y * y]


def matrix_square(t, state):
    y = state[: N * N].reshape(N, N)
    rates = np.empty_like(state)
    rates[: 3 * N * N] = state[N * N :]
    np.matmul(y, y, out=rates[3 * N * N :].reshape(N, N))
    return rates


def propagator(constants):
    """The real parts of U lie above its imaginary parts, so that -iH is one real matrix."""
    real, imaginary = constants.reshape(2, N, N)
    generator = np.block([[imaginary, real], [-real, imaginary]])
    return lambda t, state: (generator @ state.reshape(2 * N, N)).ravel()


def rates_of(name, constants=()):
    rates = globals()[name.replace("-", "_")]
    return rates(constants) if len(constants) else rates
