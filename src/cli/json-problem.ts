/** A Problem written as JSON, with errors that point at its lines as a problem file's do. */
import type { Problem } from "../api/problem.js";
import { Origins } from "../language/file/origins.js";
import type { FileText } from "../language/file/text.js";
import type { ProblemFile } from "../language/problem-file.js";

const STRING = /"([^"\\\n]*(?:\\.[^"\\\n]*)*)"/g;

/** By how the text ends, up to the first character that is wrong. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/\d,\d$/, "Write a point in place of a decimal comma."],
  [/,\s*[}\]]$/, "Remove the comma after the last item."],
  [/\\.$/, "Write each backslash twice."],
  [/["\d}\]]\s+"$/, "A comma is missing before this."],
  [/[{,:[]\s*[-.'A-Za-z]+$/, "Names and expressions take double quotes, and numbers are finite, as in 0.5."],
];

export function readJsonProblem(file: FileText): Pick<ProblemFile, "problem" | "relocate"> {
  // The code has no comments, and straight quotes where a word processor curled them; but that breaks a valid "y”".
  const text = faultIn(file.typed) === undefined ? file.typed : file.code;
  if (faultIn(text) !== undefined) throw syntaxError(file);
  const origins = new Origins(file);
  for (const { 1: inside, index } of text.matchAll(STRING))
    origins.take([{ start: index + 1, end: index + 1 + inside.length }]);
  return { problem: JSON.parse(text) as Problem, relocate: (error) => origins.relocate(error) };
}

function faultIn(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** JSON.parse does not always say where it failed, so bisect for the longest start of the text that could go on. */
function syntaxError(file: FileText): Error {
  const text = file.code.trimEnd();
  const couldGoOn = (length: number): boolean => {
    const fault = faultIn(text.slice(0, length));
    return !fault || fault.startsWith("Unexpected end") || Number(/ at position (\d+)/.exec(fault)?.[1]) >= length;
  };
  let [start, end] = [0, text.length + 1];
  while (end - start > 1) {
    const middle = (start + end) >> 1;
    if (couldGoOn(middle)) start = middle;
    else end = middle;
  }
  const source = file.sourceAt(start);
  if (start === text.length) return source.error({ start, end: start }, "The JSON ends too soon");
  const upToFault = text.slice(Math.max(0, start - 200), end);
  const advice = ADVICE.find(([pattern]) => pattern.test(upToFault))?.[1];
  return source.error({ start, end }, "The JSON is not valid", advice);
}
