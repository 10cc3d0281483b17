// A sweep on two workers against a loop: each as the first work of a process, and each once it is warm.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { compile } from "splinode";
import { sweeps, waysFor } from "../problems/sweeps.js";
import { duration, table, times } from "../report/format.js";
import { faster } from "../report/targets.js";
import { time, typical } from "../timing.js";

/** A warm loop takes about this many milliseconds, so that the sweep takes a second or more. */
const LENGTH = 2000;
const ROUNDS = 3;
const SCRIPT = fileURLToPath(new URL("../first-sweep.js", import.meta.url));

export const cases = Object.keys(sweeps);

async function alternating(run) {
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push([await run("loop"), await run("sweep")]);
  const [loop, sweep] = [0, 1].map((way) => typical(rounds.map((round) => round[way])));
  return { loop, ratio: loop / sweep };
}

export async function measure(name) {
  const { label, problem, options } = sweeps[name];
  const model = compile(problem);
  const members = Math.ceil(LENGTH / (await time(() => model.solve(options))));
  const cold = await alternating((way) => Number(execFileSync(process.execPath, [SCRIPT, name, members, way])));
  const ways = waysFor(name, members);
  await ways.sweep();
  return { label, members, cold, warm: await alternating((way) => ways[way]()) };
}

export function report(results) {
  const rows = Object.values(results);
  const header = ["sweep", "members", "first loop", "first sweep", "later loops", "later sweeps"];
  const cells = ({ label, members, cold, warm }) => [
    label,
    members,
    ...[cold, warm].flatMap(({ loop, ratio }) => [duration(loop), times(ratio)]),
  ];
  return {
    tables: { sweep: table(header, rows.map(cells)) },
    targets: rows.flatMap(({ label, cold, warm }) => [
      faster(`first sweep on two workers: ${label}`, 1.7, "a loop", cold.ratio),
      faster(`later sweeps on two workers: ${label}`, 1.7, "a loop", warm.ratio),
    ]),
  };
}
