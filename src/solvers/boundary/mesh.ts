/** Meshes: rising knots, among them every joint of the skeleton. */
import type { Joint } from "./skeleton.js";

export type Mesh = readonly number[];

/** Equal steps over the whole interval, with the joints added. */
export function evenMesh(joints: readonly Joint[], steps: number): Mesh {
  const left = joints[0].x;
  const length = joints[joints.length - 1].x - left;
  const near = (1e-9 * length) / steps;
  const knots = [left];
  for (let j = 1, i = 1; j < joints.length; j++) {
    for (let x = left + length * (i / steps); i < steps && x < joints[j].x + near; x = left + length * (++i / steps)) {
      if (x < joints[j].x - near) knots.push(x);
    }
    knots.push(joints[j].x);
  }
  return knots;
}

export function halved(mesh: Mesh): Mesh {
  const knots = [mesh[0]];
  for (let i = 1; i < mesh.length; i++) knots.push(0.5 * (mesh[i - 1] + mesh[i]), mesh[i]);
  return knots;
}

/** The mesh that gives each old piece its `demand` of new pieces, whole numbers apart. */
export function equidistributed(joints: readonly Joint[], mesh: Mesh, demand: readonly number[]): Mesh {
  const knots = [mesh[0]];
  for (let j = 1, first = 0; j < joints.length; j++) {
    let last = first;
    let total = 0;
    while (mesh[last] < joints[j].x) total += demand[last++];
    const count = Math.max(1, Math.ceil(total - 1e-6));
    for (let next = 1, i = first, before = 0; next < count; next++) {
      const target = (total * next) / count;
      while (i < last - 1 && before + demand[i] < target) before += demand[i++];
      knots.push(mesh[i] + ((mesh[i + 1] - mesh[i]) * (target - before)) / demand[i]);
    }
    knots.push(joints[j].x);
    first = last;
  }
  return knots;
}

/** The length of the shortest piece that refinement made, and where it is. */
export function narrowest(joints: readonly Joint[], mesh: Mesh): { x: number; length: number } {
  let found = { x: mesh[0], length: Infinity };
  for (let i = 1, j = 1; i < mesh.length; i++) {
    const whole = mesh[i] === joints[j].x && mesh[i - 1] === joints[j - 1].x;
    if (!whole && mesh[i] - mesh[i - 1] < found.length) found = { x: mesh[i - 1], length: mesh[i] - mesh[i - 1] };
    if (mesh[i] === joints[j].x && j < joints.length - 1) j++;
  }
  return found;
}
