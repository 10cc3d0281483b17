/** One quantity against the variable. */
import uPlot from "uplot";
import type { Panel, Picture } from "../messages.js";
import { Chart, colour, curveColour, drawKnots, hasRoom, LINE_WIDTH } from "./chart.js";
import { element } from "./dom.js";
import { formatNumber, typeset } from "./format.js";
import { Ruler } from "./ruler.js";

export class Graph {
  readonly chart: Chart;
  private ruler = new Ruler([]);

  /** Its curves take the colours from `firstColour` on. */
  constructor(
    private picture: Picture,
    private panel: Panel,
    private readonly firstColour: number,
  ) {
    const series = panel.curves.map((_, k): uPlot.Series => {
      const stroke = curveColour(firstColour + k);
      const fill = panel.curves.length === 1 ? () => `${stroke()}1a` : undefined;
      return { stroke, fill, width: LINE_WIDTH, pxAlign: false, points: { show: false } };
    });
    this.chart = new Chart({
      series: [{}, ...series],
      scales: { x: { time: false }, y: { range: () => this.ruler.range } },
      cursor: { y: false, sync: { key: "variable" } },
      hooks: { draw: [(plot) => this.markKnots(plot)], setCursor: [({ cursor }) => this.label(cursor.idx)] },
    });
  }

  /** The panel has as many curves as the first one had. */
  draw(picture: Picture, panel: Panel): void {
    const columns = panel.curves.map(({ y }) => y);
    Object.assign(this, { picture, panel, ruler: new Ruler(columns) });
    const across = new Ruler([picture.x]);
    const variable = across.describe(picture.variable);
    const title =
      this.ruler.describe(typeset(panel.of)) + (variable === picture.variable ? "" : ` against ${variable}`);
    this.chart.title.textContent = panel.note ? `${title}: ${panel.note}` : title;
    this.chart.variable.textContent = picture.variable;
    this.chart.plot.setData([picture.x.map((x) => across.drawn(x)), ...columns.map((y) => this.ruler.column(y))]);
    this.label(undefined);
  }

  /** The legend, with the values under the cursor if there is one. */
  private label(index: number | null | undefined): void {
    const { picture, panel } = this;
    const at = index != null && index < picture.x.length ? index : undefined;
    const keys = panel.curves.map(({ label, y }, k) => {
      const value = at === undefined ? "" : ` = ${formatNumber(y[at], panel.curves.length > 2 ? 3 : 6)}`;
      // The title names the quantity already, and without it the keys of four modes fit a phone.
      const key = element("span", { className: "key" }, typeset(label.replace(`${panel.of}, `, "")) + value);
      key.style.setProperty("--key", curveColour(this.firstColour + k)());
      return key;
    });
    if (at === undefined) this.chart.legend.replaceChildren(...(keys.length > 1 ? keys : []));
    else
      this.chart.legend.replaceChildren(
        element("span", {}, `${picture.variable} = ${formatNumber(picture.x[at], 4)}`),
        ...keys,
      );
  }

  /** A tick on the axis for each knot, and a ring on each curve where there is room. */
  private markKnots(plot: uPlot): void {
    const { knots } = this.picture;
    const [x, ...columns] = plot.data;
    const { ctx, bbox } = plot;
    const { min = 0, max = 0 } = plot.scales.x;
    const visible = knots.filter((index) => x[index] >= min && x[index] <= max);
    ctx.save();
    ctx.fillStyle = colour("muted")();
    const [width, height] = [uPlot.pxRatio, 4 * uPlot.pxRatio];
    for (const index of visible)
      ctx.fillRect(Math.round(plot.valToPos(x[index], "x", true)), bbox.top + bbox.height - height, width, height);
    ctx.restore();
    if (!hasRoom(plot, visible.length * Math.sqrt(this.panel.curves.length))) return;
    columns.forEach((column, k) => {
      const points = visible.map((index) => [x[index], column[index] ?? Number.NaN] as const);
      drawKnots(plot, points, curveColour(this.firstColour + k)());
    });
  }
}
