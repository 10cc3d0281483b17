/** Places in a frame, and the words of one instruction on them. */
import { Instruction, Op, Operand } from "../../assembly/series/layout";

/** Where a series is: coefficient k at address + k stride, for k below `terms`. */
export interface Place {
  readonly address: number;
  readonly stride: number;
  readonly terms: number;
}

/** A value with no series. */
export const cell = (address: number): Place => ({ address, stride: 0, terms: 1 });

export type Sized = Place & { readonly size: number };
export const NOTHING: Sized = { address: 0, stride: 0, terms: 0, size: 1 };

export function copying(source: Sized, place: Place): number[] {
  return source.address === place.address ? [] : instruction(Op.Add, { ...place, size: source.size }, [source]);
}

export function instruction(
  op: Op,
  result: Sized,
  args: readonly Sized[],
  numbers: readonly number[] = [],
  scratch = 0,
): number[] {
  const words = Array<number>(Instruction.Length).fill(0);
  words[Instruction.Op] = op;
  words[Instruction.Size] = result.size;
  words[Instruction.Scratch] = scratch;
  numbers.forEach((value, k) => {
    words[Instruction.P + k] = value;
  });
  [result, ...args].forEach(({ address, stride, terms, size }, k) => {
    const operand = Instruction.W + k * Operand.Length;
    words[operand + Operand.Address] = address;
    words[operand + Operand.Stride] = stride;
    words[operand + Operand.Terms] = terms;
    words[operand + Operand.Spacing] = size > 1 ? 1 : 0;
  });
  return words;
}
