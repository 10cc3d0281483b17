// Elimination by the Q recurrence. Read from the right end, the block row dz_(i+1) - G_i dz_i = r_i has B = I and
// C = -G_i, so Q_i = -C B^-1 is G_i and nothing is inverted. The running product of the Q_i ties every knot to the
// first, the conditions then make one small system, and substitution gives the rest.
//
// Blocks holds that system and its pivots, and then each Q_i.
import { backward, eliminate, forward } from "../linalg/lu";
import { combineRows } from "../linalg/rows";
import { clear, dot } from "../linalg/simd";
import { copy, larger } from "../linalg/vector";
import { get, set } from "../memory";
import { array, count, setField } from "../series/frame";
import { transfer } from "./condense";
import { gradientOf, knotOfPoint, nextMentioned, weightOfRow } from "./conditions";
import { Collocation, Outcome } from "./layout";
import { partOf, pieces, scratch, states } from "./piece";

/** The product grows like the fastest mode, and rounding errors with it. Three digits may go. */
const MAX_GROWTH: f64 = 1e3;

function qOf(i: i32): i32 {
  return array(Collocation.Blocks) + states + (i + 1) * states * states;
}

/** The largest sqrt|P_ab P_ba|, which is the same in any units. */
function growthOf(product: i32, n: i32): f64 {
  let most: f64 = 0;
  for (let a = 0; a < n; a++) {
    for (let b = 0; b <= a; b++) most = larger(most, Math.abs(get(product + a * n + b) * get(product + b * n + a)));
  }
  return Math.sqrt(most);
}

export function factorByRecurrence(): i32 {
  const n = states;
  const system = array(Collocation.Blocks);
  const row = scratch;
  let product = row + n;
  let spare = product + n * n;
  clear(system, n * n);
  clear(product, n * n);
  for (let s = 0; s < n; s++) set(product + s * n + s, 1);

  for (let i = 0, mentioned = nextMentioned(-1); ; i++) {
    for (let point = 0; i === mentioned && point < count(Collocation.Points); point++) {
      for (let condition = 0; knotOfPoint(point) === i && condition < n; condition++) {
        combineRows(row, gradientOf(condition, point), n, product, n, n);
        for (let s = 0, sum = system + condition * n; s < n; s++) set(sum + s, get(sum + s) + get(row + s));
      }
    }
    if (i === mentioned) mentioned = nextMentioned(i);
    if (i === pieces) break;
    transfer(i, qOf(i), n);
    for (let s = 0, q = qOf(i); s < n * n; s += n) combineRows(spare + s, q + s, n, product, n, n);
    const held = product;
    product = spare;
    spare = held;
    const growth = growthOf(product, n);
    setField(Collocation.Detail, growth);
    if (!(growth <= MAX_GROWTH)) return Outcome.Unstable;
  }
  for (let condition = 0; condition < n; condition++) set(row + condition, weightOfRow(system + condition * n));
  return eliminate(system, n, n, n, system + n * n, row) ? Outcome.Done : Outcome.Singular;
}

/** Fills Nodes from its first entry. */
function substitute(rightSides: i32): void {
  const n = states;
  for (let i = 0, z = array(Collocation.Nodes), q = qOf(0); i < pieces; i++, z += n) {
    for (let s = 0, r = partOf(rightSides, i); s < n; s++) {
      let sum = get(r + s);
      for (let e = 0; e < n; e++) sum += get(q++) * get(z + e);
      set(z + n + s, sum);
    }
  }
}

/** Solves into Nodes. The vector holds r_i in place of z_i, and the conditions' right sides in place of the last z. */
export function solveByRecurrence(rightSides: i32): void {
  const n = states;
  const system = array(Collocation.Blocks);
  const nodes = array(Collocation.Nodes);
  const first = scratch;
  clear(nodes, n);
  substitute(rightSides);
  copy(first, partOf(rightSides, pieces), n);
  for (let point = 0; point < count(Collocation.Points); point++) {
    const z = nodes + knotOfPoint(point) * n;
    for (let c = 0; c < n; c++) set(first + c, get(first + c) - dot(gradientOf(c, point), z, n));
  }
  forward(system, n, n, n, system + n * n, first);
  backward(system, n, n, n, first);
  copy(nodes, first, n);
  substitute(rightSides);
}
