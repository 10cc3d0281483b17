/**
 * A small routine as straight-line code: every order of every operation, with like sums two at a time. A value stays
 * in a local for the rest of its function, and is stored only if something later loads it.
 */
import { Frame } from "../../../assembly/series/layout";
import type { Place } from "../instruction.js";
import { type Code, f64, f64x2, global, ValueType } from "./assembler.js";
import { Body, FUNCTION_LENGTH, interpret, type Module } from "./module.js";
import { emitCoefficient, type Lanes, type ScalarLanes } from "./recurrences.js";
import type { Routine, Scalar } from "./schedule.js";

/** A value in a local, and a gap in the code just after it, for the statement that would store it. */
interface Withheld {
  readonly value: Code;
  readonly gap: Code[];
}

/** Coefficients belong in the frame. Any other value that outlasts its function goes to a global. */
class Cells {
  readonly parts: Body[] = [];
  /** Roughly the operations in the function being written. */
  length = 0;
  private body = new Body();
  private base: Code = [];
  /** What this function has in locals: coefficients by address, and shared values by name. */
  private readonly known = new Map<number | string, Code>();
  private readonly unstored = new Map<number, Withheld>();
  private readonly earlier = new Map<string, Withheld & { index?: number }>();

  constructor(
    private readonly module: Module,
    private readonly routine: Routine,
  ) {
    this.nextFunction();
  }

  nextFunction(): void {
    this.body = new Body();
    this.base = this.body.keep(ValueType.i32, this.module.base);
    this.parts.push(this.body);
    this.length = 0;
    this.known.clear();
  }

  read(address: number): Code {
    this.length++;
    const value = this.known.get(address);
    if (value) return value;
    this.store(address);
    return f64.load(this.base, this.module.offsetOf(address));
  }

  write(address: number, code: Code): void {
    this.unstored.set(address, this.withhold(address, ValueType.f64, code));
    if (!this.routine.isTemporary(address)) this.store(address);
  }

  /** A value that is computed once in the routine. */
  shared(key: string, type: ValueType, make: () => Code): Code {
    this.length++;
    const entry = this.earlier.get(key);
    if (!entry) this.earlier.set(key, this.withhold(key, type, make()));
    if (!entry || this.known.has(key)) return this.known.get(key) as Code;
    if (entry.index === undefined) {
      entry.index = this.module.addGlobal(type);
      entry.gap.push(global.set(entry.index, entry.value));
    }
    return global.get(entry.index);
  }

  /** The interpreter reads memory, which must first hold every coefficient so far. */
  interpret(instruction: number, k: number): void {
    for (const address of this.unstored.keys()) this.store(address);
    this.body.statements.push(interpret(instruction, k));
    this.length++;
  }

  private withhold(key: number | string, type: ValueType, code: Code): Withheld {
    const value = this.body.keep(type, code);
    this.known.set(key, value);
    this.length++;
    return { value, gap: this.body.gap() };
  }

  /** Every function has its base in the same local. */
  private store(address: number): void {
    const entry = this.unstored.get(address);
    entry?.gap.push(f64.store(this.base, this.module.offsetOf(address), entry.value));
    this.unstored.delete(address);
  }
}

const addressOf = ({ address, stride }: Place, k: number): number => address + k * stride;

function oneLane(module: Module, cells: Cells): ScalarLanes {
  const type = ValueType.f64;
  return {
    type,
    read: ([place], k) => cells.read(addressOf(place, k)),
    write: ([place], k, value) => cells.write(addressOf(place, k), value),
    shared: ([{ address }], name, make) => cells.shared(`${name} ${address}`, type, make),
    stepOver: (lead, k) =>
      cells.shared(`h/${lead + k}`, type, () => f64.mul(cells.read(Frame.Step), module.constant(type, 1 / (lead + k)))),
  };
}

function twoLanes(cells: Cells): Lanes {
  const type = ValueType.v128;
  const shared = ([first, second]: readonly Place[], name: string | number, make: () => Code): Code =>
    cells.shared(`${name} ${first.address} ${second.address}`, type, make);
  const pack = ([first, second]: readonly Place[], k: number): Code => {
    const both = f64x2.splat(cells.read(addressOf(first, k)));
    return first.address === second.address ? both : f64x2.replace_lane(both, 1, cells.read(addressOf(second, k)));
  };
  return {
    type,
    shared,
    read: (places, k) => shared(places, k, () => pack(places, k)),
    write(places, k, value) {
      const pair = shared(places, k, () => value);
      for (const lane of [0, 1]) cells.write(addressOf(places[lane], k), f64x2.extract_lane(pair, lane));
    },
  };
}

export function unrolled(module: Module, routine: Routine): Body[] {
  const cells = new Cells(module, routine);
  const [one, two] = [oneLane(module, cells), twoLanes(cells)];
  const emit = (scalars: readonly Scalar[], k: number): void => {
    if (cells.length > FUNCTION_LENGTH) cells.nextFunction();
    emitCoefficient(module, scalars.length === 1 ? one : two, scalars, k);
  };
  for (let k = 0; k < routine.orders; k++) {
    for (const { interpreted, linear, sums } of routine.stages) {
      if (interpreted && k < interpreted.terms) cells.interpret(interpreted.instruction, k);
      for (const scalar of linear) emit([scalar], k);
      for (const alike of sums.values()) {
        const lanes = k === 0 ? 1 : 2;
        for (let first = 0; first < alike.length; first += lanes) emit(alike.slice(first, first + lanes), k);
      }
    }
  }
  return cells.parts;
}
