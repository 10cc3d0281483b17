// The results that the docs show, and whether an output bears them out.

const TOKEN = /\.\.\.|[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?|[\p{L}_]+|[^\s'"`]/gu;
const NUMBER = /^[-+]?(\d*)(?:\.(\d+))?(?:e([-+]?\d+))?$/;

/**
 * Line number to the result shown for the `console.log` there: the comment at its end, or else
 * the comments under it, where they close a paragraph and so describe no further code.
 */
export function shownResults(code) {
  const results = new Map();
  const lines = code.split("\n");
  lines.forEach((line, i) => {
    const call = /console\.log\(.*\);(?: *\/\/ (.*))?$/.exec(line);
    if (!call) return;
    let end = i + 1;
    while (/^ *\/\//.test(lines[end] ?? "")) end++;
    const under = /^ *(\}.*)?$/.test(lines[end] ?? "") ? lines.slice(i + 1, end) : [];
    const shown = call[1] ?? under.map((comment) => comment.replace(/^ *\/\//, "")).join("\n");
    if (shown) results.set(i + 1, shown);
  });
  return results;
}

/** A number is right to the digits shown. A whole number below 100 is a claim to be exact, and gets six decimals. */
function agrees(shown, actual, isCutShort) {
  const [, whole, decimals = "", exponent] = (/\d/.test(shown) && NUMBER.exec(shown)) || [];
  if (whole === undefined) return shown === actual;
  const isExact = !decimals && !exponent && whole.length <= 2;
  const unit = 10 ** (isExact ? -6 : Number(exponent ?? 0) - decimals.length);
  const slack = (isCutShort ? 1 : 0.5) * unit + 2 * Number.EPSILON * Math.abs(shown);
  return Math.abs(shown - actual) <= slack;
}

/** Spaces and quotes do not count, `...` stands for anything, and a remark may follow the whole output. */
export function bearsOut(shown, output) {
  const [wanted, got] = [shown, output].map((text) => text.match(TOKEN) ?? []);
  const matchesFrom = (w, g) => {
    for (; w < wanted.length; w++, g++) {
      if (wanted[w] === "...") return [...got, ""].some((_, next) => next >= g && matchesFrom(w + 1, next));
      if (g === got.length) return g > 0 && /^[\p{L}(=:;,]/u.test(wanted[w]) && !isMoreNumbers(wanted.slice(w));
      if (!agrees(wanted[w], got[g], wanted[w + 1] === "...")) return false;
    }
    return g === got.length;
  };
  return matchesFrom(0, 0);
}

function isMoreNumbers(tokens) {
  return tokens.every((token) => token === "," || Number.isFinite(Number(token)));
}
