import { eigenvalues, multiply, readProblem, SplinodeError, solve } from "splinode";

const DECAY = { equations: "y' = -y", conditions: "y(0) = 1", interval: [0, 1] };

function codeOf(action) {
  try {
    action();
  } catch (error) {
    return error instanceof SplinodeError ? error.code : String(error);
  }
}

/** Emitted code is at work once it is in the core's table of functions. */
function emitsCode(action) {
  if (!globalThis.WebAssembly) return [action(), false];
  const { set } = WebAssembly.Table.prototype;
  let emitted = false;
  WebAssembly.Table.prototype.set = function (...args) {
    emitted = true;
    return set.apply(this, args);
  };
  try {
    return [action(), emitted];
  } finally {
    WebAssembly.Table.prototype.set = set;
  }
}

export function solveAll() {
  const beam = solve(readProblem("y'''' = 24\ny(0) = y'(0) = 0\ny''(1) = y'''(1) = 0\n0 <= x <= 1"));
  const [orbit, emitted] = emitsCode(() =>
    solve(
      {
        equations: ["u'' = -u/(u^2 + v^2)^1.5", "v'' = -v/(u^2 + v^2)^1.5"],
        conditions: "u(0) = 0.5, u'(0) = 0, v(0) = 0, v'(0) = sqrt(3)",
        interval: [0, "601*pi"],
      },
      { tolerance: 1e-14 },
    ),
  );
  const [string] = eigenvalues({ equations: "-y'' = λy", conditions: "y(0) = y(1) = 0", interval: [0, 1] });
  return {
    engine: beam.stats.engine,
    emitted,
    tip: beam.at(1),
    aphelion: orbit.at(orbit.end, "u"),
    eigenvalue: string.value,
    phase: solve({ ...DECAY, equations: "y' = i*y" }).at(1),
    product: multiply([[1, 2]], [[3], [4]]),
    misspelt: codeOf(() => solve({ ...DECAY, equations: "y' = -k*y" })),
    forced: codeOf(() => solve(DECAY, { engine: "wasm" })),
  };
}
