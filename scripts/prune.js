// Cuts the code of bundled libraries that Splinode never runs, and that tree shaking cannot see to be dead.
import { readFileSync } from "node:fs";

/** A cut is a pattern and its replacement. This one makes a function return `result` at once. */
const returning = (name, result) => [
  new RegExp(`^( *)((?:export )?function ${name}\\(.*\\) \\{)$[^]*?^\\1\\}$`, "m"),
  `$2 return ${result}; }`,
];
const never = (condition) => [`if (${condition})`, "if (false)"];

const CUTS = {
  // It is given one string of ASCII names and arithmetic, relational and logical operators.
  "mathjs/lib/esm/expression/parse.js": [
    returning("parseMultiple", "undefined"),
    returning("parseBlock", "parseConditional(state)"),
    returning("parseAssignment", "parseConditional(state)"),
    returning("parseBitwiseOr", "parseRelational(state)"),
    returning("parseShift", "parseAddSubtract(state)"),
    returning("parseRule2", "parseUnary(state)"),
    returning("parseNullishCoalescing", "parseSymbol(state)"),
    returning("parseAccessors", "node"),
    returning("parseString", "parseEnd(state)"),
    [/^ *parse\.isValidMathSymbol = [\s\S]*?^ *\};/m, "parse.isValidMathSymbol = () => false;"],
    never("parse.isDigitDot(c1)"),
    never("currentCharacter(state) === '#'"),
    [/ \|\| state\.token === 'in' && isConstantNode.*(?=\) \{$)/m, ""],
    [/^import _extends .*/m, "const _extends = Object.assign;"],
  ],
  // Its one caller gives it every dependency.
  "mathjs/lib/esm/utils/factory.js": [returning("assertDependencies", "undefined")],
  // The core imports nothing, and only numbers cross its boundary.
  "@assemblyscript/loader/index.js": [
    returning("preInstantiate", "{}"),
    returning("postInstantiate", "instance.exports"),
    [/^const utf16 = .*/m, ""],
    [/^Object\.hasOwn = [\s\S]*?^\};/m, ""],
  ],
};

function pruned(path, cuts) {
  let source = readFileSync(path, "utf8");
  for (const [pattern, replacement] of cuts) {
    const cut = source.replace(pattern, replacement);
    if (cut === source) throw new Error(`${path} no longer has ${pattern}.`);
    source = cut;
  }
  return source;
}

export const prune = {
  name: "prune",
  setup(bundler) {
    for (const [file, cuts] of Object.entries(CUTS)) {
      const filter = new RegExp(`${file.replaceAll("/", "[/\\\\]")}$`);
      bundler.onLoad({ filter }, ({ path }) => ({ contents: pruned(path, cuts) }));
    }
  },
};
