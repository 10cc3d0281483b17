/** Starts the engines, each at its first use. */
import { instantiateSync } from "@assemblyscript/loader";
import * as pureCore from "../../assembly/index";
import { heap as pureHeap } from "../../assembly/memory";
import { bytes } from "../../dist/core.wasm";
import { SplinodeError, show } from "../errors.js";
import { type Core, Engine } from "./engine.js";

let wasm: Engine | undefined;
let pure: Engine | undefined;
/** Why WebAssembly could not be used, once that is known. */
let refusal: { cause: unknown } | undefined;

function startWasm(): Engine | undefined {
  try {
    // The raw exports: the loader's wrappers and allocation helpers have no use where only numbers cross.
    const { exports } = instantiateSync(bytes(), {}).instance;
    const memory = exports.memory as WebAssembly.Memory;
    return new Engine("wasm", { ...exports } as unknown as Core, () => new Float64Array(memory.buffer));
  } catch (cause) {
    refusal = { cause };
    return undefined;
  }
}

export function engineFor(choice: unknown): Engine {
  if (choice === undefined || choice === "auto" || choice === "wasm") {
    if (!refusal) wasm ??= startWasm();
    if (wasm) return wasm;
    if (choice === "wasm") {
      throw new SplinodeError(
        "invalid-option",
        'WebAssembly with SIMD is missing or forbidden here. Use engine: "auto".',
        refusal,
      );
    }
  } else if (choice !== "ts") {
    throw new SplinodeError("invalid-option", `\`engine\` must be "auto", "wasm" or "ts", not ${show(choice)}.`);
  }
  pure ??= new Engine("ts", { ...pureCore }, () => pureHeap);
  return pure;
}
