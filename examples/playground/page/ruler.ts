import { formatNumber } from "./format.js";

/** Values that agree to this share of their size are drawn as differences from their common digits. */
const NEARLY_CONSTANT = 1e-3;
const MARGIN = 0.08;

/**
 * Values are drawn as (value - offset) / 10^exponent. That keeps the numbers on an axis short, and within the sizes
 * that uPlot can find ticks for.
 */
export class Ruler {
  private readonly offset: number = 0;
  private readonly exponent: number = 0;
  /** Of the drawn values, with a margin. */
  readonly range: [number, number] = [-1, 1];

  constructor(columns: readonly Float64Array[]) {
    let [low, high] = [Infinity, -Infinity];
    for (const value of columns.flatMap((column) => [...column]).filter(Number.isFinite)) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    if (low > high) return;
    const spread = (high - low) / Math.max(-low, high);
    if (spread > 0 && spread < NEARLY_CONSTANT) this.offset = Number(low.toPrecision(Math.floor(-Math.log10(spread))));
    const power = Math.floor(Math.log10(Math.max(this.offset - low, high - this.offset) || 1));
    if (power < -2 || power > 3) this.exponent = Math.max(power, -300);
    const [from, to] = [this.drawn(low), this.drawn(high)];
    const margin = MARGIN * (to - from) || 1;
    this.range = [from - margin, to + margin];
  }

  drawn(value: number): number {
    return (value - this.offset) / 10 ** this.exponent;
  }

  /** A value that is not finite leaves a gap. */
  column(values: Float64Array): (number | null)[] {
    return Array.from(values, (value) => (Number.isFinite(value) ? this.drawn(value) : null));
  }

  /** The name of what is drawn, such as "(E + 0.5) in units of 10⁻¹¹". */
  describe(name: string): string {
    const { offset, exponent } = this;
    const shifted = offset === 0 ? name : `(${name} ${offset < 0 ? "+" : "−"} ${formatNumber(Math.abs(offset), 16)})`;
    const power = [...String(exponent)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻").join("");
    return exponent === 0 ? shifted : `${shifted} in units of 10${power}`;
  }
}
