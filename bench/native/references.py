"""Solves one problem to about 20 digits in mpmath, for make-references.js. The data are the doubles that solvers get."""

import json
import sys

import mpmath as mp
import numpy as np
from boundary_problems import PROBLEMS
from initial_problems import rates_of
from scipy.integrate import solve_bvp

mp.mp.dps = 36
TOLERANCE = mp.mpf("1e-25")
COLUMNS = 14


def extrapolated_step(rates, t, state, step):
    """Gragg's midpoint rule, extrapolated until it settles: the new state and the columns used, or nothing."""
    slope, row = np.array(rates(t, state)), []
    for column in range(1, COLUMNS + 1):
        h = step / (2 * column)
        before, current = state, state + slope * h
        for k in range(1, 2 * column):
            before, current = current, before + np.array(rates(t + k * h, current)) * (2 * h)
        above, row = row, [current]
        for k, entry in enumerate(above, 1):
            row.append(row[-1] + (row[-1] - entry) / ((mp.mpf(column) / (column - k)) ** 2 - 1))
        if above and max(abs(row[-1] - row[-2])) < TOLERANCE * (1 + max(abs(state))):
            return row[-1], column
    return None, COLUMNS


def integrate(rates, t, start, points):
    """The state at each of the rising points."""
    t, state, step, states = mp.mpf(t), np.array([mp.mpf(value) for value in start]), mp.mpf(1) / 64, []
    for point in map(mp.mpf, points):
        while t < point:
            stop = min(t + step, point)
            reached, columns = extrapolated_step(rates, t, state, stop - t)
            if reached is None:
                step = (stop - t) / 2
                continue
            if stop < point:
                step *= 1.3 if columns < COLUMNS - 2 else 0.85 if columns == COLUMNS else 1
            t, state = stop, reached
        states.append(state)
    return states


def shoot(name, points):
    """Shoots from the left end. solve_bvp gives Newton's method its start, and nothing more."""
    problem = PROBLEMS[name]
    left, right = problem.interval
    mesh = np.linspace(left, right, 101)
    rough = solve_bvp(problem.rates, problem.residuals, mesh, problem.start(mesh), tol=1e-8, max_nodes=10**5).y[:, 0]
    free = [i for i in range(problem.size) if i not in problem.left]
    # NumPy's sinh asks an object for a method of that name.
    type(mp.mpf(0)).sinh = lambda value: mp.sinh(value)

    def start(values):
        given = {**problem.left, **dict(zip(free, values))}
        return np.array([mp.mpf(given[i]) for i in range(problem.size)])

    def misses(*values):
        [end] = integrate(problem.rates, left, start(values), [right])
        return list(problem.residuals(start(values), end)[len(problem.left) :])

    found = mp.matrix(rough[free].tolist())
    nudge = mp.mpf("1e-12")
    for _ in range(8):
        miss = mp.matrix(misses(*found))
        if mp.norm(miss) < 1e-19:
            return [state[0] for state in integrate(problem.rates, left, start(found), points)]
        nudged = [misses(*(found + nudge * mp.eye(len(free))[:, k])) for k in range(len(free))]
        found -= mp.lu_solve((mp.matrix(nudged).T - miss * mp.ones(1, len(free))) / nudge, miss)
    raise ArithmeticError(f"Shooting did not converge on {name}.")


question = json.load(sys.stdin)
if "points" in question:
    answer = shoot(question["name"], question["points"])
else:
    [answer] = integrate(rates_of(question["name"]), 0, question["start"], [question["end"]])
print(json.dumps([float(value) for value in answer]))
