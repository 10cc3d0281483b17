/** Numbers and names as the page prints them. */
import type { Scalar } from "splinode";

export function formatNumber(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const text = size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential() : String(rounded);
  return text.replace("e+", "e").replaceAll("-", "−");
}

export function formatScalar(value: Scalar, digits: number): string {
  if (typeof value === "number") return formatNumber(value, digits);
  return `${formatNumber(value.re, digits)} ${value.im < 0 ? "−" : "+"} ${formatNumber(Math.abs(value.im), digits)}i`;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1) return `${formatNumber(milliseconds * 1000, 2)} µs`;
  return milliseconds < 1000 ? `${formatNumber(milliseconds, 2)} ms` : `${formatNumber(milliseconds / 1000, 2)} s`;
}

export function typeset(name: string): string {
  return name.replaceAll("'", "′");
}
