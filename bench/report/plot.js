// Work-precision plots: time against achieved error, with a panel for each problem.
import { parse, View } from "vega";
import { compile } from "vega-lite";

/** Okabe and Ito's palette, which people with any colour vision can tell apart. */
const COLOURS = {
  Splinode: "#d55e00",
  "pure TS": "#999999",
  odex: "#0072b2",
  numeric: "#56b4e9",
  mathjs: "#cc79a7",
  SciPy: "#009e73",
  solve_bvp: "#009e73",
  Boost: "#000000",
};

const DURATION_LABEL = `datum.value < 1 ? format(datum.value * 1e3, "~g") + " µs"
  : datum.value < 1e3 ? format(datum.value, "~g") + " ms" : format(datum.value / 1e3, "~g") + " s"`;

function specification(points) {
  const distinct = (field) => [...new Set(points.map((point) => point[field]))];
  const solvers = distinct("solver");
  const decades = (values) => [Math.floor(Math.log10(Math.min(...values))), Math.ceil(Math.log10(Math.max(...values)))];
  const [first, last] = decades(points.map(({ time }) => time));
  const x = {
    field: "error",
    type: "quantitative",
    scale: { type: "log", domain: [1e-3, 1e-15], clamp: true },
    axis: {
      values: [1e-3, 1e-6, 1e-9, 1e-12, 1e-15],
      format: ".0e",
      labelOverlap: false,
      labelFlush: false,
      title: null,
    },
  };
  const y = {
    field: "time",
    type: "quantitative",
    scale: { type: "log", domain: [10 ** first, 10 ** last] },
    axis: {
      values: Array.from({ length: last - first + 1 }, (_, k) => 10 ** (first + k)),
      labelExpr: DURATION_LABEL,
      title: null,
    },
  };
  const color = {
    field: "solver",
    scale: { domain: solvers, range: solvers.map((solver) => COLOURS[solver]) },
    legend: { orient: "top", title: null, labelFontSize: 12 },
  };
  const strokeWidth = { condition: { test: "datum.solver === 'Splinode'", value: 3 }, value: 1.5 };
  return {
    title: { text: "Time of a solve against its achieved error. Lower is better.", anchor: "start", fontSize: 13 },
    data: { values: points },
    columns: 4,
    facet: { field: "problem", sort: distinct("problem"), title: null, header: { labelFontSize: 12, labelPadding: 4 } },
    spec: {
      width: 180,
      height: 150,
      mark: { type: "line", strokeCap: "round" },
      encoding: { x, y, color, strokeWidth },
    },
    resolve: { axis: { x: "independent" } },
    config: { aria: false, axis: { gridColor: "#eee", ticks: false, domain: false, labelPadding: 4 } },
  };
}

/** SVG text, from points of the form { problem, solver, error, time }. */
export async function plot(points) {
  // An exact answer has no place on a logarithmic axis.
  const shown = points.map((point) => ({ ...point, error: Math.max(point.error, 1e-16) }));
  const svg = await new View(parse(compile(specification(shown)).spec), { renderer: "none" }).toSVG();
  const lean = svg
    .replace(/ (class|role|aria-[a-z]+|pointer-events)="[^"]*"| opacity="1"/g, "")
    .replace(/<path d=""[^>]*\/>|<path d="M0,0h0v0h0Z"\/>/g, "")
    .replace(/ (d|transform)="[^"]*"/g, (attribute) => attribute.replace(/(\.\d)\d+/g, "$1"));
  return `${lean}\n`;
}
