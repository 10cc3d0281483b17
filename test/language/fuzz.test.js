import fc from "fast-check";
import { expect, test } from "vitest";
import { SplinodeError } from "../../src/errors.js";
import { readProblem } from "../../src/language/problem-file.js";
import { childrenOf } from "../../src/language/tree-checks.js";
import { parse } from "./print.js";

const RUNS = { seed: 20_240_611, numRuns: 5000 };
const FRAGMENTS = [
  ..."y y y x t k M q e i j d D dy dx d2y dx2 Dy xy λ ẏ ω₀ _1 0 1 2 1.5 1e3 ½".split(" "),
  ..."' '' ″ + - * / ^ ** .* = == < <= ? : , ; . and not ( ) ( ) [ ] { } | ‖ |_ ² ⁽⁴⁾ $ @@ & # √".split(" "),
  ..."sin log max delta map diff Derivative Eq .diff .subs np. end (x) (0) ^(2) d/dx [1,2]".split(" "),
  ...String.raw`\frac \sqrt \dot \left \right \prime \\ \mathrm{d} \begin{pmatrix} \end{pmatrix} \begin{cases}`.split(
    " ",
  ),
  ...[" ", " ", "\n", " guess ", "\nfind ", "\nstop when ", " on ", " to ", " in ", " rising", "\ndefine "],
];
const SAMPLES = [
  "y'' = -k*sin(y) + M(x)/(1 + x^2)",
  String.raw`\frac{d^{2}y}{dx^{2}} = \sqrt[3]{x} \cdot |y|`,
  "diff(y(x), x$2) = (x < 1 ? [1, 2; 3, 4][1, :] : delta'(x - k))",
  "d/dx (M dy/dx) = sin^2 2x, y(0) = D(y)(1) = 0",
];
const fragment = fc.constantFrom(...FRAGMENTS);
const soup = fc.array(fragment, { maxLength: 12 }).map((parts) => parts.join(""));
const mutant = fc
  .tuple(fc.constantFrom(...SAMPLES), fc.nat(60), fc.nat(4), fragment)
  .map(([text, at, removed, added]) => text.slice(0, at) + added + text.slice(at + removed));
const text = fc.oneof(soup, mutant, fc.string({ unit: "binary" }));

function expectInside({ text, start, end }) {
  expect(0 <= start && start <= end && end <= text.length).toBe(true);
}

function expectSpans(node) {
  expectInside(node.span);
  for (const child of childrenOf(node)) expectSpans(child);
}

function resultOrError(action, needsSpan = true) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof SplinodeError)) throw error;
    if (needsSpan) expectInside(error.span);
  }
}

test("any text ends in trees or a SplinodeError, with spans inside the text", () => {
  const names = { constants: "k λ", curves: "q", define: { M: "1 + x" } };
  const property = fc.property(text, (typed) => {
    for (const equation of [typed, `y' = ${typed}`]) {
      resultOrError(() => parse(equation, names).equations.flatMap(({ sides }) => sides.map(expectSpans)));
    }
    resultOrError(() => parse("y' = M", { conditions: typed, define: { M: "1" } }));
    resultOrError(() => parse("y' = M", { define: { M: typed } }));
    resultOrError(() => expectSpans(parse("y' = 1", names).expression(typed, "a guess")));
  });
  fc.assert(property, RUNS);
}, 120_000);

test("any file ends in a problem or a SplinodeError", () => {
  const property = fc.property(text, fc.uint8Array(), (typed, bytes) => {
    for (const file of [typed, `k = 1\ny' = y\n0 < x < 1\n${typed}`, `y' = y\n0 < x < 1\nM = ${typed}`]) {
      resultOrError(() => readProblem(file), false);
    }
    resultOrError(() => readProblem(bytes), false);
  });
  fc.assert(property, RUNS);
}, 120_000);
