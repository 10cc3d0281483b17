// Initial value problems. Each is given twice: as Splinode reads it, and as the first-order system y' = rates(t, y)
// from y(0) = start to t = end that the peers need. `state` names the entries of y. native/ has them under the same names.
import { matrixSquare, sine } from "../../examples/paper-problems.js";
import { multiplyAdd } from "./blocked-multiply.js";
import references from "./references.js";

const { sin, cos, sqrt, PI } = Math;

function scalar(name, label, { equations, parameters, define, initial, end, rates, reference = references[name] }) {
  const conditions = Object.entries(initial).map(([of, value]) => `${of}(0) = ${value}`);
  const problem = { equations, conditions, interval: [0, end], parameters, define };
  return { name, label, problem, state: Object.keys(initial), start: Object.values(initial), end, rates, reference };
}

const quartic = scalar("quartic", "y'''' = y² + …", {
  equations: sine.problem.equations,
  initial: { y: 0, "y'": 1, "y''": 0, "y'''": -1 },
  end: 5,
  rates(t, y, out) {
    const c = cos(t);
    out[0] = y[1];
    out[1] = y[2];
    out[2] = y[3];
    out[3] = y[0] * y[0] + c * c + sin(t) - 1;
    return out;
  },
  reference: [sin(5), cos(5), -sin(5), -cos(5)],
});

const kepler = scalar("kepler", "Kepler", {
  equations: ["x'' = -x/r^3", "y'' = -y/r^3"],
  define: { r: "sqrt(x^2 + y^2)" },
  initial: { x: 0.5, y: 0, "x'": 0, "y'": sqrt(3) },
  end: 20 * PI,
  rates(_, y, out) {
    const square = y[0] * y[0] + y[1] * y[1];
    const pull = -1 / (square * sqrt(square));
    out[0] = y[2];
    out[1] = y[3];
    out[2] = pull * y[0];
    out[3] = pull * y[1];
    return out;
  },
});

const MOON = 0.012277471;
const EARTH = 1 - MOON;

const arenstorf = scalar("arenstorf", "Arenstorf", {
  equations: ["x'' = x + 2*y' - nu*(x + mu)/D1 - mu*(x - nu)/D2", "y'' = y - 2*x' - nu*y/D1 - mu*y/D2"],
  parameters: { mu: MOON },
  define: { nu: "1 - mu", D1: "((x + mu)^2 + y^2)^(3/2)", D2: "((x - nu)^2 + y^2)^(3/2)" },
  initial: { x: 0.994, y: 0, "x'": 0, "y'": -2.0015851063790824 },
  end: 17.065216560157964,
  rates(_, y, out) {
    const a = y[0] + MOON;
    const b = y[0] - EARTH;
    const aSquare = a * a + y[1] * y[1];
    const bSquare = b * b + y[1] * y[1];
    const earth = EARTH / (aSquare * sqrt(aSquare));
    const moon = MOON / (bSquare * sqrt(bSquare));
    out[0] = y[2];
    out[1] = y[3];
    out[2] = y[0] + 2 * y[3] - earth * a - moon * b;
    out[3] = y[1] - 2 * y[2] - (earth + moon) * y[1];
    return out;
  },
});

const STARS = [1, 2, 3, 4, 5, 6, 7];
const byStar = (name, values) => Object.fromEntries(STARS.map((i) => [name.replace("#", i), values[i - 1]]));

function pullOn(axis, i) {
  const from = (j) => `${j}*(${axis}${j} - ${axis}${i})/((x${j} - x${i})^2 + (y${j} - y${i})^2)^(3/2)`;
  const others = STARS.filter((j) => j !== i);
  return `${axis}${i}'' = ${others.map(from).join(" + ")}`;
}

const pleiades = scalar("pleiades", "Pleiades", {
  equations: ["x", "y"].flatMap((axis) => STARS.map((i) => pullOn(axis, i))),
  initial: {
    ...byStar("x#", [3, 3, -1, -3, 2, -2, 2]),
    ...byStar("y#", [3, -3, 2, 0, 0, -4, 4]),
    ...byStar("x#'", [0, 0, 0, 0, 0, 1.75, -1.5]),
    ...byStar("y#'", [0, 0, 0, -1.25, 1, 0, 0]),
  },
  end: 3,
  rates(_, y, out) {
    for (let i = 0; i < 14; i++) {
      out[i] = y[14 + i];
      out[14 + i] = 0;
    }
    for (let i = 0; i < 7; i++) {
      for (let j = 0; j < i; j++) {
        const dx = y[j] - y[i];
        const dy = y[7 + j] - y[7 + i];
        const square = dx * dx + dy * dy;
        const pull = 1 / (square * sqrt(square));
        out[14 + i] += (j + 1) * pull * dx;
        out[21 + i] += (j + 1) * pull * dy;
        out[14 + j] -= (i + 1) * pull * dx;
        out[21 + j] -= (i + 1) * pull * dy;
      }
    }
    return out;
  },
});

