// Boundary value problems. The error is that of the first unknown at `points`. native/ has them under the same names.
// Those named after Cash are from the test set of Cash and Mazzia.
import { collocation } from "../../examples/paper-problems.js";
import references from "./references.js";

const { abs, cos, cosh, exp, log, log1p, sqrt, LN2, PI } = Math;

/** Points that no mesh is likely to share: fractional parts of multiples of the golden ratio. */
const SPREAD = Array.from({ length: 40 }, (_, k) => ((k + 1) * 0.6180339887498949) % 1).sort((a, b) => a - b);

/** `layer` is the ends of a thin part of the interval, which gets as many points as the whole. */
function entry(name, label, problem, { exact, layer } = {}) {
  const spread = ([left, right]) => SPREAD.map((share) => left + (right - left) * share);
  const points = [...spread(problem.interval), ...(layer ? spread(layer) : [])].sort((a, b) => a - b);
  return { name, label, problem, points, exact, reference: exact ? points.map(exact) : references[name] };
}

const posed = (equations, conditions, interval, rest) => ({ equations, conditions, interval, ...rest });
const withEpsilon = (eps) => ({ parameters: { eps } });

/** From the series 2/sqrt(pi) exp(-x^2) sum of (2 x^2)^k x / (2k + 1)!!, whose terms all have one sign. */
function erf(x) {
  if (abs(x) > 6) return Math.sign(x);
  let sum = 0;
  for (let k = 0, term = x; sum + term !== sum; k++, term *= (2 * x * x) / (2 * k + 1)) sum += term;
  return (2 / sqrt(PI)) * exp(-x * x) * sum;
}

const logCosh = (x) => abs(x) + log1p(exp(-2 * abs(x))) - LN2;

/** Bratu's solutions, one for each root of theta = sqrt(2) cosh(theta / 4). */
const bratu = (theta) => (x) => 2 * log(cosh(theta / 4) / cosh(((x - 0.5) * theta) / 2));

export const paperProblems = collocation.map(({ problem, exact }, k) =>
  entry(`example-${k + 1}`, `collocation example ${k + 1}`, problem, { exact }),
);

export const hardProblems = [
  entry("cash-1", "Cash 1, ε = 1e-6", posed("eps*y'' - y = 0", "y(0) = 1, y(1) = 0", [0, 1], withEpsilon(1e-6)), {
    exact: (x) => exp(-1000 * x),
    layer: [0, 0.01],
  }),
  entry(
    "cash-4",
    "Cash 4, ε = 1e-4",
    posed(
      "eps*y'' + y' - (1 + eps)*y = 0",
      "y(-1) = 1 + exp(-2), y(1) = 1 + exp(-2*(1 + eps)/eps)",
      [-1, 1],
      withEpsilon(1e-4),
    ),
    { exact: (x) => exp(x - 1) + exp(-10001 * (1 + x)), layer: [-1, -0.999] },
  ),
  entry(
    "cash-6",
    "Cash 6, ε = 1e-6",
    posed("eps*y'' + x*y' = -eps*pi^2*cos(pi*x) - pi*x*sin(pi*x)", "y(-1) = -2, y(1) = 0", [-1, 1], withEpsilon(1e-6)),
    { exact: (x) => cos(PI * x) + erf(x / sqrt(2e-6)), layer: [-0.006, 0.006] },
  ),
  entry(
    "cash-20",
    "Cash 20, ε = 0.05",
    posed(
      "eps*y'' + (y')^2 = 1",
      "y(0) = 1 + eps*log(cosh(0.745/eps)), y(1) = 1 + eps*log(cosh(0.255/eps))",
      [0, 1],
      withEpsilon(0.05),
    ),
    { exact: (x) => 1 + 0.05 * logCosh((x - 0.745) / 0.05) },
  ),
  entry(
    "troesch",
    "Troesch, μ = 5",
    posed("y'' = mu*sinh(mu*y)", "y(0) = 0, y(1) = 1", [0, 1], { parameters: { mu: 5 } }),
    { layer: [0.9, 1] },
  ),
  entry(
    "cash-32",
    "Cash 32, ε = 0.01",
    posed("eps*y'''' = y'*y'' - y*y'''", "y(0) = y'(0) = y'(1) = 0, y(1) = 1", [0, 1], withEpsilon(0.01)),
  ),
  entry(
    "cash-33",
    "Cash 33, ε = 0.01",
    posed(
      ["eps*f'''' + f*f''' + g*g' = 0", "eps*g'' + f*g' - f'*g = 0"],
      "f(0) = f'(0) = f(1) = f'(1) = 0, g(0) = -1, g(1) = 1",
      [0, 1],
      withEpsilon(0.01),
    ),
  ),
  entry("bratu-lower", "Bratu, lower branch", posed("y'' + exp(y) = 0", "y(0) = y(1) = 0", [0, 1]), {
    exact: bratu(1.5171645990507543),
  }),
  entry(
    "bratu-upper",
    "Bratu, upper branch",
    posed("y'' + exp(y) = 0", "y(0) = y(1) = 0", [0, 1], { guess: { y: "4*sin(pi*x)" } }),
    { exact: bratu(10.938702772122106) },
  ),
  entry(
    "emden",
    "Emden",
    posed("y'' + (2/x)*y' + y^5 = 0", "y'(0) = 0, y(1) = sqrt(3/4)", [0, 1], { guess: { y: "1" } }),
    { exact: (x) => 1 / sqrt(1 + (x * x) / 3) },
  ),
  entry("blasius", "Blasius", posed("2*u''' + u*u'' = 0", "u(0) = u'(0) = 0, u'(16) = 1", [0, 16])),
  entry(
    "electrodes",
    "nonlinear conditions",
    posed("p'' = 0", ["1.64*p'(0) = 0.02*sinh(38.9*p(0))", "1.64*p'(0.1) = 2e-4*sinh(38.9*(-0.5 - p(0.1)))"], [0, 0.1]),
  ),
  entry("pull-in", "pull-in beam", posed("u'''' = 50/(1 - u)^2", "u(0) = u'(0) = u(1) = u'(1) = 0", [0, 1])),
];
