// Eigenvalue problems whose values are known from closed forms, characteristic equations or publications.
const { PI, sin, cos, tanh, cosh, sqrt } = Math;

export const list = (count, term) => Array.from({ length: count }, (_, k) => term(k + 1));

/** The first roots of f beyond `from`, by scanning and bisection. */
export function rootsOf(f, count, from = 0.05, step = 0.05) {
  const roots = [];
  for (let left = from; roots.length < count; left += step) {
    let [a, b] = [left, left + step];
    if (f(a) > 0 === f(b) > 0) continue;
    for (let i = 0; i < 60; i++) [a, b] = f((a + b) / 2) > 0 === f(a) > 0 ? [(a + b) / 2, b] : [a, (a + b) / 2];
    roots.push(a);
  }
  return roots;
}

/** Bessel's integral by the trapezoidal rule, which is exact to rounding for a periodic function. */
export const besselJ = (n, x) =>
  list(200, (k) => cos((n * PI * k) / 100 - x * sin((PI * k) / 100))).reduce((a, b) => a + b) / 200;

const ENDS = { clamped: ["y", "y'"], pinned: ["y", "y''"], free: ["y''", "y'''"], sliding: ["y'", "y'''"] };
const supports = (left, right, length = 1) => [
  ...ENDS[left].map((y) => `${y}(0) = 0`),
  ...ENDS[right].map((y) => `${y}(${length}) = 0`),
];
export const beam = (left, right) => ({
  equations: "y'''' = lambda*y",
  conditions: supports(left, right),
  interval: [0, 1],
});
export const fixedEnds = (equations, a, b, more) => ({
  equations,
  conditions: `y(${a}) = y(${b}) = 0`,
  interval: [a, b],
  ...more,
});
export const ring = (equations, more) => ({
  equations,
  conditions: ["y(0) = y(2*pi)", "y'(0) = y'(2*pi)"],
  interval: [0, "2*pi"],
  ...more,
});
const freeEnds = (equations) => ({ equations, conditions: "y'(0) = y'(1) = 0", interval: [0, 1] });
/** u_tt + 2 c u_t = u_xx, with v = lambda u. */
export const damped = (c) => ({
  equations: ["u'' = (lambda + 2*c)*v", "v'' = lambda*u''"],
  conditions: "u(0) = u(pi) = v(0) = v(pi) = 0",
  interval: [0, "pi"],
  parameters: { c },
});
export const STRING = fixedEnds("-y'' = lambda*y", 0, "pi");

const fourth = (f, count) => rootsOf(f, count).map((b) => b ** 4);
const squares = (f, count, ...scan) => rootsOf(f, count, ...scan).map((b) => b * b);
export const cantilever = (count) => fourth((b) => cos(b) + 1 / cosh(b), count);
const bothClamped = (count) => fourth((b) => cos(b) - 1 / cosh(b), count);
const propped = (count) => fourth((b) => sin(b) - cos(b) * tanh(b), count);
const guided = (count) => fourth((b) => sin(b) + cos(b) * tanh(b), count);
const rising = (values, count) => values.sort((a, b) => a - b).slice(0, count);
const tip = (load, count) => fourth((b) => 1 / cosh(b) + cos(b) + load(b) * (cos(b) * tanh(b) - sin(b)), count);
const realCantilever = (parameters) => ({
  problem: {
    equations: "EI*y'''' = lambda*m*y",
    conditions: supports("clamped", "free", "L"),
    interval: [0, "L"],
    parameters,
  },
  values: cantilever(4).map((value) => (value * parameters.EI) / (parameters.m * parameters.L ** 4)),
});

/** Both branches of a simply supported Timoshenko beam of length 1, and its pure shear mode. */
function timoshenko({ EI, GA, m, J }, count) {
  const branches = list(count, (n) => {
    const k = n * PI;
    const [b, c] = [(GA * k * k) / m + (EI * k * k + GA) / J, (GA * EI * k ** 4) / (m * J)];
    const upper = (b + sqrt(b * b - 4 * c)) / 2;
    return [c / upper, upper];
  });
  return rising([GA / J, ...branches.flat()], count);
}
const THICK = { EI: 2e6, GA: 2e8, m: 80, J: 0.27 };

