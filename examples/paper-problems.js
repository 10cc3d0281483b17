// The examples of the two papers, with their exact solutions and the errors that the papers print.
//
// [1] Tung, Defez, Ibáñez, Alonso, Real-Herráiz, Mathematics 10(16), 2826, 2022.
// [2] Pittaluga, Sacripante, Venturino, Rend. Sem. Mat. Univ. Pol. Torino 61(3), 2003.
const { sin, cos, cosh, exp } = Math;

/** [1], section 4.1. `published` is Table 2: the largest error on each of ten pieces of degree 7. */
export const gaussian = {
  problem: {
    equations: "y'''' = (x^4 - 6*x^2 + 3)*y",
    conditions: "y(0) = 1, y'(0) = 0, y''(0) = -1, y'''(0) = 0",
    interval: [0, 1],
  },
  exact: (x) => exp(-0.5 * x * x),
  published: [
    2.59117e-11, 9.30152e-10, 5.54498e-9, 1.85921e-8, 4.83612e-8, 1.48407e-7, 4.29331e-7, 1.00674e-6, 1.99556e-6,
    3.50949e-6,
  ],
};

/** [1], section 4.2. `published` is Table 3: the relative error at 1 after ten steps of degree 5 to 9. */
export const sine = {
  problem: {
    equations: "y'''' = y^2 + cos(x)^2 + sin(x) - 1",
    conditions: "y(0) = 0, y'(0) = 1, y''(0) = 0, y'''(0) = -1",
    interval: [0, 1],
  },
  exact: sin,
  published: [1.99e-2, 2.24e-3, 2.55e-4, 2.93e-5, 8.09e-5],
};

/** [1], section 4.3, whose solution is cos(A x). `published` is Table 4, in the Frobenius norm. */
export const matrixCosine = {
  problem: {
    equations: "Y'''' = A^4*Y",
    conditions: "Y(0) = identity(2), Y'(0) = 0, Y''(0) = -A^2, Y'''(0) = 0",
    interval: [0, 1],
    parameters: {
      A: [
        [1, 1],
        [0, 1],
      ],
    },
  },
  exact: (x) => [
    [cos(x), -x * sin(x)],
    [0, cos(x)],
  ],
  published: [
    2.0135e-12, 7.2457e-11, 4.3608e-10, 1.4836e-9, 3.7673e-9, 7.9945e-9, 1.502e-8, 2.5835e-8, 4.1559e-8, 6.3425e-8,
  ],
};

const SIZE = 10;

/** The power series of u'''' = u^2, from u and its first three derivatives at 0. */
function squareSeries([value, first, second, third], x) {
  const c = [value, first, second / 2, third / 6];
  for (let k = 0; k < 80; k++) {
    const square = c.slice(0, k + 1).reduce((sum, term, j) => sum + term * c[k - j], 0);
    c.push(square / ((k + 1) * (k + 2) * (k + 3) * (k + 4)));
  }
  return c.reduceRight((sum, term) => sum * x + term);
}

/** [1], section 4.4. `published` is Table 5 by step count: the relative error at 2 in the 2-norm, for degree 5 to 9. */
export const matrixSquare = {
  problem: {
    equations: "Y'''' = Y^2",
    conditions: "Y(0) = zeros(n, n), Y'(0) = 1e-2*identity(n), Y''(0) = 1e-3*ones(n, n), Y'''(0) = 1e-4*ones(n, n)",
    interval: [0, 2],
    parameters: { n: SIZE },
  },
  /** Y is a I + b ones(n, n). Its two eigenvalues a + n b and a each solve the scalar equation, and give the 2-norm. */
  errorAt(x, [[diagonal, offDiagonal]]) {
    const along = squareSeries([0, 1e-2, SIZE * 1e-3, SIZE * 1e-4], x);
    const across = squareSeries([0, 1e-2, 0, 0], x);
    const errors = [diagonal + (SIZE - 1) * offDiagonal - along, diagonal - offDiagonal - across];
    return Math.max(...errors.map(Math.abs)) / along;
  },
  published: {
    4: [1.87e-4, 2.18e-5, 1.3e-6, 2.38e-8, 3.86e-10],
    20: [7.25e-6, 1.96e-7, 2.48e-9, 9.63e-12, 4.19e-14],
  },
};

/** [2], Examples 1 to 3. The paper plots their relative errors; `published` is the range of each plot's axis. */
export const collocation = [
  {
    problem: {
      equations: "y'''' - 3*y'' - 4*y = 4*cosh(1)",
      conditions: "y(0) = 0, y'(0) = -2*sinh(1), y(1) = 0, y'(1) = 2*sinh(1)",
      interval: [0, 1],
    },
    exact: (x) => cosh(2 * x - 1) - cosh(1),
    published: "1e-11 to 1e-9",
  },
  {
    problem: {
      equations: "y'''' - 3*y'' - 4*y = -6*exp(-x)",
      conditions: "y(0) = 1, y'(0) = -1, y(1) = exp(-1), y'(1) = -exp(-1)",
      interval: [0, 1],
    },
    exact: (x) => exp(-x),
    published: "1e-15 to 1e-12",
  },
  {
    problem: {
      equations: "y'''' - x*y'' + sin(x)*y = 24/(x + 3)^5 - 2*x/(x + 3)^3 + sin(x)/(x + 3)",
      conditions: "y(0) = 1/3, y'(0) = -1/9, y(1) = 1/4, y'(1) = -1/16",
      interval: [0, 1],
    },
    exact: (x) => 1 / (x + 3),
    published: "1e-14 to 1",
  },
];

/** The largest error on each piece of a solution, in the Frobenius norm. */
export function errorsByPiece(solution, exact) {
  const entries = (value) => [value].flat(2);
  return solution.knots.slice(1).map((right, i) => {
    const left = solution.knots[i];
    const errors = Array.from({ length: 41 }, (_, j) => {
      const x = left + (right - left) * (j / 40);
      const expected = entries(exact(x));
      return Math.hypot(...entries(solution.at(x)).map((value, e) => value - expected[e]));
    });
    return Math.max(...errors);
  });
}
