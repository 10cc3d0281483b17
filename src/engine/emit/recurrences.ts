/**
 * The recurrences of assembly/series, unrolled, on one lane or two. Every sum keeps the interpreter's order, so that
 * a model gives the same bits before and after its code is emitted.
 */
import { halfPowerOf } from "../../../assembly/series/functions";
import { Frame, Op } from "../../../assembly/series/layout";
import { firstTerm, lastTerm } from "../../../assembly/series/sums";
import type { Place } from "../link.js";
import { type Code, call, f64, f64x2, i32, select, ValueType } from "./assembler.js";
import type { Cells } from "./cells.js";
import type { Scalar, Task } from "./schedule.js";

export const IMPORTS = [
  { name: "execute", params: [ValueType.i32, ValueType.i32], results: [] },
  { name: "elementary", params: [ValueType.i32, ValueType.f64, ValueType.f64], results: [ValueType.f64] },
  { name: "power", params: [ValueType.f64, ValueType.f64], results: [ValueType.f64] },
];
const [EXECUTE, ELEMENTARY, POWER] = IMPORTS.keys();

/** An operand, in each lane. */
interface Series {
  readonly terms: number;
  readonly name: string;
  at(k: number): Code;
}

/** The name of a vector of coefficients. */
const pairKey = (places: readonly Place[], k: number): string =>
  `${places.map(({ address, stride }) => address + k * stride)}`;

function seriesOf(cells: Cells, places: readonly Place[]): Series {
  const [{ terms }] = places;
  const name = pairKey(places, 0);
  const lane = (index: number, k: number): Code => cells.read(places[index].address + k * places[index].stride);
  if (places.length === 1) return { terms, name, at: (k) => (k < terms ? lane(0, k) : f64.const(0)) };
  const pack = (k: number): Code =>
    places[0].address === places[1].address
      ? f64x2.splat(lane(0, k))
      : f64x2.replace_lane(f64x2.splat(lane(0, k)), 1, lane(1, k));
  const at = (k: number): Code =>
    k < terms ? cells.shared(pairKey(places, k), ValueType.v128, () => pack(k)) : f64x2.const(0);
  return { terms, name, at };
}

/** The values of the operations whose recurrences start at order 1. */
function valueOfScalar(cells: Cells, { op, p }: Scalar, [, a, b, c]: Series[]): Code | undefined {
  if (op === Op.Divide) return f64.div(a.at(0), b.at(0));
  if (op === Op.Sqrt) return f64.sqrt(a.at(0));
  if (op === Op.Apply) return call(ELEMENTARY, i32.const(p), a.at(0), c.at(0));
  if (op !== Op.Power) return undefined;
  if (halfPowerOf(p) < 0) return call(POWER, a.at(0), f64.const(p));
  let value = f64.sqrt(a.at(0));
  for (let i = 0; i < halfPowerOf(p); i++) value = f64.mul(value, a.at(0));
  return p < 0 ? f64.div(cells.globals.constant(ValueType.f64, 1), value) : value;
}

