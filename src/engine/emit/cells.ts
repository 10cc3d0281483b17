/**
 * Values as emitted code sees them. Each stays in a local for the rest of its function, and is stored only if
 * something later loads it: a coefficient in the frame, and any other value in a global.
 */
import {
  type Code,
  type FunctionDefinition,
  f64,
  f64x2,
  type Global,
  global,
  i32,
  local,
  ValueType,
} from "./assembler.js";

/** Local 0 is the frame's address in words, and local 1 the byte address of the image's first word. */
const FRAME = local.get(0);
const BASE = local.get(1);

export class Globals {
  readonly list: Global[] = [];
  private readonly constants = new Map<number, Code[]>();

  add(type: ValueType, start = 0): number {
    return this.list.push({ type, start: (type === ValueType.f64 ? f64 : f64x2).const(start) }) - 1;
  }

  /** A load is shorter and quicker than the instructions that build a constant. */
  constant(type: ValueType, value: number): Code {
    const forms = this.constants.get(value) ?? [];
    const lanes = type === ValueType.f64 ? 0 : 1;
    forms[lanes] ??= global.get(this.add(type, value));
    this.constants.set(value, forms);
    return forms[lanes];
  }
}

/** A value in a local, and a gap in the code just after it, for the statement that would store it. */
interface Withheld {
  readonly value: Code;
  readonly gap: Code[];
}

export class Cells {
  readonly functions: FunctionDefinition[] = [];
  /** Roughly the operations in the function being written. */
  length = 0;
  private body: Code[] = [];
  private locals = [ValueType.i32];
  /** What this function has in locals: coefficients by address, and shared values by name. */
  private readonly known = new Map<number | string, Code>();
  private readonly temporaries = new Map<number, Withheld>();
  private readonly earlier = new Map<string, Withheld & { index?: number }>();

  constructor(
    private readonly below: number,
    private readonly isTemporary: (address: number) => boolean,
    readonly globals: Globals,
  ) {}

  /** The absolute address, in words, of something in the frame. */
  addressOf(address: number): Code {
    return i32.add(FRAME, i32.const(address));
  }

  read(address: number): Code {
    this.length++;
    const value = this.known.get(address);
    if (value) return value;
    this.store(address);
    return f64.load(BASE, this.offsetOf(address));
  }

  write(address: number, code: Code): void {
    this.temporaries.set(address, this.withhold(address, ValueType.f64, code));
    if (!this.isTemporary(address)) this.store(address);
  }

  /** Makes memory hold every coefficient so far, for the interpreter to read. */
  flush(): void {
    for (const address of this.temporaries.keys()) this.store(address);
  }

  /** A value that is computed once in the routine. */
  shared(key: string, type: ValueType, make: () => Code): Code {
    this.length++;
    const entry = this.earlier.get(key);
    if (!entry) this.earlier.set(key, this.withhold(key, type, make()));
    if (!entry || this.known.has(key)) return this.known.get(key) as Code;
    if (entry.index === undefined) {
      entry.index = this.globals.add(type);
      entry.gap.push(global.set(entry.index, entry.value));
    }
    return global.get(entry.index);
  }

  keep(type: ValueType, code: Code): Code {
    const index = this.locals.push(type);
    this.run(local.set(index, code));
    return local.get(index);
  }

  run(statement: Code): void {
    this.length++;
    this.body.push(statement);
  }

  /** Ends the function being written. */
  close(): void {
    const base = local.set(1, i32.shl(this.addressOf(-this.below), i32.const(3)));
    this.functions.push({ params: [ValueType.i32], results: [], locals: this.locals, body: [base, this.body] });
    this.body = [];
    this.locals = [ValueType.i32];
    this.length = 0;
    this.known.clear();
  }

  private withhold(key: number | string, type: ValueType, code: Code): Withheld {
    const entry = { value: this.keep(type, code), gap: [] };
    this.known.set(key, entry.value);
    this.body.push(entry.gap);
    return entry;
  }

  private store(address: number): void {
    const entry = this.temporaries.get(address);
    entry?.gap.push(f64.store(BASE, this.offsetOf(address), entry.value));
    this.temporaries.delete(address);
  }

  private offsetOf(address: number): number {
    return 8 * (address + this.below);
  }
}
