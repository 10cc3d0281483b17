/**
 * A large routine as loops, since straight-line code would outgrow the caches. The linear operations of a stage are
 * one function for all orders. Like sums have their operands side by side in scratch memory, and are a loop over those.
 * A routine of one order has no sums, and is linear operations alone.
 */
import { Frame, Op } from "../../../assembly/series/layout";
import type { Place } from "../instruction.js";
import { type Code, call, f64, i32, local, loop, ValueType, v128 } from "./assembler.js";
import { Body, FRAME, FUNCTION_LENGTH, interpret, type Module } from "./module.js";
import { emitCoefficient, type Lanes, type ScalarLanes } from "./recurrences.js";
import { isPartial, needsOf, type Routine, type Scalar } from "./schedule.js";

/** Places from this address up stand for scratch memory. No frame reaches it. */
const SCRATCH = 2 ** 28;
/** The second argument of a function of linear operations. */
const ORDER = local.get(1);
/** Linear operations in one function. */
const RUN_LENGTH = 500;

const copying = (to: Place, from: Place): Scalar => ({ op: Op.Gather, p: 0, operands: [to, from] });

/** Copies into scratch memory before some sums, out of it after them, and into it at the end of the order. */
interface Copies {
  readonly operands: Scalar[];
  readonly results: Scalar[];
  readonly partials: Scalar[];
}

class LoopWriter {
  /** Words of scratch memory in use. */
  used = 0;
  /** The series that something loads, and the stores that wait on that. */
  private readonly loaded = new Set<number>();
  private readonly withheld: { address: number; gap: Code[]; store: Code }[] = [];
  private readonly derived = new Map<string, number>();
  private readonly gathered = new Map<string, Place[]>();

  constructor(
    private readonly module: Module,
    private readonly scratch: number,
  ) {}

  /** The same sums on series that lie side by side in scratch memory, with the copies to and from there. */
  sideBySide(alike: readonly Scalar[], copies: Copies): Scalar[] {
    // A spare lane repeats the first, as stale bits might be subnormal, and slow.
    const lanes = alike.length % 2 === 0 ? alike : [...alike, alike[0]];
    const rows = alike[0].operands.map(({ terms }, index) => {
      const places = lanes.map(({ operands }) => operands[index]);
      // An operand that the operation does not have is never read.
      if (terms === 0) return places;
      const list = index === 0 ? copies.results : isPartial(alike[0], index) ? copies.partials : copies.operands;
      const key = `${list === copies.partials} ${places.map(({ address }) => address)}`;
      if (this.gathered.has(key)) return this.gathered.get(key) as Place[];
      const first = SCRATCH + this.allocate(terms * lanes.length);
      const row = lanes.map((_, lane) => ({ address: first + lane, stride: lanes.length, terms }));
      for (const [lane, place] of places.entries()) {
        if (index > 0) list.push(copying(row[lane], place));
        else if (lane < alike.length) list.push(copying(place, row[lane]));
      }
      this.gathered.set(key, row);
      return row;
    });
    return lanes.map((scalar, lane) => ({ ...scalar, operands: rows.map((row) => row[lane]) }));
  }

  /** A function of the frame and the order. It serves from order k until one of its series ends. */
  linearFunction(scalars: readonly Scalar[], k: number): number {
    const { module } = this;
    const body = new Body(2);
    const known = new Map<number | string, Code>();
    const once = (key: number | string, type: ValueType, make: () => Code): Code => {
      if (!known.has(key)) known.set(key, body.keep(type, make()));
      return known.get(key) as Code;
    };
    // A linear operation reads coefficient 0 or the present one.
    const locate = ({ address, stride }: Place, j: number): [base: Code, offset: number] => {
      const inFrame = address < SCRATCH;
      const bytes = j === 0 ? 0 : 8 * stride;
      const moved = i32.mul(ORDER, i32.const(bytes));
      const base = once(`${inFrame} ${bytes}`, ValueType.i32, () => (inFrame ? i32.add(module.base, moved) : moved));
      return [base, inFrame ? module.offsetOf(address) : this.byteOf(address)];
    };
    const read = ([place]: readonly Place[], j: number): Code => {
      const value = j === k ? known.get(place.address) : undefined;
      if (!value) this.loaded.add(place.address);
      return value ?? f64.load(...locate(place, j));
    };
    const step = [{ address: Frame.Step, stride: 0, terms: 1 }];
    const lanes: ScalarLanes = {
      type: ValueType.f64,
      read,
      write: ([place], _, code) => {
        const store = f64.store(
          ...locate(place, k),
          once(place.address, ValueType.f64, () => code),
        );
        this.withheld.push({ address: place.address, gap: body.gap(), store });
      },
      shared: ([{ address }], name, make) => once(`${name} ${address}`, ValueType.f64, make),
      stepOver: (lead) =>
        once(`h/${lead}`, ValueType.f64, () =>
          f64.mul(read(step, 0), f64.div(f64.const(1), f64.convert_i32_s(i32.add(ORDER, i32.const(lead))))),
        ),
    };
    for (const scalar of scalars) emitCoefficient(module, lanes, [scalar], k);
    return module.add(body);
  }

