/** What the plots share: a captioned uPlot that fills its figure, its colours, and its axes. */
import uPlot from "uplot";
import { element } from "./dom.js";
import { formatNumber } from "./format.js";

const COLOURS = 6;
export const LINE_WIDTH = 1.75;
/** Pixels for the numbers of a vertical axis. The same in every plot, so that stacked ones line up. */
const AXIS_WIDTH = 52;
/** Knots are dots where they have this many pixels each, on average. Closer, they would hide the curve. */
const KNOT_ROOM = 9;

/** From the style sheet, each time that it is drawn with, so that it follows the colour scheme. */
export function colour(name: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function curveColour(index: number): () => string {
  return colour(`curve-${(index % COLOURS) + 1}`);
}

function axes(): uPlot.Axis[] {
  const axis: uPlot.Axis = {
    stroke: colour("muted"),
    font: `11px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: colour("grid"), width: 1 },
    ticks: { show: false },
    gap: 6,
    values: (_, ticks) => ticks.map((tick) => formatNumber(tick, 10)),
  };
  return [
    { ...axis, size: 24, space: 64 },
    { ...axis, size: AXIS_WIDTH, space: (_plot, _axis, _min, _max, height) => Math.max(22, height / 9) },
  ];
}

export class Chart {
  /** Names the horizontal axis. */
  readonly variable = element("span", { className: "variable" });
  readonly title = element("span", { className: "title" });
  readonly legend = element("span", { className: "legend" });
  private readonly area = element("div", { className: "area" });
  readonly node = element("figure", {}, element("figcaption", {}, this.title, this.legend), this.area, this.variable);
  private readonly observer = new ResizeObserver(() => this.fit());
  readonly plot: uPlot;

  constructor(options: Omit<uPlot.Options, "width" | "height">, data?: uPlot.AlignedData) {
    const shared = { width: 600, height: 200, legend: { show: false }, padding: [6, 14, 0, 0] as uPlot.Padding };
    this.plot = new uPlot({ ...shared, axes: axes(), ...options }, data, this.area);
    this.observer.observe(this.area);
  }

  destroy(): void {
    this.observer.disconnect();
    this.plot.destroy();
  }

  private fit(): void {
    const { plot, area } = this;
    if (!area.isConnected) return;
    plot.setSize({ width: area.clientWidth, height: area.clientHeight });
    // This finds the ranges again, which in a plane depend on its shape.
    plot.setData(plot.data);
  }
}

export function hasRoom(plot: uPlot, knots: number): boolean {
  return knots * KNOT_ROOM * uPlot.pxRatio <= plot.bbox.width;
}

/** Rings at points of the data's own scales. */
export function drawKnots(plot: uPlot, points: readonly (readonly [number, number])[], stroke: string): void {
  const { ctx, bbox } = plot;
  const radius = 2.25 * uPlot.pxRatio;
  ctx.save();
  ctx.beginPath();
  for (const [x, y] of points) {
    const [left, top] = [plot.valToPos(x, "x", true), plot.valToPos(y, "y", true)];
    if (left < bbox.left - 1 || left > bbox.left + bbox.width + 1) continue;
    ctx.moveTo(left + radius, top);
    ctx.arc(left, top, radius, 0, 2 * Math.PI);
  }
  Object.assign(ctx, { fillStyle: colour("surface")(), strokeStyle: stroke, lineWidth: 1.25 * uPlot.pxRatio });
  ctx.fill();
  ctx.stroke();
  ctx.restore();
}
