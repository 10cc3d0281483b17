/** Splits a routine into scalar operations, and orders them so that those with long sums come two at a time. */
import { SMALL_PRODUCT } from "../../../assembly/linalg/multiply";
import { Instruction, Op, Operand, Routine, SMALL_SIZE } from "../../../assembly/series/layout";
import type { Place } from "../link.js";

/** One entry of an instruction's result. */
export interface Scalar {
  readonly op: Op;
  readonly p: number;
  /** The result, and then the arguments. Those of a matrix product are the factors of each term in turn. */
  readonly operands: readonly Place[];
}

/** One scalar operation, two alike in the lanes of a vector, or an instruction that is left to the interpreter. */
export type Task = readonly Scalar[] | { readonly instruction: number; readonly terms: number };

type Word = (address: number) => number;

const { W, A, B, C, D } = Instruction;
const INTERPRETED = [Op.ParameterPower, Op.Sign, Op.Inverse, Op.Table];
const CONVOLVING = [Op.Multiply, Op.Square, Op.Divide, Op.Sqrt, Op.Power, Op.Apply, Op.Product];
/** A sum of fewer terms does not repay the packing of its operands. */
const LONG_SUM = 4;

function scalarsOf(word: Word, instruction: number): Scalar[] | undefined {
  const { Op: OP, Size, P, Q, R } = Instruction;
  const [op, size, p, q, r] = [OP, Size, P, Q, R].map((at) => word(instruction + at));
  if (size > SMALL_SIZE || INTERPRETED.includes(op) || (op === Op.Product && p * q * r > SMALL_PRODUCT)) return;
  const place = (operand: Instruction, e: number): Place => {
    const field = (at: Operand): number => word(instruction + operand + at);
    const address = field(Operand.Address) + e * field(Operand.Spacing);
    return { address, stride: field(Operand.Stride), terms: field(Operand.Terms) };
  };
  return Array.from({ length: size }, (_, e) => {
    if (op === Op.Gather) return { op, p: 0, operands: [place(W, e), place(A, word(p + e))] };
    if (op !== Op.Product) return { op, p, operands: [W, A, B, C, D].map((operand) => place(operand, e)) };
    const terms = Array.from({ length: q }, (_, l) => [place(A, Math.floor(e / r) * q + l), place(B, l * r + (e % r))]);
    return { op, p: 0, operands: [place(W, e), ...terms.flat()] };
  });
}

/** Operations with the same signature have the same recurrence. One with no long sum has none. */
function signatureOf({ op, p, operands }: Scalar): string | undefined {
  const [w, a, b] = operands.map(({ terms }) => terms);
  const summed =
    op === Op.Multiply || op === Op.Product ? Math.min(a, b) : op === Op.Divide ? b : op === Op.Sqrt ? w : a;
  if (summed < LONG_SUM || !CONVOLVING.includes(op)) return undefined;
  return `${op} ${op === Op.Power ? p : 0} ${operands.map(({ terms }) => terms)}`;
}

/** Operations that wait for the same number of long sums: the short ones in order, and the long ones by signature. */
interface Stage {
  readonly short: Task[];
  readonly long: Map<string, Scalar[]>;
}

export function schedule(word: Word, routine: number, isTemporary: (address: number) => boolean): Task[] {
  const stages: Stage[] = [];
  const stageAt = (index: number): Stage => {
    while (stages.length <= index) stages.push({ short: [], long: new Map() });
    return stages[index];
  };
  /** The first stage that may read each result. */
  const ready = new Map<number, number>();
  let first = 0;
  for (let i = 0; i < word(routine + Routine.Instructions); i++) {
    const instruction = routine + Routine.Length + i * Instruction.Length;
    const scalars = scalarsOf(word, instruction);
    // Nothing moves past an interpreted instruction, or past one that writes outside the routine's own memory.
    if (!scalars || !isTemporary(word(instruction + W + Operand.Address))) first = stages.length;
    if (!scalars) stageAt(first).short.push({ instruction, terms: word(instruction + W + Operand.Terms) });
    for (const scalar of scalars ?? []) {
      const [result, a, , c] = scalar.operands;
      // A function's partial derivatives are read up to the order before, which is done.
      const args = scalar.op === Op.Apply ? [a, c] : scalar.operands.slice(1);
      const index = args.reduce((latest, { address }) => Math.max(latest, ready.get(address) ?? 0), first);
      const { short, long } = stageAt(index);
      const signature = signatureOf(scalar);
      if (signature) long.set(signature, [...(long.get(signature) ?? []), scalar]);
      else short.push([scalar]);
      ready.set(result.address, signature ? index + 1 : index);
    }
  }
  const inPairs = (alike: Scalar[]): Task[] => alike.flatMap((_, k) => (k % 2 === 0 ? [alike.slice(k, k + 2)] : []));
  return stages.flatMap(({ short, long }) => [...short, ...[...long.values()].flatMap(inPairs)]);
}