  /** Coefficient k of all the sums whose first lane is given, two lanes a turn. */
  sumLoop(body: Body, first: Scalar, k: number): void {
    const { stride } = first.operands[0];
    const counter = body.declare(ValueType.i32);
    const cursor = local.get(counter);
    const turn: Code[] = [];
    const at = ({ address }: Place, j: number): number => this.byteOf(address + j * stride);
    const partial = body.declare(ValueType.v128);
    const lanes: Lanes = {
      pin: (sum) => [
        local.set(partial, sum),
        v128.store(cursor, at(first.operands[0], k), local.get(partial)),
        local.get(partial),
      ],
      type: ValueType.v128,
      read: ([place], j) => v128.load(cursor, at(place, j)),
      write: ([place], j, value) => turn.push(v128.store(cursor, at(place, j), value)),
      shared: ([{ address }], name, make) => {
        const key = `${name} ${address}`;
        if (!this.derived.has(key)) {
          this.derived.set(key, this.byteOf(SCRATCH + this.allocate(stride)));
          turn.push(v128.store(cursor, this.derived.get(key) as number, make()));
        }
        return v128.load(cursor, this.derived.get(key) as number);
      },
    };
    emitCoefficient(this.module, lanes, [first], k);
    turn.push(local.set(counter, i32.add(cursor, i32.const(16))));
    body.statements.push(loop(turn, i32.ne(cursor, i32.const(8 * stride))));
  }

  /** Fills in the stores of all that is not used up where it is computed. */
  finish(mayDrop: (address: number) => boolean): void {
    for (const { address, gap, store } of this.withheld) {
      if (this.loaded.has(address) || !mayDrop(address)) gap.push(store);
    }
  }

  private allocate(words: number): number {
    this.used += words;
    return this.used - words;
  }

  private byteOf(address: number): number {
    return 8 * (this.scratch + address - SCRATCH);
  }
}

/** Each operation just before its first use. Values that wait for their turn would overflow the registers. */
function depthFirst(scalars: readonly Scalar[]): Scalar[] {
  const waiting = new Map(scalars.map((scalar) => [scalar.operands[0].address, scalar]));
  const used = new Set(scalars.flatMap(needsOf));
  const inTurn = (address: number): Scalar[] => {
    const scalar = waiting.get(address);
    return scalar && waiting.delete(address) ? [...needsOf(scalar).flatMap(inTurn), scalar] : [];
  };
  return [...waiting.keys()].filter((address) => !used.has(address)).flatMap(inTurn);
}

/** Appends one order of something to a function. */
type Part = (body: Body, k: number) => void;

function linearParts(writer: LoopWriter, scalars: readonly Scalar[]): Part[] {
  return Array.from({ length: Math.ceil(scalars.length / RUN_LENGTH) }, (_, index) => {
    const run = depthFirst(scalars.slice(index * RUN_LENGTH, (index + 1) * RUN_LENGTH));
    const ends = new Set(run.flatMap(({ operands }) => operands.map(({ terms }) => terms)));
    let current = 0;
    return (body, k) => {
      if (k <= 1 || ends.has(k)) current = writer.linearFunction(run, k);
      body.statements.push(call(current, FRAME, i32.const(k)));
    };
  });
}

function partsOf(writer: LoopWriter, { stages }: Routine): Part[] {
  const parts: Part[] = [];
  const partials: Scalar[] = [];
  // Neighbouring linear operations and copies share a function, and so their registers.
  const pending: Scalar[] = [];
  const append = (part: Part): void => {
    parts.push(...linearParts(writer, pending.splice(0)), part);
  };
  for (const { interpreted, linear, sums } of stages) {
    if (interpreted) {
      append((body, k) => k < interpreted.terms && body.statements.push(interpret(interpreted.instruction, k)));
    }
    for (const scalar of linear) pending.push(scalar);
    const copies: Copies = { operands: pending, results: [], partials };
    // Sorted, sums of different kinds on the same arguments find them already side by side.
    const sorted = [...sums.values()].map((alike) =>
      alike.sort((a, b) => a.operands[1].address - b.operands[1].address),
    );
    for (const lanes of sorted.map((alike) => writer.sideBySide(alike, copies))) {
      const values = linearParts(writer, lanes);
      append((body, k) => {
        if (k === 0) for (const part of values) part(body, k);
        else if (k < lanes[0].operands[0].terms) writer.sumLoop(body, lanes[0], k);
      });
    }
    for (const scalar of copies.results) pending.push(scalar);
  }
  return [...parts, ...linearParts(writer, [...pending, ...partials])];
}

/** Nothing if the routine needs more than `room` words at the address `scratch`. */
export function looped(module: Module, routine: Routine, scratch: number, room: number): Body[] | undefined {
  const writer = new LoopWriter(module, scratch);
  const parts = partsOf(writer, routine);
  const bodies = [new Body()];
  for (let k = 0, length = 0; k < routine.orders && writer.used <= room; k++) {
    for (const part of parts) {
      part(bodies[bodies.length - 1], k);
      length += 1 + k;
      if (length > FUNCTION_LENGTH * bodies.length) bodies.push(new Body());
    }
  }
  const interprets = routine.stages.some(({ interpreted }) => interpreted);
  writer.finish((address) => !interprets && routine.isTemporary(address));
  return writer.used <= room ? bodies : undefined;
}
