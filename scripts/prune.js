// Cuts branches of bundled libraries that Splinode never takes, and that tree shaking cannot see to be dead.
import { readFileSync } from "node:fs";

/** For each file, functions and what they are to return instead. */
const SHORTCUTS = {
  // It is given names and arithmetic, relational and logical operators: no literals, brackets, statements or units.
  "mathjs/lib/esm/expression/parse.js": {
    parseBlock: "parseConditional(state)",
    parseAssignment: "parseConditional(state)",
    parseBitwiseOr: "parseRelational(state)",
    parseShift: "parseAddSubtract(state)",
    parseRule2: "parseUnary(state)",
    parseNullishCoalescing: "parseSymbol(state)",
    parseAccessors: "node",
    parseString: "parseEnd(state)",
  },
  // The core imports nothing, and only numbers cross its boundary.
  "@assemblyscript/loader/index.js": { preInstantiate: "{}", postInstantiate: "instance.exports" },
};

function pruned(path, shortcuts) {
  return Object.entries(shortcuts).reduce(
    (source, [name, result]) => {
      const definition = new RegExp(`^( *)(function ${name}\\(.*\\) \\{)$[^]*?^\\1\\}$`, "m");
      if (!definition.test(source)) throw new Error(`${path} no longer has the function ${name}.`);
      return source.replace(definition, `$2 return ${result}; }`);
    },
    readFileSync(path, "utf8"),
  );
}

export const prune = {
  name: "prune",
  setup(bundler) {
    for (const [file, shortcuts] of Object.entries(SHORTCUTS)) {
      const filter = new RegExp(`${file.replaceAll("/", "[/\\\\]")}$`);
      bundler.onLoad({ filter }, ({ path }) => ({ contents: pruned(path, shortcuts) }));
    }
  },
};
