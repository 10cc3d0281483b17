/** One curve against another: an orbit, or a phase portrait. */
import type uPlot from "uplot";
import type { Curve } from "../messages.js";
import { Chart, curveColour, drawKnots, hasRoom, LINE_WIDTH } from "./chart.js";
import { typeset } from "./format.js";
import { Ruler } from "./ruler.js";

/** uPlot's types know only its first mode, where all series share their x. */
const asData = (columns: (number | null)[][]): uPlot.AlignedData => [null, columns] as unknown as uPlot.AlignedData;

export class Plane {
  private rulers = [new Ruler([]), new Ruler([])];
  private columns: (number | null)[][] = [[], []];
  private knots: readonly number[] = [];
  /** Two entries of one quantity have the same units, so that a circle should look like one. */
  private isGeometric = false;
  readonly chart = new Chart(
    {
      mode: 2,
      series: [
        {},
        {
          facets: [{ scale: "x" }, { scale: "y" }],
          stroke: curveColour(0),
          width: LINE_WIDTH * 0.8,
          paths: (plot) => ({ stroke: this.path(plot) }),
        },
      ],
      scales: { x: { time: false, range: (plot) => this.range(plot, 0) }, y: { range: (plot) => this.range(plot, 1) } },
      cursor: { show: false },
      hooks: { draw: [(plot) => this.markKnots(plot)] },
    },
    asData([[], []]),
  );

  constructor() {
    this.chart.node.classList.add("plane");
  }

  draw(curves: readonly Curve[], knots: readonly number[], isGeometric: boolean): void {
    const values = curves.map(({ y }) => y);
    this.rulers = values.map((y) => new Ruler([y]));
    this.isGeometric = isGeometric && this.rulers[0].describe("") === this.rulers[1].describe("");
    this.columns = values.map((y, axis) => this.rulers[axis].column(y));
    this.knots = knots;
    const [across, up] = curves.map(({ label }, axis) => this.rulers[axis].describe(typeset(label)));
    this.chart.title.textContent = `${up} against ${across}`;
    this.chart.plot.setData(asData(this.columns));
  }

  private range({ bbox }: uPlot, axis: number): [number, number] {
    const [low, high] = this.rulers[axis].range;
    const pixels = [bbox.width, bbox.height];
    if (!this.isGeometric || !(bbox.width > 0 && bbox.height > 0)) return [low, high];
    const perPixel = Math.max(...this.rulers.map(({ range }, k) => (range[1] - range[0]) / pixels[k]));
    return [(low + high - perPixel * pixels[axis]) / 2, (low + high + perPixel * pixels[axis]) / 2];
  }

  private point(index: number): readonly [number, number] {
    return [this.columns[0][index] ?? Number.NaN, this.columns[1][index] ?? Number.NaN];
  }

  private path(plot: uPlot): Path2D {
    const path = new Path2D();
    for (let index = 0; index < this.columns[0].length; index++) {
      const [x, y] = this.point(index);
      path.lineTo(plot.valToPos(x, "x", true), plot.valToPos(y, "y", true));
    }
    return path;
  }

  private markKnots(plot: uPlot): void {
    // A closed curve is several times as long as the plot is wide.
    if (!hasRoom(plot, this.knots.length / 4)) return;
    const points = this.knots.map((index) => this.point(index));
    drawKnots(plot, points, curveColour(0)());
  }
}
