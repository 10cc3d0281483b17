// Block elimination with row pivoting. It sweeps from left to right, carrying the conditions met so far.
//
// A condition that links several points would fill the matrix. It gets a state of its own instead, which starts at
// zero and adds up the condition's terms as the sweep passes them; the condition then mentions its last point alone.
//
// Block i is the carried rows over the block row of piece i, in the columns of knots i and i + 1.
import { backward, eliminate, forward, weightOf } from "../linalg/lu";
import { clear } from "../linalg/simd";
import { copy } from "../linalg/vector";
import { get, getInt, set } from "../memory";
import { array, count, setField } from "../series/frame";
import { transfer } from "./condense";
import { addGradient, knotOfPoint, nextMentioned, sizeOfCondition } from "./conditions";
import { blockSize, Collocation, Method, Outcome, Row } from "./layout";
import { partOf, pieces, scratch, sizes, states } from "./piece";

function widened(): i32 {
  return states + count(Collocation.Links);
}

function blockOf(i: i32): i32 {
  return array(Collocation.Blocks) + i * blockSize(widened(), count(Collocation.Carried));
}

function pivotsOf(i: i32): i32 {
  return blockOf(i + 1) - widened();
}

function rowAt(index: i32): i32 {
  return array(Collocation.Rows) + index * Row.Length;
}

/** Whether the next condition, after `carried` rows, belongs to knot i. */
function joinsAt(carried: i32, i: i32): bool {
  return carried < widened() && knotOfPoint(getInt(rowAt(carried - count(Collocation.Links)) + Row.Point)) === i;
}

/** Writes G_i dz_i - dz_(i+1), with the links' sums below it. */
function writeBlockRow(rows: i32, i: i32, mentioned: bool): void {
  const width = widened();
  transfer(i, rows, 2 * width);
  for (let s = 0; s < width; s++) set(rows + s * 2 * width + width + s, -1);
  for (let s = states; s < width; s++) set(rows + s * 2 * width + s, 1);
  for (let index = 0; mentioned && index < states; index++) {
    const link = getInt(rowAt(index) + Row.Link);
    if (link >= 0) addGradient(rows + (states + link) * 2 * width, getInt(rowAt(index) + Row.Condition), i);
  }
}

export function factorWithPivoting(): i32 {
  const width = widened();
  const columns = 2 * width;
  const typical = scratch;
  const pivots = typical + width;
  const weights = pivots + width;
  setField(Collocation.Used, Method.Pivoted);
  copy(typical, sizes, states);
  for (let index = 0; index < states; index++) {
    const link = getInt(rowAt(index) + Row.Link);
    if (link >= 0) set(typical + states + link, sizeOfCondition(getInt(rowAt(index) + Row.Condition)));
  }

  let carried = count(Collocation.Links);
  for (let i = 0, mentioned = nextMentioned(-1); i <= pieces; i++) {
    const block = blockOf(i);
    clear(block, blockOf(i + 1) - block);
    for (let r = 0; r < carried; r++) {
      if (i === 0) set(block + r * columns + states + r, 1);
      else copy(block + r * columns, blockOf(i - 1) + (width + r) * columns + width, width);
    }
    if (i > 0) copy(pivotsOf(i - 1), pivots, width);
    for (; joinsAt(carried, i); carried++) {
      const row = rowAt(carried - count(Collocation.Links));
      addGradient(block + carried * columns, getInt(row + Row.Condition), i);
      if (getInt(row + Row.Link) >= 0) set(block + carried * columns + states + getInt(row + Row.Link), 1);
    }
    const rows = i < pieces ? carried + width : carried;
    if (i < pieces) writeBlockRow(block + carried * columns, i, i === mentioned);
    if (i === mentioned) mentioned = nextMentioned(i);
    for (let r = 0, row = block; r < rows; r++, row += columns) {
      let size: f64 = 0;
      for (let s = 0; s < width; s++)
        size += (Math.abs(get(row + s)) + Math.abs(get(row + width + s))) * get(typical + s);
      // Carried rows are preferred as pivots. Left alone on a fine mesh, they would all turn towards the quickest mode.
      set(weights + r, weightOf(size) * (r < carried ? columns : 1));
    }
    if (!eliminate(block, rows, columns, width, pivots, weights)) return Outcome.Singular;
  }
  copy(pivotsOf(pieces), pivots, width);
  return Outcome.Done;
}

/** As `solveByRecurrence`. */
export function solveWithPivoting(rightSides: i32): void {
  const width = widened();
  const nodes = array(Collocation.Nodes);
  const conditions = partOf(rightSides, pieces);
  let carried = count(Collocation.Links);
  clear(nodes, carried);
  // Elimination leaves the carried right sides just where the next block expects them.
  for (let i = 0, x = nodes; i <= pieces; i++, x += width) {
    for (; joinsAt(carried, i); carried++) {
      set(x + carried, get(conditions + getInt(rowAt(carried - count(Collocation.Links)) + Row.Condition)));
    }
    if (i < pieces) {
      const r = partOf(rightSides, i);
      for (let s = 0; s < width; s++) set(x + carried + s, s < states ? -get(r + s) : 0);
    }
    forward(blockOf(i), i < pieces ? carried + width : carried, 2 * width, width, pivotsOf(i), x);
  }
  for (let i = pieces; i >= 0; i--) {
    backward(blockOf(i), 2 * width, width, i < pieces ? 2 * width : width, nodes + i * width);
  }
  for (let i = 1; width > states && i <= pieces; i++) {
    for (let s = 0; s < states; s++) set(nodes + i * states + s, get(nodes + i * width + s));
  }
}
