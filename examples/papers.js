// Solves the examples of both papers, and prints each error beside the published one.
import { solve } from "splinode";
import { collocation, errorsByPiece, gaussian, matrixCosine, matrixSquare, sine } from "./paper-problems.js";

const DEGREES = [5, 6, 7, 8, 9];

function table(title, header, rows, note) {
  const cell = (value) => (typeof value === "number" ? value.toExponential(4) : value).padStart(16);
  console.log(`\n${title}`);
  for (const row of [header, ...rows]) console.log(row.map(cell).join(""));
  if (note) console.log(`  ${note}`);
}

function byPiece(name, { problem, exact, published }, note) {
  const errors = errorsByPiece(solve(problem, { degree: 7, steps: 10 }), exact);
  const rows = errors.map((error, i) => [`[${i / 10}, ${(i + 1) / 10}]`, error, published[i]]);
  table(`${name}: ${problem.equations}, degree 7`, ["piece", "error", "published"], rows, note);
}

function byDegree(name, problem, steps, errorOf, published, note) {
  const rows = DEGREES.map((degree, k) => [`${degree}`, errorOf(solve(problem, { degree, steps })), published[k]]);
  table(`${name}: ${problem.equations}, ${steps} steps`, ["degree", "relative error", "published"], rows, note);
}

console.log("Matrix splines (Tung, Defez, Ibáñez, Alonso and Real-Herráiz, 2022)");
byPiece("Table 2", gaussian, "The paper's fifth piece is off, and the later ones inherit that.");
const sineError = (solution) => Math.abs(solution.at(1) / sine.exact(1) - 1);
byDegree("Table 3", sine.problem, 10, sineError, sine.published, "The method does far better than the paper reports.");
byPiece("Table 4", matrixCosine);
for (const [steps, published] of Object.entries(matrixSquare.published)) {
  byDegree(
    "Table 5",
    matrixSquare.problem,
    Number(steps),
    (solution) => matrixSquare.errorAt(2, solution.at(2)),
    published,
  );
}

console.log("\nSpline collocation (Pittaluga, Sacripante and Venturino, 2003)");
const collocationRows = collocation.map(({ problem, exact, published }, k) => {
  const errorWith = (options) => Math.max(...errorsByPiece(solve(problem, options), exact));
  return [`${k + 1}`, errorWith({ degree: 7, steps: 4 }), published, errorWith({ degree: 7, steps: 16 }), errorWith()];
});
table(
  "Examples 1 to 3: the largest error",
  ["example", "4 pieces", "published", "16 pieces", "adaptive"],
  collocationRows,
  "The paper plots the relative error for 4 pieces, and prints no figures: these are the ranges of its plots.",
);
