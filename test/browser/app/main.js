// A user's page. Each task loads only the entries of the package that it uses.
globalThis.violations = [];
addEventListener("securitypolicyviolation", ({ blockedURI }) => violations.push(blockedURI));

globalThis.tasks = {
  page: async () => (await import("./solves.js")).solveAll(),
  worker: () =>
    new Promise((resolve, reject) => {
      const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = ({ message }) => reject(new Error(message));
    }),
  runtime: async (saved) => (await import("./saved.js")).solveSaved(saved),
  fallback: async (saved) => (await import("./fallback.js")).solveSaved(saved),
  sweep: async () => (await import("./sweeps.js")).sweepDecay(),
  abort: async () => (await import("./sweeps.js")).abortSweep(),
};
