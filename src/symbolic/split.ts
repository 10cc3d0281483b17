/**
 * Complex expressions as pairs of real ones. A part that is zero drops out, so a real matrix times a complex one
 * costs two real products, and conj, re and abs need no special case in a Jacobian.
 */
import { add, divide, like, multiply, negate, power, select, sign, sqrt, square, subtract } from "./arithmetic.js";
import { concat, gather, reshape } from "./arrays.js";
import { apply, type ElementaryName, squares } from "./functions.js";
import { isConstant, isZero, type Node, numberOf, Part, variantOf } from "./graph.js";
import { inverse, productOf, wholePower } from "./matrices.js";
import { rebuild } from "./rewrite.js";
import { fold } from "./walk.js";

export type Pair = readonly [re: Node, im: Node];

/** Any operation that is linear in each of two arguments. */
function bilinear([a, b]: Pair, [c, d]: Pair, operation: (x: Node, y: Node) => Node): Pair {
  // A constant takes the sign for nothing.
  const cross = isConstant(d) ? operation(b, negate(d)) : operation(negate(b), d);
  return [add(operation(a, c), cross), add(operation(a, d), operation(b, c))];
}

const times = (z: Pair, w: Pair): Pair => bilinear(z, w, multiply);
const plus = ([x, y]: Pair, shift: number): Pair => [add(x, like(x, shift)), y];
const minus = ([x, y]: Pair): Pair => [negate(x), negate(y)];
const timesI = ([x, y]: Pair): Pair => [negate(y), x];
const overI = ([x, y]: Pair): Pair => [y, negate(x)];
const scaled = (factor: number, x: Node): Node => multiply(like(x, factor), x);
const polar = (size: Node, by: Node): Pair => [multiply(size, apply("cos", by)), multiply(size, apply("sin", by))];

function over([a, b]: Pair, [c, d]: Pair): Pair {
  if (isZero(d)) return [divide(a, c), divide(b, c)];
  if (isZero(c)) return [divide(b, d), negate(divide(a, d))];
  // The reciprocal comes first, as the product of the two may be out of range.
  return times([a, b], [divide(c, squares(c, d)), divide(negate(d), squares(c, d))]);
}

/**
 * The principal angle. Its jump across the negative real axis has to be a switch, or a series would run on through it.
 * So the half plane around that axis is turned by pi. Its edge is slanted, as values often lie along the axes.
 */
function angle([x, y]: Pair): Node {
  if (isConstant(x) && (isConstant(y) || (numberOf(x) ?? 0) > 0)) return apply("atan2", y, x);
  const side = sign(isZero(y) ? x : add(x, scaled(Math.SQRT1_2 / 2, y)));
  const choose = (test: Node, above: Node, below: Node): Node => select(test, above, above, below, 0);
  const [u, v] = [x, y].map((part) => choose(side, part, negate(part)));
  const turn = choose(sign(choose(side, like(y, 1), y)), like(y, Math.PI), like(y, -Math.PI));
  return add(apply("atan2", v, u), choose(side, like(y, 0), turn));
}

/** The principal power, for a real exponent. */
function raised(z: Pair, exponent: Node): Pair {
  // The cosine of pi/2 is not quite zero in doubles.
  if (isZero(z[1]) && (numberOf(z[0]) ?? 0) < 0 && numberOf(exponent) === 0.5) return [z[1], sqrt(negate(z[0]))];
  return polar(power(squares(...z), scaled(0.5, exponent)), multiply(exponent, angle(z)));
}

const root = (z: Pair): Pair => raised(z, z[0].graph.literal(0.5));

/** Kahan's forms, which lose nothing near zero: with s = sqrt(1 - z) and t = sqrt(1 + z). */
function arcs(z: Pair): { s: Pair; t: Pair; height: Node } {
  const [s, t] = [root(plus(minus(z), 1)), root(plus(z, 1))];
  return { s, t, height: apply("asinh", subtract(multiply(s[0], t[1]), multiply(s[1], t[0]))) };
}