/** Name to problem, options and values, nearest first. `digits` is set where the values have fewer than 13. */
export const PROBLEMS = {
  "a clamped-free beam": { problem: beam("clamped", "free"), values: cantilever(6) },
  "a clamped-clamped beam": { problem: beam("clamped", "clamped"), values: bothClamped(6) },
  "a clamped-pinned beam": { problem: beam("clamped", "pinned"), values: propped(5) },
  "a clamped-sliding beam": { problem: beam("clamped", "sliding"), values: guided(5) },
  "a pinned-pinned beam": { problem: beam("pinned", "pinned"), values: list(5, (n) => (n * PI) ** 4) },
  "a pinned-sliding beam": { problem: beam("pinned", "sliding"), values: list(5, (n) => ((n - 0.5) * PI) ** 4) },
  "a pinned-free beam": { problem: beam("pinned", "free"), values: [0, ...propped(4)] },
  "a free-free beam": { problem: beam("free", "free"), values: [0, 0, ...bothClamped(4)] },
  "a free-sliding beam": { problem: beam("free", "sliding"), values: [0, ...guided(4)] },
  "a sliding-sliding beam": { problem: beam("sliding", "sliding"), values: list(5, (n) => ((n - 1) * PI) ** 4) },
  "one rigid motion of two": { problem: beam("free", "free"), values: [0] },
  "a bridge girder in SI units": realCantilever({ EI: 4e11, m: 1.2e4, L: 80 }),
  "a micro-beam in SI units": realCantilever({ EI: 3.4e-12, m: 1.4e-7, L: 2e-4 }),
  "a nanotube in SI units": realCantilever({ EI: 1e-25, m: 3e-15, L: 5e-8 }),
  "a free micro-beam": {
    problem: {
      equations: "3e-12*y'''' = lambda*1e-7*y",
      conditions: supports("free", "free", 1e-4),
      interval: [0, 1e-4],
    },
    values: [0, 0, ...bothClamped(2).map((value) => 3e11 * value)],
  },
  "a tip mass": {
    problem: { ...beam("clamped", "free"), conditions: ["y(0) = y'(0) = y''(1) = 0", "y'''(1) = -2*lambda*y(1)"] },
    values: tip((b) => 2 * b, 5),
  },
  "a tip spring": {
    problem: { ...beam("clamped", "free"), conditions: ["y(0) = y'(0) = y''(1) = 0", "y'''(1) = 100*y(1)"] },
    values: tip((b) => -100 / b ** 3, 5),
  },
  "a bead on a string": {
    problem: fixedEnds("-y'' = lambda*(1 + delta(x - 1))*y", 0, 2),
    values: rising([...squares((k) => k * sin(k) - 2 * cos(k), 5), ...list(5, (n) => (n * PI) ** 2)], 5),
  },
  "a stepped rod": {
    problem: fixedEnds("-(A*y')' = lambda*A*y", 0, 1, { define: { A: "x < 0.3 ? 5 : 1" } }),
    values: squares((k) => 5 * cos(0.3 * k) * sin(0.7 * k) + sin(0.3 * k) * cos(0.7 * k), 5),
  },
  "a stepped column": {
    problem: {
      equations: "(EI*y'')'' = -lambda*y''",
      conditions: supports("pinned", "pinned"),
      interval: [0, 1],
      define: { EI: "x < 0.4 ? 4 : 1" },
    },
    values: squares((k) => 0.5 * cos(0.2 * k) * sin(0.6 * k) + sin(0.2 * k) * cos(0.6 * k), 4),
  },
  "a tapered beam": {
    // With EI = x^4 and a mass of x^4, x^2 y solves the uniform beam's equation.
    problem: {
      equations: "(x^4*y'')'' = lambda*x^4*y",
      conditions: "y(1) = y'(1) = y(2) = y'(2) = 0",
      interval: [1, 2],
    },
    values: bothClamped(4),
  },
  "a beam on a stiff inner spring": {
    problem: {
      equations: "y'''' + 1e18*y*delta(x - 1) = lambda*y",
      conditions: supports("pinned", "pinned", 2),
      interval: [0, 2],
    },
    values: rising([...list(4, (n) => (n * PI) ** 4), ...propped(4)], 4),
  },
  "a beam on a stiff foundation": {
    problem: { ...beam("pinned", "pinned"), equations: "y'''' + 1e6*y = lambda*y" },
    values: list(4, (n) => 1e6 + (n * PI) ** 4),
  },
  "a Timoshenko beam": {
    problem: {
      equations: ["GA*(w'' - p') = -lambda*m*w", "EI*p'' + GA*(w' - p) = -lambda*J*p"],
      conditions: "w(0) = w(1) = p'(0) = p'(1) = 0",
      interval: [0, 1],
      parameters: THICK,
    },
    values: timoshenko(THICK, 8),
  },
  "a clamped column": {
    problem: { ...beam("clamped", "clamped"), equations: "y'''' + lambda*y'' = 0" },
    values: squares((k) => sin(k / 2) * (2 * sin(k / 2) - k * cos(k / 2)), 4),
  },
  "a column under its own weight": {
    // Greenhill's load is (3 j / 2)^2, with j the first zero of the Bessel function of order -1/3.
    problem: { equations: "y''' + lambda*(1 - x)*y' = 0", conditions: "y(0) = y'(0) = y''(1) = 0", interval: [0, 1] },
    values: [(1.5 * 1.866350858873895) ** 2],
  },
  "a ring": { problem: ring("-y'' = lambda*y"), values: [0, 1, 1, 4, 4, 9, 9] },
  "a ring, cut off within a pair": { problem: ring("-y'' = lambda*y"), values: [0, 1, 1, 4] },
  "Mathieu's equation": {
    // From the recurrences for the Fourier coefficients, in 30 digits.
    problem: ring("-y'' + 10*cos(2*x)*y = lambda*y"),
    options: { near: -10 },
    values: [
      -5.800046020851508, -5.790080598637771, 1.858187541547751, 2.0994604454866654, 7.449109739529177, 9.2363277136937,
      11.5488320363434, 16.648219937169777, 17.096581684366047,
    ],
  },
  "a drum": {
    problem: { equations: "y'' + y'/x = -lambda*y", conditions: "y'(0) = y(1) = 0", interval: [0, 1] },
    values: squares((k) => besselJ(0, k), 5),
  },
  "Bessel's equation of order 1": {
    problem: fixedEnds("x^2*y'' + x*y' - y = -lambda*x^2*y", 0, 1),
    values: squares((k) => besselJ(1, k), 4),
  },
  "Bessel's equation of order 3": {
    problem: fixedEnds("-(x*y')' + 9*y/x = lambda*x*y", 0, 1),
    values: squares((k) => besselJ(3, k), 4),
  },
  "a beam on an inner support": {
    problem: {
      equations: "y'''' = lambda*y + R*delta(x - 1)",
      conditions: [...supports("pinned", "pinned", 2), "y(1) = 0"],
      interval: [0, 2],
      unknownParameters: { R: 0 },
    },
    values: rising([...list(6, (n) => (n * PI) ** 4), ...propped(6)], 6),
  },
  "Legendre's equation": {
    problem: {
      equations: "-((1 - x^2)*y')' = lambda*y",
      conditions: ["2*y'(1) = lambda*y(1)", "-2*y'(-1) = lambda*y(-1)"],
      interval: [-1, 1],
    },
    values: list(6, (n) => n * (n - 1)),
  },
  "the associated Legendre equation": {
    problem: fixedEnds("-((1 - x^2)*y')' + 4*y/(1 - x^2) = lambda*y", -1, 1),
    values: [6, 12, 20],
  },
  "a hanging chain": {
    problem: { equations: "-(x*y')' = lambda*y", conditions: ["y'(0) = -lambda*y(0)", "y(1) = 0"], interval: [0, 1] },
    values: squares((k) => besselJ(0, 2 * k), 4),
  },
  "the harmonic oscillator": {
    problem: fixedEnds("-y'' + x^2*y = lambda*y", -12, 12),
    values: list(8, (n) => 2 * n - 1),
  },
  "the harmonic oscillator in a wide box": {
    problem: fixedEnds("-y'' + x^2*y = lambda*y", -300, 1000),
    values: [1, 3, 5],
  },
  "an electron in a box, in joules": {
    problem: fixedEnds("-h^2/(2*m)*y'' = lambda*y", 0, 1e-9, { parameters: { h: 1.05e-34, m: 9.1e-31 } }),
    values: list(3, (n) => (n * PI * 1.05e-25) ** 2 / 18.2e-31),
  },
  hydrogen: {
    problem: fixedEnds("-y''/2 - y/x = lambda*y", 0, 200),
    options: { near: -1 },
    values: list(4, (n) => -0.5 / n ** 2),
  },
  "a narrow well in a wide box": {
    problem: fixedEnds("-y'' - 12e4*y/cosh(100*(x - 0.37))^2 = lambda*y", -5, 5),
    options: { near: -1e5 },
    values: [-9e4, -4e4, -1e4],
  },
  // By sinc collocation in 30 digits.
  "a double well": {
    problem: fixedEnds("-y'' + (x^2 - 9)^2*y = lambda*y", -7, 7),
    values: [
      5.9432302823522, 5.9432302823522445, 17.592881453822912, 17.592881453840185, 28.861334174618968,
      28.86133417763409,
    ],
  },
  "the Coffey-Evans triplets": {
    // By a sine series in 30 digits.
    problem: fixedEnds("-y'' + (400*sin(2*x)^2 - 40*cos(2*x))*y = lambda*y", "-pi/2", "pi/2"),
    values: [
      0, 77.91619567714397, 151.46277834645662, 151.46322365765863, 151.46366898835166, 220.15422983525994,
      283.0948146954014, 283.2507437431126, 283.40873540342926,
    ],
  },
  "`near` on a value": { problem: STRING, options: { near: 25 }, values: [25, 16, 36, 9] },
  "`near` on a double value": { problem: ring("-y'' = lambda*y"), options: { near: 4 }, values: [4, 4, 1, 1, 0] },
  "`near` far up the spectrum": { problem: STRING, options: { near: 250100 }, values: [500 ** 2, 501 ** 2, 499 ** 2] },
  "`near` far up a beam's spectrum": {
    problem: beam("pinned", "pinned"),
    options: { near: 1e10 },
    values: [101, 100].map((n) => (n * PI) ** 4),
  },
  "`near` far below the spectrum": { problem: STRING, options: { near: -1e4 }, values: [1, 4, 9] },
  "`near` midway between two values": { problem: STRING, options: { near: 6.5 }, values: [9] },
  "a weight of both signs": {
    problem: fixedEnds("-y'' = lambda*sign(x)*y", -1, 1),
    values: guided(3)
      .flatMap((value) => [sqrt(value), -sqrt(value)])
      .slice(0, 5),
  },
  "a first derivative around a ring": {
    problem: { equations: "y' = lambda*y", conditions: "y(0) = y(2*pi)", interval: [0, "2*pi"] },
    values: [0, 1, -1, 2, -2].map((im) => ({ re: 0, im })),
  },
  "a damped string": {
    problem: {
      equations: ["u' = lambda*v", "v' = lambda*u"],
      conditions: ["u(0) = 0", "v(1) = -0.5*u(1)"],
      interval: [0, 1],
    },
    values: [0.5, -0.5, 1.5, -1.5].map((n) => ({ re: -Math.atanh(0.5), im: n * PI })),
  },
  "a Bloch wave": {
    problem: {
      equations: "-y'' = lambda*y",
      conditions: ["y(1) = exp(i)*y(0)", "y'(1) = exp(i)*y'(0)"],
      interval: [0, 1],
    },
    values: [0, -1, 1, -2].map((n) => ({ re: (1 + 2 * PI * n) ** 2, im: 0 })),
  },
  "a complex oscillator": {
    problem: fixedEnds("-y'' + i*x^2*y = lambda*y", -12, 12),
    values: list(5, (n) => ({ re: (2 * n - 1) / sqrt(2), im: (2 * n - 1) / sqrt(2) })),
  },
  "convection and diffusion": {
    problem: fixedEnds("-y'' + 20*y' = lambda*y", 0, 1),
    values: list(5, (n) => 100 + (n * PI) ** 2),
  },
  "the Orr-Sommerfeld equation": {
    // Orszag, Journal of Fluid Mechanics 50, 1971.
    problem: {
      equations: "y'''' - 2*y'' + y = 1e4*i*((1 - x^2 - lambda)*(y'' - y) + 2*y)",
      conditions: "y(-1) = y'(-1) = y(1) = y'(1) = 0",
      interval: [-1, 1],
    },
    options: { near: 0.24 },
    values: [{ re: 0.23752649, im: 0.00373967 }],
    digits: 7,
  },
  "a vector of coupled strings": {
    problem: fixedEnds("-y'' + K*y = lambda*y", 0, "pi", {
      parameters: {
        K: [
          [2, 1],
          [1, 2],
        ],
      },
    }),
    values: [2, 4, 5, 7, 10, 12],
  },
  "five equal strings": {
    problem: fixedEnds("-y'' + K*y = lambda*y", 0, "pi", { define: { K: "identity(5)" } }),
    values: [2, 2, 2, 2, 2, 5, 5],
  },
  "two strings that do not touch": {
    problem: {
      equations: ["-u'' = lambda*u", "-2*v'' = lambda*v"],
      conditions: "u(0) = u(pi) = v(0) = v(pi) = 0",
      interval: [0, "pi"],
    },
    values: [1, 2, 4, 8, 9],
  },
  "an equation of order 6": {
    problem: {
      equations: "-y'''''' = lambda*y",
      conditions: "y(0) = y''(0) = y''''(0) = y(pi) = y''(pi) = y''''(pi) = 0",
      interval: [0, "pi"],
    },
    values: list(12, (n) => n ** 6),
  },
  "an eigenvalue in the conditions alone": {
    problem: { equations: "y'' = y", conditions: ["y'(1) = lambda*y(1)", "-y'(-1) = lambda*y(-1)"], interval: [-1, 1] },
    values: [tanh(1), 1 / tanh(1)],
  },
  "a zero in the conditions alone": {
    problem: { equations: "y'' = 0", conditions: ["y'(1) = lambda*y(1)", "-y'(-1) = lambda*y(-1)"], interval: [-1, 1] },
    values: [0, 1],
  },
  "masses on a weightless string": {
    problem: fixedEnds("-y'' = lambda*(delta(x - 1) + delta(x - 2))*y", 0, 3),
    values: [1, 3],
  },
  "an eigenvalue on the highest derivative": {
    problem: fixedEnds("-lambda*y'' = y", 0, "pi"),
    options: { near: 1.2 },
    values: [1, 1 / 4, 1 / 9],
  },
  "a value far from zero": {
    problem: fixedEnds("-y'' + 1e9*y = lambda*y", 0, "pi"),
    values: [1e9 + 1, 1e9 + 4, 1e9 + 9],
  },
  "`near` so far below that the values are one blur": { problem: STRING, options: { near: -1e14 }, values: [1, 4, 9] },
  "a complex `near` for real values": {
    problem: STRING,
    options: { near: { re: 9.5, im: 1000 } },
    values: [9, 4, 16].map((re) => ({ re, im: 0 })),
  },
  "crowds on both sides of a gap": {
    problem: {
      equations: ["u' = (lambda + 1000)*v", "v' = (1000 - lambda)*u"],
      conditions: "u(0) = u(pi) = 0",
      interval: [0, "pi"],
    },
    options: { near: 2e-3 },
    values: [sqrt(1e6 + 1), sqrt(1e6 + 4), -1000, sqrt(1e6 + 9), -sqrt(1e6 + 1)].sort(
      (a, b) => Math.abs(a - 2e-3) - Math.abs(b - 2e-3),
    ),
  },
  "short waves of one string among long ones of another": {
    problem: {
      equations: ["-u'' = lambda*u", "-1e-4*v'' = lambda*v"],
      conditions: "u(0) = u(pi) = v(0) = v(pi) = 0",
      interval: [0, "pi"],
    },
    options: { near: 1.3 },
    values: [1e-4 * 114 ** 2],
  },
  "a zero in units of 1e60": { problem: freeEnds("-1e60*y'' = lambda*y"), values: [0, 1e60 * PI ** 2] },
  "a zero in units of 1e-60": { problem: freeEnds("-1e-60*y'' = lambda*y"), values: [0, 1e-60 * PI ** 2] },
  "an interval far from the origin": {
    problem: fixedEnds("-y'' = lambda*y", 1e6, 1e6 + 1),
    values: [PI ** 2, 4 * PI ** 2],
  },
  "a free beam with a bracket, in SI units": {
    problem: {
      equations: "(EI*y'')'' = 1e3*lambda*y",
      conditions: supports("free", "free", 10),
      interval: [0, 10],
      parameters: { EI: { x: [0, 3, 10], y: [2e11, 2e11, 2e11] } },
    },
    values: [0, 0, 2e4 * bothClamped(1)[0]],
  },
  "a mass on a hundredth of a string": {
    problem: fixedEnds("-y'' = lambda*(x < 0.01 ? 1 : 0)*y", 0, 1),
    values: squares((k) => sin(0.01 * k) + 0.99 * k * cos(0.01 * k), 3, 1, 1),
  },
  "Bessel's equation of order 1/2, with a cusp": {
    problem: fixedEnds("x^2*y'' + x*y' - y/4 = -lambda*x^2*y", 0, 1),
    values: list(2, (n) => (n * PI) ** 2),
  },
  "ten levels of hydrogen": {
    problem: fixedEnds("-y''/2 - y/x = lambda*y", 0, 600),
    options: { near: -1 },
    values: list(10, (n) => -0.5 / n ** 2),
  },
  "strong convection": {
    problem: fixedEnds("-y'' + 300*y' = lambda*y", 0, 1),
    values: list(3, (n) => 150 ** 2 + (n * PI) ** 2),
  },
  "convection between free ends": {
    problem: freeEnds("-y'' + 100*y' = lambda*y"),
    values: [0, ...list(2, (n) => 2500 + (n * PI) ** 2)],
  },
  "the Fokker-Planck equation": { problem: fixedEnds("-(y' + x*y)' = lambda*y", -12, 12), values: [0, 1, 2, 3] },
  "a lightly damped string": {
    problem: damped(0.1),
    values: [sqrt(0.99), -sqrt(0.99), sqrt(3.99)].map((im) => ({ re: -0.1, im })),
  },
  "a critically damped string": { problem: damped(1), values: [-1, -1] },
  "`near` on a defective value": { problem: damped(1), options: { near: -1 }, values: [-1, -1] },
  "defective values from the conditions": {
    problem: { equations: "-y'' = lambda*y", conditions: ["y(0) = 0", "y'(0) = y'(1)"], interval: [0, 1] },
    values: [0, 4, 4, 16, 16].map((n) => n * PI ** 2),
  },
  "a Jordan block": {
    problem: fixedEnds("-y'' + K*y = lambda*y", 0, "pi", {
      parameters: {
        K: [
          [1, 1],
          [-1, 3],
        ],
      },
    }),
    values: [3, 3, 6, 6],
  },
  "fifty values": { problem: beam("clamped", "free"), values: cantilever(50) },
};
