/**
 * The recurrences of assembly/series, unrolled. Every sum keeps the interpreter's order, so that
 * a model gives the same bits before and after its code is emitted.
 */
import { halfPowerOf } from "../../../assembly/series/functions";
import { Op } from "../../../assembly/series/layout";
import { firstTerm, lastTerm } from "../../../assembly/series/sums";
import type { Place } from "../instruction.js";
import { type Code, call, f64, i32, select, ValueType } from "./assembler.js";
import { arithmeticOf, ELEMENTARY, type Module, POWER } from "./module.js";
import type { Scalar } from "./schedule.js";

/** How emitted code reaches its series. An operand has a place for each lane. */
export interface Lanes {
  readonly type: ValueType;
  read(places: readonly Place[], k: number): Code;
  write(places: readonly Place[], k: number, value: Code): void;
  /** A value that follows from an operand, and is computed once. */
  shared(places: readonly Place[], name: string, make: () => Code): Code;
  /** A partial sum, computed here and no later. The compiler would otherwise load all operands first, and spill them. */
  pin?(sum: Code): Code;
}

/** Values and linear operations take one lane. */
export interface ScalarLanes extends Lanes {
  /** h / (lead + k) */
  stepOver(lead: number, k: number): Code;
}

/** A power's terms have three factors, and the others' two. */
const termsInRegisters = (op: Op): number => (op === Op.Power ? 4 : 6);

/** An operand, in each lane. */
interface Series {
  readonly terms: number;
  at(k: number): Code;
  /** A value that follows from it, computed once. */
  shared(name: string, make: () => Code): Code;
}

function seriesOf(lanes: Lanes, places: readonly Place[]): Series {
  const [{ terms }] = places;
  return {
    terms,
    at: (k) => (k < terms ? lanes.read(places, k) : arithmeticOf(lanes.type).const(0)),
    shared: (name, make) => lanes.shared(places, name, make),
  };
}

/** The values of the operations whose recurrences start at order 1. */
function valueOfScalar(module: Module, { op, p }: Scalar, [, a, b, c]: Series[]): Code | undefined {
  if (op === Op.Divide) return f64.div(a.at(0), b.at(0));
  if (op === Op.Sqrt) return f64.sqrt(a.at(0));
  if (op === Op.Apply) return call(ELEMENTARY, i32.const(p), a.at(0), c.at(0));
  if (op !== Op.Power) return undefined;
  if (halfPowerOf(p) < 0) return call(POWER, a.at(0), f64.const(p));
  let value = f64.sqrt(a.at(0));
  for (let i = 0; i < halfPowerOf(p); i++) value = f64.mul(value, a.at(0));
  return p < 0 ? f64.div(module.constant(ValueType.f64, 1), value) : value;
}

/** Coefficient k of the result. */
function recurrence(module: Module, lanes: Lanes, { op, p }: Scalar, k: number, operands: Series[]): Code {
  const [w, a, b, c, d] = operands;
  const { add, sub, mul, div, const: literal } = arithmeticOf(lanes.type);
  const constant = (value: number): Code => module.constant(lanes.type, value);
  const plus = (x: Code | undefined, y: Code): Code => (x ? add(x, y) : y);
  const less = (x: Code, y: Code | undefined): Code => (y ? sub(x, y) : x);
  const pinned = (sum: Code | undefined, count: number): Code | undefined =>
    sum && lanes.pin && count > 0 && count % termsInRegisters(op) === 0 ? lanes.pin(sum) : sum;
  const over = (numerator: number, u: Series): Code =>
    u.shared(`${numerator}/`, () => div(constant(numerator), u.at(0)));

  /** The sum of term(j) over low..high, from the middle outward. */
  const outward = (low: number, high: number, term: (j: number) => Code): Code | undefined => {
    if (high < low) return undefined;
    let i = (low + high - 1) >> 1;
    let j = low + high - i;
    let sum = j - i === 2 ? term(i + 1) : undefined;
    for (let count = 0; i >= low; i--, j++, count += 2) sum = plus(pinned(sum, count), add(term(i), term(j)));
    return sum;
  };
  const convolve = (u: Series, v: Series, low: number): Code | undefined =>
    outward(low, lastTerm(k, u.terms), (j) => mul(u.at(j), v.at(k - j)));
  const convolveSelf = (u: Series, low: number): Code | undefined => {
    let half: Code | undefined;
    for (let j = (k - 1) >> 1; j >= low; j--) half = plus(pinned(half, ((k - 1) >> 1) - j), mul(u.at(j), u.at(k - j)));
    const twice = half && mul(half, constant(2));
    return k % 2 === 1 || k >> 1 < low ? twice : plus(twice, mul(u.at(k >> 1), u.at(k >> 1)));
  };
  /** The series of j u_j. */
  const slopes = (u: Series): Series => ({
    ...u,
    at: (j) => (j === 1 ? u.at(1) : u.shared(`${j}*`, () => mul(constant(j), u.at(j)))),
  });

  switch (op) {
    case Op.Add:
      return k >= b.terms ? a.at(k) : k >= a.terms ? b.at(k) : add(a.at(k), b.at(k));
    case Op.Subtract:
      return k >= b.terms ? a.at(k) : k >= a.terms ? f64.neg(b.at(k)) : sub(a.at(k), b.at(k));
    case Op.Integrate:
      return k < a.terms ? mul((lanes as ScalarLanes).stepOver(p, k), a.at(k)) : literal(0);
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

/** Emits coefficient k of operations that are alike, one in each lane. */
export function emitCoefficient(module: Module, lanes: Lanes, alike: readonly Scalar[], k: number): void {
  const [scalar] = alike;
  if (k >= scalar.operands[0].terms) return;
  const places = scalar.operands.map((_, index) => alike.map(({ operands }) => operands[index]));
  const operands = places.map((operand) => seriesOf(lanes, operand));
  const value = k === 0 ? valueOfScalar(module, scalar, operands) : undefined;
  lanes.write(places[0], k, value ?? recurrence(module, lanes, scalar, k, operands));
}
