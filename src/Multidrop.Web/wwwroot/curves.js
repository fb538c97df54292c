// The charts: one for each unit, all on one time axis. The line is the mean, and the band reaches from the least to the greatest.

/** @typedef {typeof import("./vendor/uPlot.esm.js").default} Plotter */
/** @typedef {InstanceType<Plotter>} Plot */

/** history.css has the same, for the tags' marks. */
export const colours = ["#5fb3a1", "#7aa7e8", "#d9a5e0", "#c9d16b", "#e89f6b", "#6fd0e0", "#b9b0a3", "#f08fb0"];

/** The lanes below the charts are inset by as much. */
const axisWidth = 64;
const rightMargin = 28;
const shades = { outage: "#ec7f7926", alarm: "#dcae5b22", gap: "#8794a41a" };
const look = {
  stroke: "#8794a4", font: "11px system-ui, sans-serif", grid: { stroke: "#262e38", width: 1 }, ticks: { show: false },
};

/** For each least step between two marks: its label, and what is added when the year, month or day changes. */
const timeLabels = [
  [86400, "{MMM} {D}", "\n{YYYY}", null, null, null, null, null, 1],
  [60, "{HH}:{mm}", "\n{MMM} {D}", null, "\n{MMM} {D}", null, null, null, 1],
  [1, "{HH}:{mm}:{ss}", "\n{MMM} {D}", null, "\n{MMM} {D}", null, null, null, 1],
  [0.001, ":{ss}.{fff}", "\n{MMM} {D} {HH}:{mm}", null, "\n{MMM} {D} {HH}:{mm}", null, "\n{HH}:{mm}", null, 1],
];

/** @type {Plot[]} */
let plots = [];
let layout = "";
/** @type {Recollection} */
let shown;

/** @type {(plot: Plot, curves: Curve[]) => void} */
function shade(plot, curves) {
  const { ctx, bbox } = plot;
  const concerns = (/** @type {SpellLane} */ lane) => lane.kind === "gap"
    || curves.some(({ path }) => path.startsWith(`${lane.name}/`) || lane.name.startsWith(`${path} `));
  const place = (/** @type {number} */ time) =>
    Math.min(bbox.left + bbox.width, Math.max(bbox.left, plot.valToPos(time / 1000, "x", true)));
  ctx.save();
  for (const lane of shown.lanes.filter(concerns)) {
    ctx.fillStyle = shades[lane.kind];
    for (const { from, to } of lane.spells)
      ctx.fillRect(place(from), bbox.top, Math.max(1, place(to) - place(from)), bbox.height);
  }
  ctx.restore();
}

/** @type {(value: number, step: number) => string} */
const axisLabel = (value, step) => Math.abs(value) >= 1e7
  ? value.toExponential(2)
  : value.toFixed(Math.min(6, (String(Number(step.toPrecision(3))).split(".")[1] ?? "").length));

/** @type {(plot: Plot, least: number | null, greatest: number | null) => [number, number]} */
function valueRange(_plot, least, greatest) {
  if (least == null || greatest == null) return [0, 1];

  // Marks that a float cannot tell apart would never end.
  const margin = Math.max((greatest - least) / 10 || 1, Math.abs(greatest) * 1e-9);
  return [least - margin, greatest + margin];
}

/** @type {(curves: Curve[], width: number, actions: ChartActions) => ConstructorParameters<Plotter>[0]} */
const optionsOf = (curves, width, actions) => ({
  width,
  height: 170,
  padding: [20, rightMargin, 0, 0],
  legend: { show: false },
  cursor: {
    y: false, sync: { key: "history" }, points: { show: false }, drag: { setScale: false, dist: 8 },
    bind: { dblclick: () => null },
  },
  scales: { x: { range: () => [shown.period.from / 1000, shown.period.to / 1000] }, y: { range: valueRange } },
  axes: [
    { ...look, size: 40, gap: 5, space: 70, values: timeLabels },
    {
      ...look, size: axisWidth, gap: 4, space: 28,
      values: (_plot, marks, _axis, _space, step) => marks.map(mark => axisLabel(mark, step)),
    },
  ],
  series: [{}, ...curves.flatMap(curve => {
    const stroke = colours[shown.curves.indexOf(curve)];
    const edge = { stroke, width: 0, points: { show: false } };
    return [edge, { ...edge }, { stroke, width: 1.5, points: { show: false, size: 3, fill: stroke, filter: loneValues } }];
  })],
  bands: curves.map((curve, at) => ({ series: [3 * at + 1, 3 * at + 2], fill: `${colours[shown.curves.indexOf(curve)]}55` })),
  hooks: {
    drawClear: [plot => shade(plot, curves)],
    setCursor: [plot => actions.point(plot.cursor.idx ?? null)],
    setSelect: [plot => {
      const { left, width: chosen } = plot.select;
      if (chosen > 0) actions.zoom({ from: 1000 * plot.posToVal(left, "x"), to: 1000 * plot.posToVal(left + chosen, "x") });
      plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    }],
  },
});

/**
 * A value with a gap on both sides has no line, and gets a dot.
 * @type {(plot: Plot, series: number) => number[]}
 */
function loneValues(plot, series) {
  const values = [...plot.data[series]];
  return values.flatMap((value, at) => value != null && values[at - 1] == null && values[at + 1] == null ? [at] : []);
}

/** @type {(root: HTMLElement, recollection: Recollection, actions: ChartActions) => Promise<void>} */
export async function drawCurves(root, recollection, actions) {
  const { default: Plotter } = await import("./vendor/uPlot.esm.js");
  shown = recollection;

  // Numbers without a unit need not be alike, so each has a chart of its own.
  const keyOf = (/** @type {Curve} */ curve) => curve.unit || curve.path;
  const groups = [...new Set(shown.curves.map(keyOf))].map(key => shown.curves.filter(curve => keyOf(curve) === key));
  const wanted = JSON.stringify([root.clientWidth, shown.curves.map(curve => [curve.path, curve.unit])]);
  if (wanted !== layout) {
    for (const plot of plots) plot.destroy();
    plots = groups.map(curves => new Plotter(optionsOf(curves, root.clientWidth, actions), [[]], root));
    layout = wanted;
  }
  for (const [at, curves] of groups.entries()) {
    plots[at].root.dataset.title = curves[0].unit || curves[0].path;
    plots[at].root.setAttribute("role", "img");
    plots[at].root.setAttribute("aria-label", `The course of ${curves.map(curve => curve.path).join(", ")}`);
    plots[at].setData([shown.times.map(time => time / 1000), ...curves.flatMap(curve => [curve.max, curve.min, curve.mean])]);
  }
}
