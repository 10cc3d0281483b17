/**
 * The shifted and inverted problem on one mesh. With F(v) = (A + lambda B) v, and the factors of A + shift B, the
 * Newton correction for the residual B v is T v = -(A + shift B)^-1 B v. An eigenvector has T v = v / (lambda - shift).
 */
import { Outcome } from "../../../assembly/boundary/layout";
import type { Complex } from "../../api/values.js";
import { SplinodeError } from "../../errors.js";
import { parameterOffsets, type System } from "../../model/program.js";
import type { Collocator } from "../boundary/collocator.js";
import type { Mesh } from "../boundary/mesh.js";
import { checkIn } from "../settings.js";
import type { Space } from "./arnoldi.js";

export interface Operator extends Space {
  /** Puts a vector into the core, and returns its address. */
  readonly load: (vector: Float64Array) => number;
}

/** Weights that make the plain norm of a vector about the integral norm of its functions, and its complex pairs. */
function geometry({ plan, program, joints, mesh, words }: Collocator): {
  weights: Float64Array;
  pairs: [re: number, im: number, count: number][];
} {
  const { states, gaussPoints, groups, columns, widths } = plan;
  const weights = new Float64Array(words);
  const pairs: [number, number, number][] = [];
  const impulses = new Map(joints.map(({ x, impulses: { length } }) => [x, length]));
  let at = 0;
  const block = (start: number, count: number, weight: number): void => {
    weights.fill(weight, at + start, at + start + count);
    if (program.complex) pairs.push([at + start, at + start + count / 2, count / 2]);
  };
  mesh.forEach((x, i) => {
    // A very short piece must not hide its derivatives altogether, nor a long one exaggerate them.
    const length = i + 1 < mesh.length ? mesh[i + 1] - x : x - mesh[i - 1];
    const reach = length / (2 * gaussPoints);
    for (let k = impulses.get(x) ?? 0; k >= 0; k--, at += states + plan.components * gaussPoints) {
      for (const { start, width, derivative } of groups) block(start, width, Math.sqrt(length) * reach ** derivative);
      if (at + states === words) return;
      program.unknowns.forEach(({ order }, u) => {
        block(states + columns[u] * gaussPoints, widths[u] * gaussPoints, Math.sqrt(length) * reach ** order);
      });
    }
  });
  return { weights, pairs };
}

/** Nothing if the shift is exactly an eigenvalue. */
export function shiftedInverse(collocator: Collocator, mesh: Mesh, shift: Complex): Operator | undefined {
  const { engine, plan, program, frame, settings } = collocator;
  const [input, output] = collocator.setMesh(mesh, 2);
  const eigenvalue =
    frame + plan.image.parameters + parameterOffsets(program.parameters)[program.parameters.length - 1];
  engine.heap.set(program.complex ? [shift.re, shift.im] : [shift.re], eigenvalue);
  engine.core.setUp(frame);
  const factored = collocator.factorize(input);
  if (factored === Outcome.Singular) return undefined;
  if (factored !== Outcome.Done) throw collocator.failure(factored);

  const correct = (): void => {
    const outcome = collocator.correct(input, output);
    if (outcome !== Outcome.Done) throw collocator.failure(outcome);
  };
  for (const routines of [plan.residuals, plan.byEigenvalue as System]) {
    collocator.useRoutines(routines);
    correct();
    if (collocator.measure(output).some((size) => size > 0)) {
      throw new SplinodeError(
        "invalid-problem",
        "An eigenvalue problem must be homogeneous: every term of its equations and conditions must hold an unknown.",
      );
    }
  }

  const { weights, pairs } = geometry(collocator);
  const load = (vector: Float64Array): number => {
    for (let i = 0, { heap } = engine; i < vector.length; i++) heap[input + i] = vector[i] / weights[i];
    return input;
  };
  const apply = (vector: Float64Array): Float64Array => {
    if (settings.deadline < Infinity) checkIn({ ...settings, onProgress: undefined }, { steps: 0, fraction: 0 });
    collocator.iterations++;
    load(vector);
    correct();
    const result = engine.heap.slice(output, output + weights.length);
    for (let i = 0; i < result.length; i++) result[i] *= weights[i];
    return result;
  };
  const timesI = (vector: Float64Array): Float64Array => {
    const turned = new Float64Array(vector.length);
    for (const [re, im, count] of pairs) {
      for (let e = 0; e < count; e++) {
        turned[re + e] = -vector[im + e];
        turned[im + e] = vector[re + e];
      }
    }
    return turned;
  };
  return { size: weights.length, apply, load, timesI: program.complex ? timesI : undefined };
}