const FORMULAS: Record<Exclude<ElementaryName, "logistic" | "atan2" | "erfRe" | "erfIm">, (z: Pair) => Pair> = {
  exp: ([x, y]) => polar(isZero(x) ? like(x, 1) : apply("exp", x), y),
  expm1: ([x, y]) => [
    subtract(multiply(apply("expm1", x), apply("cos", y)), scaled(2, square(apply("sin", scaled(0.5, y))))),
    multiply(apply("exp", x), apply("sin", y)),
  ],
  log: (z) => [scaled(0.5, apply("log", squares(...z))), angle(z)],
  log1p: (z) => [scaled(0.5, apply("log1p", add(scaled(2, z[0]), squares(...z)))), angle(plus(z, 1))],
  cbrt: (z) => raised(z, z[0].graph.literal(1 / 3)),
  sin: (z) => overI(FORMULAS.sinh(timesI(z))),
  cos: (z) => FORMULAS.cosh(timesI(z)),
  tan: (z) => overI(FORMULAS.tanh(timesI(z))),
  sinh: ([x, y]) => [multiply(apply("sinh", x), apply("cos", y)), multiply(apply("cosh", x), apply("sin", y))],
  cosh: ([x, y]) => [multiply(apply("cosh", x), apply("cos", y)), multiply(apply("sinh", x), apply("sin", y))],
  tanh: ([x, y]) => over([multiply(apply("tanh", x), apply("cos", y)), apply("sin", y)], coshOverCosh(x, y)),
  sech: ([x, y]) => over([apply("sech", x), like(x, 0)], coshOverCosh(x, y)),
  asin: (z) => {
    const { s, t, height } = arcs(z);
    return [apply("atan2", z[0], times(s, t)[0]), height];
  },
  acos: (z) => {
    const { s, t, height } = arcs(z);
    return [scaled(2, apply("atan2", s[0], t[0])), negate(height)];
  },
  atan: (z) => overI(FORMULAS.atanh(timesI(z))),
  asinh: (z) => overI(FORMULAS.asin(timesI(z))),
  acosh: (z) => {
    const [s, t] = [root(plus(z, -1)), root(plus(z, 1))];
    return [apply("asinh", add(multiply(s[0], t[0]), multiply(s[1], t[1]))), scaled(2, apply("atan2", s[1], t[0]))];
  },
  atanh: ([x, y]) => [
    scaled(0.25, apply("log1p", divide(scaled(4, x), squares(...plus([x, y], -1))))),
    scaled(0.5, angle([subtract(like(x, 1), squares(x, y)), scaled(2, y)])),
  ],
  erf: ([x, y]) => [apply("erfRe", x, y), apply("erfIm", x, y)],
  erfc: (z) => plus(minus(FORMULAS.erf(z)), 1),
};

/** cosh(x + iy) / cosh(x), which does not overflow. */
function coshOverCosh(x: Node, y: Node): Pair {
  return [apply("cos", y), multiply(apply("tanh", x), apply("sin", y))];
}

/** The inverse of A + iB is the first block column of the inverse of [A, -B; B, A]. */
function invert([a, b]: Pair): Pair {
  const n = a.shape[0];
  const embedded = gather(concat([a, negate(b), b, a]), [2 * n, 2 * n], (e) => {
    const [row, column] = [Math.floor(e / (2 * n)), e % (2 * n)];
    return ((row < n ? 0 : 2) + (column < n ? 0 : 1)) * n * n + (row % n) * n + (column % n);
  });
  const block = (top: number): Node =>
    gather(inverse(embedded), a.shape, (e) => (top + Math.floor(e / n)) * 2 * n + (e % n));
  return [block(0), block(n)];
}

function splitNode(node: Node, args: Pair[]): Pair {
  const [z, w] = args;
  const parts = (part: 0 | 1): Node[] => args.map((pair) => pair[part]);
  if (node.op === "re" || node.op === "im") return [z[node.op === "re" ? 0 : 1], like(node, 0)];
  if (node.name === "atan2") return [angle([w[0], z[0]]), like(node, 0)];
  if (!node.complex) return [rebuild(node, parts(0)), like(node, 0)];
  switch (node.op) {
    case "parameter":
    case "state": {
      const at = node.op === "state" ? 2 : 1;
      return [variantOf(node, node.data.with(at, Part.Re), false), variantOf(node, node.data.with(at, Part.Im), false)];
    }
    case "complex":
      return [z[0], w[0]];
    case "multiply":
      return times(z, w);
    case "product":
      return bilinear(z, w, (x, y) => productOf(x, y, node.data, node.shape));
    case "divide":
      return over(z, w);
    case "power": {
      const exponent = numberOf(w[0]);
      return exponent !== undefined && Number.isInteger(exponent) ? wholePower(z, exponent, times) : raised(z, w[0]);
    }
    case "apply":
      return FORMULAS[node.name as keyof typeof FORMULAS](z);
    case "inverse":
      return invert(z);
    case "select":
      return [rebuild(node, parts(0)), rebuild(node, [z[0], ...parts(1).slice(1)])];
    default:
      return [rebuild(node, parts(0)), rebuild(node, parts(1))];
  }
}

export function split(roots: readonly Node[]): Pair[] {
  return fold<Pair>(
    roots,
    ({ graph }) => graph.needsSplitting,
    (node) => [node, like(node, 0)],
    (node, args) => splitNode(node, args).map((part) => reshape(part, node.shape)) as [Node, Node],
  );
}

/** The real entries of each root: for a complex problem its real parts, and then its imaginary parts. */
export function realEntries(roots: readonly Node[], complex = false): Node[] {
  return split(roots).map((pair) => (complex ? concat(pair) : pair[0]));
}
