// Finds the property names that are safe to shorten. It errs on the side of keeping a name.
import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";

const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);

/** Any property name in these is seen from outside: by users, in saved files, by the core, or by a host or a library. */
const outsideFiles = () => [
  ...filesIn("dist/types", /\.ts$/),
  ...filesIn("src/saved", /^(format|operations|spline|envelope)\.ts$/),
  "assembly/index.ts",
  "src/engine/pure-core.ts",
  ...filesIn("node_modules/typescript/lib", /^lib\.(dom|es\w+)\b.*\.d\.ts$/),
  ...filesIn("node_modules/@types/node", /\.d\.ts$/),
  "node_modules/comlink/dist/esm/comlink.mjs",
  "node_modules/mathjs/lib/esm/expression/parse.js",
];

const COMMENTS = /\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm;
const wordsOf = (text) => text.match(/[\w$]+/g) ?? [];

/** Whether a key may be looked up by text, or shown: it is in a table at the top of its file, or in the command line. */
function isData(key, path) {
  const within = ts.findAncestor(key, (node) => ts.isFunctionLike(node) || ts.isClassLike(node));
  return !within || /\bcli\b/.test(path);
}

/** The members of the source's own classes and types whose names are never needed at run time. */
export function internalNames() {
  const members = new Set();
  const kept = new Set(outsideFiles().flatMap((path) => wordsOf(readFileSync(path, "utf8").replace(COMMENTS, ""))));
  for (const path of filesIn("src", /\.ts$/)) {
    const visit = (node) => {
      const name = node.name && ts.isIdentifier(node.name) ? node.name.text : undefined;
      if (ts.isClassElement(node) || ts.isTypeElement(node) || ts.isParameterPropertyDeclaration(node, node.parent))
        members.add(name);
      else if (ts.isObjectLiteralElement(node) && isData(node.parent, path)) kept.add(name);
      else if (ts.isStringLiteralLike(node) && !ts.isLiteralTypeNode(node.parent)) kept.add(node.text);
      ts.forEachChild(node, visit);
    };
    const text = readFileSync(path, "utf8");
    for (const [, group] of text.matchAll(/\(\?<(\w+)>/g)) kept.add(group);
    ts.forEachChild(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true), visit);
  }
  return [...members].filter((name) => name && !kept.has(name));
}
