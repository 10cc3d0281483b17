/**
 * The frame as emitted code sees it. A value stays in a local for the rest of its function, and a temporary is
 * stored only if something later loads it.
 */
import { type Code, type FunctionDefinition, f64, i32, local, ValueType } from "./assembler.js";

/** Local 0 is the frame's address in words, and local 1 the byte address of the image's first word. */
const FRAME = local.get(0);
const BASE = local.get(1);
const FIRST_VALUE = 2;

export class Cells {
  readonly functions: FunctionDefinition[] = [];
  /** Roughly the operations in the function being written. */
  length = 0;
  private body: Code[] = [];
  private locals = 0;
  private readonly known = new Map<number | string, Code>();
  /** For each temporary, the statement that stores it, and the gap left for it. */
  private readonly withheld = new Map<number, { store: Code; gap: Code[] }>();

  constructor(
    private readonly below: number,
    private readonly isTemporary: (address: number) => boolean,
  ) {}

  /** The absolute address, in words, of something in the frame. */
  addressOf(address: number): Code {
    return i32.add(FRAME, i32.const(address));
  }

  read(address: number): Code {
    this.length++;
    const value = this.known.get(address);
    if (value) return value;
    const entry = this.withheld.get(address);
    entry?.gap.push(entry.store);
    this.withheld.delete(address);
    return f64.load(BASE, this.offsetOf(address));
  }

  write(address: number, value: Code): void {
    const kept = this.keep(value);
    this.known.set(address, kept);
    const store = f64.store(BASE, this.offsetOf(address), kept);
    const gap: Code[] = this.isTemporary(address) ? [] : [store];
    if (gap.length === 0) this.withheld.set(address, { store, gap });
    this.body.push(gap);
  }

  /** Makes memory hold every value so far, for the interpreter to read. */
  flush(): void {
    for (const { gap, store } of this.withheld.values()) gap.push(store);
    this.withheld.clear();
  }

  /** A value that is computed once in each function. */
  shared(key: string, make: () => Code): Code {
    if (!this.known.has(key)) this.known.set(key, this.keep(make()));
    return this.known.get(key) as Code;
  }

  keep(value: Code): Code {
    const index = FIRST_VALUE + this.locals++;
    this.run(local.set(index, value));
    return local.get(index);
  }

  run(statement: Code): void {
    this.length++;
    this.body.push(statement);
  }

  /** Ends the function being written. */
  close(): void {
    const base = local.set(1, i32.shl(this.addressOf(-this.below), i32.const(3)));
    const locals = [
      [1, ValueType.i32],
      [this.locals, ValueType.f64],
    ] as const;
    this.functions.push({ params: [ValueType.i32], results: [], locals, body: [base, this.body] });
    this.body = [];
    this.locals = 0;
    this.length = 0;
    this.known.clear();
  }

  private offsetOf(address: number): number {
    return 8 * (address + this.below);
  }
}