const lorenz = scalar("lorenz", "Lorenz", {
  equations: ["x' = 10*(y - x)", "y' = x*(28 - z) - y", "z' = x*y - 8/3*z"],
  initial: { x: 1, y: 1, z: 1 },
  end: 10,
  rates(_, y, out) {
    out[0] = 10 * (y[1] - y[0]);
    out[1] = y[0] * (28 - y[2]) - y[1];
    out[2] = y[0] * y[1] - (8 / 3) * y[2];
    return out;
  },
});

const vanDerPol = scalar("van-der-pol", "van der Pol", {
  equations: "y'' = (1 - y^2)*y' - y",
  initial: { y: 2, "y'": 0 },
  end: 20,
  rates(_, y, out) {
    out[0] = y[1];
    out[1] = (1 - y[0] * y[0]) * y[1] - y[0];
    return out;
  },
});

const lotkaVolterra = scalar("lotka-volterra", "Lotka-Volterra", {
  equations: ["u' = 2*(u - u*v)", "v' = u*v - v"],
  initial: { u: 1, v: 3 },
  end: 20,
  rates(_, y, out) {
    out[0] = 2 * (y[0] - y[0] * y[1]);
    out[1] = y[0] * y[1] - y[1];
    return out;
  },
});

const rigidBody = scalar("rigid-body", "rigid body", {
  equations: ["p' = q*r", "q' = -p*r", "r' = -0.51*p*q"],
  initial: { p: 0, q: 1, r: 1 },
  end: 20,
  rates(_, y, out) {
    out[0] = y[1] * y[2];
    out[1] = -y[0] * y[2];
    out[2] = -0.51 * y[0] * y[1];
    return out;
  },
});

export const scalarProblems = [quartic, kepler, arenstorf, pleiades, lorenz, vanDerPol, lotkaVolterra, rigidBody];

const N = 64;
const SIZE = N * N;
const entries = (entry) => Array.from({ length: SIZE }, (_, e) => entry(Math.floor(e / N), e % N));
const [operand, product] = [new Float64Array(2 * SIZE), new Float64Array(2 * SIZE)];

/** Y stays a I + b ones(n, n), whose eigenvalues a + n b and a each solve u'''' = u^2. No solver is told so. */
export const squareModes = {
  along: [0, 1e-2, N * 1e-3, N * 1e-4],
  across: [0, 1e-2, 0, 0],
};
const fromModes = ({ along, across }) =>
  across.flatMap((a, d) => entries((i, j) => (i === j ? a : 0) + (along[d] - a) / N));

const square = {
  name: "matrix-square",
  label: "Y'''' = Y², n = 64",
  problem: { ...matrixSquare.problem, interval: [0, 4], parameters: { n: N } },
  state: ["Y", "Y'", "Y''", "Y'''"],
  start: fromModes(squareModes),
  end: 4,
  rates(_, y, out) {
    for (let e = 0; e < SIZE; e++) operand[e] = y[e];
    product.fill(0, 0, SIZE);
    multiplyAdd(product, 1, operand, operand, N);
    for (let e = 0; e < 3 * SIZE; e++) out[e] = y[SIZE + e];
    for (let e = 0; e < SIZE; e++) out[3 * SIZE + e] = product[e];
    return out;
  },
  reference: fromModes(references["matrix-square"]),
};

/** The dense circulant matrix whose m-th eigenvalue is { re, im } = f(cos m^2): real parts, then imaginary parts. */
function circulant(f) {
  const column = Array.from({ length: N }, (_, k) => {
    const sum = [0, 0];
    for (let m = 0; m < N; m++) {
      const { re, im } = f(cos(m * m));
      const angle = (2 * PI * ((m * k) % N)) / N;
      sum[0] += (re * cos(angle) - im * sin(angle)) / N;
      sum[1] += (re * sin(angle) + im * cos(angle)) / N;
    }
    return sum;
  });
  return [0, 1].flatMap((part) => entries((i, j) => column[(i - j + N) % N][part]));
}

const halves = (array) => [array.subarray(0, SIZE), array.subarray(SIZE)];
const hamiltonian = Float64Array.from(circulant((energy) => ({ re: energy, im: 0 })));
const [[hRe, hIm], [uRe, uIm], [rateRe, rateIm]] = [hamiltonian, operand, product].map(halves);

const propagator = {
  name: "propagator",
  label: "U' = -iHU, n = 64",
  problem: {
    equations: "U' = -i*H*U",
    conditions: `U(0) = identity(${N})`,
    interval: [0, 4],
    parameters: { H: { shape: [N, N], re: hRe, im: hIm } },
  },
  state: ["U"],
  start: [...entries((i, j) => (i === j ? 1 : 0)), ...entries(() => 0)],
  constants: hamiltonian,
  end: 4,
  rates(_, y, out) {
    for (let e = 0; e < 2 * SIZE; e++) operand[e] = y[e];
    product.fill(0);
    multiplyAdd(rateRe, 1, hRe, uIm, N);
    multiplyAdd(rateRe, 1, hIm, uRe, N);
    multiplyAdd(rateIm, 1, hIm, uIm, N);
    multiplyAdd(rateIm, -1, hRe, uRe, N);
    for (let e = 0; e < 2 * SIZE; e++) out[e] = product[e];
    return out;
  },
  reference: circulant((energy) => ({ re: cos(4 * energy), im: -sin(4 * energy) })),
};

export const matrixProblems = [square, propagator];
