import type { ParameterInput, ValueInput } from "./values.js";

export interface EventRule {
  /** An expression whose change of sign is the event. */
  readonly when: string;
  /** As the variable increases. Default: both. */
  readonly direction?: "rising" | "falling";
  readonly stop?: boolean;
}

/** Unknown to expression, or to a constant. */
export type Guess = Readonly<Record<string, string | number>>;

export interface Problem {
  /** The unknowns are the undeclared names that carry a derivative. */
  readonly equations: string | readonly string[];
  readonly conditions: string | readonly string[];
  /** `[a, b]` with a < b: numbers, or expressions in the parameters. */
  readonly interval: readonly (number | string)[];
  /** A value can change between solves of one model; its shape cannot. */
  readonly parameters?: Readonly<Record<string, ParameterInput>>;
  /** Name to expression in the variable, the parameters, the unknowns and other definitions. */
  readonly define?: Readonly<Record<string, string | number>>;
  /** Default `x`; `t` where `x` is taken or only `t` appears. */
  readonly variable?: string;
  /** Where Newton's method starts. */
  readonly guess?: Guess;
  /** Name to start value. Each takes one more condition. */
  readonly unknownParameters?: Readonly<Record<string, ValueInput>>;
  readonly events?: readonly EventRule[];
}