/** Coefficient k of the result. */
function recurrence(cells: Cells, type: ValueType, { op, p }: Scalar, k: number, operands: Series[]): Code {
  const [w, a, b, c, d] = operands;
  const { add, sub, mul, div, const: literal } = type === ValueType.f64 ? f64 : f64x2;
  const constant = (value: number): Code => cells.globals.constant(type, value);
  const plus = (x: Code | undefined, y: Code): Code => (x ? add(x, y) : y);
  const less = (x: Code, y: Code | undefined): Code => (y ? sub(x, y) : x);
  const over = (numerator: number, u: Series): Code =>
    cells.shared(`${numerator}/${u.name}`, type, () => div(constant(numerator), u.at(0)));

  /** The sum of term(j) over low..high, from the middle outward. */
  const outward = (low: number, high: number, term: (j: number) => Code): Code | undefined => {
    if (high < low) return undefined;
    let i = (low + high - 1) >> 1;
    let j = low + high - i;
    let sum = j - i === 2 ? term(i + 1) : undefined;
    for (; i >= low; i--, j++) sum = plus(sum, add(term(i), term(j)));
    return sum;
  };
  const convolve = (u: Series, v: Series, low: number): Code | undefined =>
    outward(low, lastTerm(k, u.terms), (j) => mul(u.at(j), v.at(k - j)));
  const convolveSelf = (u: Series, low: number): Code | undefined => {
    let half: Code | undefined;
    for (let j = (k - 1) >> 1; j >= low; j--) half = plus(half, mul(u.at(j), u.at(k - j)));
    const kept = half && cells.keep(type, half);
    const twice = kept && add(kept, kept);
    return k % 2 === 1 || k >> 1 < low ? twice : plus(twice, mul(u.at(k >> 1), u.at(k >> 1)));
  };
  /** The series of j u_j. */
  const slopes = (u: Series): Series => ({
    ...u,
    at: (j) => (j === 1 ? u.at(1) : cells.shared(`${j}*${u.name}`, type, () => mul(constant(j), u.at(j)))),
  });

  switch (op) {
    case Op.Add:
      return k >= b.terms ? a.at(k) : k >= a.terms ? b.at(k) : add(a.at(k), b.at(k));
    case Op.Subtract:
      return k >= b.terms ? a.at(k) : k >= a.terms ? f64.neg(b.at(k)) : sub(a.at(k), b.at(k));
    case Op.Integrate: {
      if (k >= a.terms) return literal(0);
      const factor = cells.shared(`h/${p + k}`, type, () => mul(cells.read(Frame.Step), constant(1 / (p + k))));
      return mul(factor, a.at(k));
    }
    case Op.Multiply:
      return convolve(a, b, firstTerm(k, b.terms)) ?? literal(0);
    case Op.Square:
      return convolveSelf(a, firstTerm(k, a.terms)) ?? literal(0);
    case Op.Divide:
      return mul(less(a.at(k), convolve(b, w, 1)), over(1, b));
    case Op.Sqrt:
      return mul(less(a.at(k), convolveSelf(w, 1)), over(0.5, w));
    case Op.Power: {
      const weighted = { ...a, at: (j: number) => mul(constant(((p + 1) / k) * j - 1), a.at(j)) };
      return mul(convolve(weighted, w, 1) ?? literal(0), over(1, a));
    }
    case Op.Apply: {
      const [first, second] = [convolve(slopes(a), b, 1), convolve(slopes(c), d, 1)];
      return mul(second ? plus(first, second) : (first ?? literal(0)), constant(1 / k));
    }
    case Op.Select: {
      const [test, zero] = [a.at(0), literal(0)];
      const otherwise = select(f64.lt(test, zero), d.at(k), select(f64.eq(test, zero), c.at(k), literal(NaN)));
      return select(f64.gt(test, zero), b.at(k), otherwise);
    }
    case Op.Product: {
      let sum: Code | undefined;
      for (let j = firstTerm(k, b.terms); j <= lastTerm(k, a.terms); j++) {
        for (let l = 1; l < operands.length; l += 2) sum = plus(sum, mul(operands[l].at(j), operands[l + 1].at(k - j)));
      }
      return sum ?? literal(0);
    }
    default:
      return a.at(k);
  }
}

export function emitTask(cells: Cells, task: Task, k: number): void {
  if ("instruction" in task) {
    if (k >= task.terms) return;
    cells.flush();
    cells.run(call(EXECUTE, cells.addressOf(task.instruction), i32.const(k)));
    return;
  }
  const [scalar] = task;
  if (k >= scalar.operands[0].terms) return;
  if (k === 0 && task.length > 1) {
    for (const lane of task) emitTask(cells, [lane], k);
    return;
  }
  const places = scalar.operands.map((_, index) => task.map(({ operands }) => operands[index]));
  const operands = places.map((lanes) => seriesOf(cells, lanes));
  const addresses = places[0].map(({ address, stride }) => address + k * stride);
  if (task.length === 1) {
    const value = k === 0 ? valueOfScalar(cells, scalar, operands) : undefined;
    cells.write(addresses[0], value ?? recurrence(cells, ValueType.f64, scalar, k, operands));
    return;
  }
  const pair = cells.shared(pairKey(places[0], k), ValueType.v128, () =>
    recurrence(cells, ValueType.v128, scalar, k, operands),
  );
  for (const lane of [0, 1]) cells.write(addresses[lane], f64x2.extract_lane(pair, lane));
}
