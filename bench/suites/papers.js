// The papers' examples with the papers' own degrees and steps, on both engines.
import { compile } from "splinode";
import { collocation, gaussian, matrixCosine, matrixSquare, sine } from "../../examples/paper-problems.js";
import { duration, table, times } from "../report/format.js";
import { lossIfSlower } from "../report/targets.js";
import { timeInTurns, warmed } from "../timing.js";

const EXAMPLES = {
  gaussian: ["y'''' = (x⁴ - 6x² + 3) y", gaussian, 10],
  sine: ["y'''' = y² + …", sine, 10],
  "matrix-cosine": ["Y'''' = A⁴ Y, n = 2", matrixCosine, 10],
  "matrix-square": ["Y'''' = Y², n = 10", matrixSquare, 20],
  ...Object.fromEntries(
    collocation.map((entry, k) => [`example-${k + 1}`, [`collocation example ${k + 1}`, entry, 16]]),
  ),
};

export const cases = Object.keys(EXAMPLES);

export async function measure(name) {
  const [label, { problem }, steps] = EXAMPLES[name];
  const model = compile(problem);
  const on = (engine) => {
    const options = { degree: 7, steps, engine };
    return warmed(() => model.solve(options));
  };
  const [wasm, pure] = await timeInTurns(await on("wasm"), await on("ts"));
  return { label, steps, wasm, pure };
}

export function report(results) {
  const rows = Object.values(results);
  const cells = ({ label, steps, wasm, pure }) => [label, steps, duration(wasm), times(pure / wasm)];
  return {
    tables: { papers: table(["example", "steps", "Splinode", "pure TS"], rows.map(cells)) },
    losses: rows.flatMap(({ label, steps, wasm, pure }) =>
      lossIfSlower(`${label}, ${steps} steps`, "pure TS", wasm, pure),
    ),
  };
}
