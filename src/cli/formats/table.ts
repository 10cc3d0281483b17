/** The summary and a table, for reading. */
import type { Report } from "../report.js";
import { tabulate } from "./columns.js";
import { rounded, withoutNoise } from "./numbers.js";
import { summary } from "./summary.js";

const DEFAULT_POINTS = 11;
/** In characters. Further columns go in another table below. */
const WIDTH = 120;
const MOST_COLUMNS = 64;
const GAP = "   ";

export function* table(report: Report): Iterable<string> {
  const { digits, results } = report;
  const { variable, interval } = results[0].solution;
  const [left, right] = interval;
  const { x, columns } = tabulate(report, report.points ?? DEFAULT_POINTS);
  // Noise is judged by the values nearby, so that a solution that decays is not cut off.
  const reach = (right - left) / 97;
  const shifted = (shift: number): Float64Array => x.map((at) => Math.min(Math.max(at + shift, left), right));
  const nearby = [-reach, reach].map((shift) => tabulate(report, shifted(shift)).columns);
  const abscissas = Array.from(x, (at) => rounded(withoutNoise(at, reach, 12), Math.max(digits, 10)));
  const points = aligned(variable, abscissas);
  const blocks = [[points]];
  columns.slice(0, MOST_COLUMNS).forEach(({ label, at }, c) => {
    const size = (row: number): number => Math.max(...nearby.map((side) => Math.abs(side[c].at(row))));
    const numbers = Array.from(x, (_, row) => rounded(withoutNoise(at(row), size(row), digits), digits));
    const [cells, block] = [aligned(label, numbers), blocks[blocks.length - 1]];
    if (block.length > 1 && rowOf([...block, cells], 0).length > WIDTH) blocks.push([points, cells]);
    else block.push(cells);
  });

  yield summary(report);
  for (const block of blocks) {
    yield "\n";
    for (let row = 0; row <= x.length; row++) yield `${rowOf(block, row).trimEnd()}\n`;
  }
  const hidden = columns.length - MOST_COLUMNS;
  if (hidden > 0) yield `\n... and ${hidden} more columns, which --format csv lists\n`;
}

function rowOf(block: readonly string[][], row: number): string {
  return block.map((cells) => cells[row]).join(GAP);
}

/** The heading and the numbers at one width, with the decimal points under one another. */
function aligned(heading: string, numbers: readonly string[]): string[] {
  const wholeDigits = (number: string): number => number.search(/[.e]|$/);
  const indent = numbers.reduce((most, number) => Math.max(most, wholeDigits(number)), 1);
  const cells = [
    " ".repeat(indent - 1) + heading,
    ...numbers.map((number) => " ".repeat(indent - wholeDigits(number)) + number),
  ];
  const width = cells.reduce((most, cell) => Math.max(most, cell.length), 0);
  return cells.map((cell) => cell.padEnd(width));
}
