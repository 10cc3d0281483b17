/**
 * The recurrences of assembly/series, unrolled. Every sum keeps the interpreter's order, so that a model gives the
 * same bits before and after its code is emitted.
 */
import { SMALL_PRODUCT } from "../../../assembly/linalg/multiply";
import { Frame, Instruction, Op, Operand, SMALL_SIZE } from "../../../assembly/series/layout";
import { firstTerm, lastTerm } from "../../../assembly/series/sums";
import { type Code, call, f64, i32, select, ValueType } from "./assembler.js";
import type { Cells } from "./cells.js";

export const IMPORTS = [
  { name: "execute", params: [ValueType.i32, ValueType.i32], results: [] },
  { name: "elementary", params: [ValueType.i32, ValueType.f64, ValueType.f64], results: [ValueType.f64] },
  { name: "power", params: [ValueType.f64, ValueType.f64], results: [ValueType.f64] },
];
const [EXECUTE, ELEMENTARY, POWER] = IMPORTS.keys();

const { add, sub, mul, div } = f64;
const ZERO = f64.const(0);

/** One entry of an operand. */
class Series {
  constructor(
    private readonly cells: Cells,
    readonly address: number,
    readonly stride: number,
    readonly terms: number,
  ) {}

  at(k: number): Code {
    return k < this.terms ? this.cells.read(this.address + k * this.stride) : ZERO;
  }

  /** numerator / a_0 */
  reciprocal(numerator: number): Code {
    return this.cells.shared(`${numerator}/${this.address}`, () => div(f64.const(numerator), this.at(0)));
  }
}

/** The sum of term(j) over low..high, from the middle outward. */
function outward(low: number, high: number, term: (j: number) => Code): Code | undefined {
  if (high < low) return undefined;
  let i = (low + high - 1) >> 1;
  let j = low + high - i;
  let sum = j - i === 2 ? term(i + 1) : undefined;
  for (; i >= low; i--, j++) sum = plus(sum, add(term(i), term(j)));
  return sum;
}

const plus = (a: Code | undefined, b: Code): Code => (a ? add(a, b) : b);
const less = (a: Code, b: Code | undefined): Code => (b ? sub(a, b) : a);

function convolveSelf(cells: Cells, a: Series, k: number, low: number): Code | undefined {
  let half: Code | undefined;
  for (let j = (k - 1) >> 1; j >= low; j--) half = plus(half, mul(a.at(j), a.at(k - j)));
  const kept = half && cells.keep(half);
  const twice = kept && add(kept, kept);
  return k % 2 === 1 || k >> 1 < low ? twice : plus(twice, mul(a.at(k >> 1), a.at(k >> 1)));
}

/** The sum of j u_j g_(k-j). */
function chain(cells: Cells, u: Series, g: Series, k: number): Code | undefined {
  const slope = (j: number): Code =>
    j === 1 ? u.at(1) : cells.shared(`${j}*${u.address}`, () => mul(f64.const(j), u.at(j)));
  return outward(1, lastTerm(k, u.terms), (j) => mul(slope(j), g.at(k - j)));
}

/** Coefficient k of one entry, or nothing for an operation that is left to the interpreter. */
function recurrence(cells: Cells, op: Op, p: number, k: number, [w, a, b, c, d]: Series[]): Code | undefined {
  switch (op) {
    case Op.Add:
      return k >= b.terms ? a.at(k) : k >= a.terms ? b.at(k) : add(a.at(k), b.at(k));
    case Op.Subtract:
      return k >= b.terms ? a.at(k) : k >= a.terms ? f64.neg(b.at(k)) : sub(a.at(k), b.at(k));
    case Op.Integrate:
      if (k >= a.terms) return ZERO;
      return mul(
        cells.shared(`h/${p + k}`, () => mul(cells.read(Frame.Step), f64.const(1 / (p + k)))),
        a.at(k),
      );
    case Op.Multiply:
      return outward(firstTerm(k, b.terms), lastTerm(k, a.terms), (j) => mul(a.at(j), b.at(k - j)));
    case Op.Square:
      return convolveSelf(cells, a, k, firstTerm(k, a.terms));
    case Op.Divide:
      if (k === 0) return div(a.at(0), b.at(0));
      return mul(
        less(
          a.at(k),
          outward(1, lastTerm(k, b.terms), (j) => mul(b.at(j), w.at(k - j))),
        ),
        b.reciprocal(1),
      );
    case Op.Sqrt:
      return k === 0 ? f64.sqrt(a.at(0)) : mul(less(a.at(k), convolveSelf(cells, w, k, 1)), w.reciprocal(0.5));
    case Op.Power: {
      if (k === 0) return call(POWER, a.at(0), f64.const(p));
      const term = (j: number): Code => mul(mul(f64.const(((p + 1) / k) * j - 1), a.at(j)), w.at(k - j));
      return mul(outward(1, lastTerm(k, a.terms), term) ?? ZERO, a.reciprocal(1));
    }
    case Op.Apply: {
      if (k === 0) return call(ELEMENTARY, i32.const(p), a.at(0), c.at(0));
      const [first, second] = [chain(cells, a, b, k), chain(cells, c, d, k)];
      return mul(second ? plus(first, second) : (first ?? ZERO), f64.const(1 / k));
    }
    case Op.Select: {
      const otherwise = select(f64.lt(a.at(0), ZERO), d.at(k), select(f64.eq(a.at(0), ZERO), c.at(k), f64.const(NaN)));
      return select(f64.gt(a.at(0), ZERO), b.at(k), otherwise);
    }
    default:
      return undefined;
  }
}

/** Emits coefficient k of the instruction at an address. `word` reads the image. */
export function emitInstruction(cells: Cells, word: (address: number) => number, instruction: number, k: number): void {
  const [op, size, p, q, r] = [Instruction.Op, Instruction.Size, Instruction.P, Instruction.Q, Instruction.R].map(
    (at) => word(instruction + at),
  );
  const series = (operand: Instruction, e: number): Series => {
    const field = (at: Operand): number => word(instruction + operand + at);
    return new Series(
      cells,
      field(Operand.Address) + e * field(Operand.Spacing),
      field(Operand.Stride),
      field(Operand.Terms),
    );
  };
  const { W, A, B, C, D } = Instruction;
  if (k >= series(W, 0).terms) return;

  const entry = (e: number): Code | undefined => {
    if (op === Op.Gather) return series(A, word(p + e)).at(k);
    if (op !== Op.Product)
      return recurrence(
        cells,
        op,
        p,
        k,
        [W, A, B, C, D].map((operand) => series(operand, e)),
      );
    if (p * q * r > SMALL_PRODUCT) return undefined;
    let sum: Code | undefined;
    for (let j = firstTerm(k, series(B, 0).terms); j <= lastTerm(k, series(A, 0).terms); j++) {
      for (let l = 0; l < q; l++)
        sum = plus(sum, mul(series(A, Math.floor(e / r) * q + l).at(j), series(B, l * r + (e % r)).at(k - j)));
    }
    return sum;
  };
  for (let e = 0; e < size; e++) {
    const value = size <= SMALL_SIZE ? entry(e) : undefined;
    if (!value) {
      cells.flush();
      cells.run(call(EXECUTE, cells.addressOf(instruction), i32.const(k)));
      return;
    }
    const { address, stride } = series(W, e);
    cells.write(address + k * stride, value);
  }
}
