// What runs when: a row for each unit that is switched or has outages, on the time axis of the other charts.

const ROW_HEIGHT = 24;
const STATUS_NAMES = { 1: "on", 0: "off", "-1": "out" };

/** Diagonal stripes, which mark an outage in print and without colour too. */
function stripes(context) {
  const size = Math.round(6 * uPlot.pxRatio);
  const tile = element("canvas", { width: size, height: size });
  const pen = Object.assign(tile.getContext("2d"), { strokeStyle: INK, lineWidth: uPlot.pxRatio });
  pen.moveTo(0, size);
  pen.lineTo(size, 0);
  pen.stroke();
  return context.createPattern(tile, "repeat");
}

/** A bar is as high as the unit's output, as a share of its greatest, over a pale one for being on. */
function drawRosterRow(chart, row, place, outage) {
  const { ctx } = chart;
  const [top, bottom] = [place + 0.12, place + 0.88].map((y) => chart.valToPos(y, "y", true));
  const edges = chart.data[0];
  const bar = (step, share, fillStyle) => {
    const [left, right] = [step, step + 1].map((i) => Math.round(chart.valToPos(edges[i], "x", true)));
    Object.assign(ctx, { fillStyle }).fillRect(left, bottom, right - left, (top - bottom) * share);
  };
  const means = (values) => stepValues({ values }, edges);
  const [on, out, output] = [row.on, row.out, row.output.map(Math.abs)].map(means);
  on.forEach((share, step) => {
    bar(step, 1, GRIDLINE);
    bar(step, share, `${row.colour}55`);
    bar(step, output[step] / row.greatest, row.colour);
    bar(step, out[step], outage);
  });
}

function rosterRow({ name, colour, status, output }) {
  const row = { name, colour: paletteColour(colour), status: series(status), output: series(output) };
  const [on, out] = [1, -1].map((wanted) => row.status.map((own) => own === wanted));
  return { ...row, on, out, greatest: extent(row.output.map(Math.abs))[1] || 1 };
}

function addRosterCard(roster) {
  const rows = roster.map(rosterRow);
  const draw = (chart) => {
    chart.ctx.save();
    const outage = stripes(chart.ctx);
    rows.forEach((row, place) => drawRosterRow(chart, row, place, outage));
    chart.ctx.restore();
  };
  const names = valueAxis(undefined, {
    stroke: INK,
    grid: { show: false },
    splits: () => rows.map((_, place) => place + 0.5),
    values: () => rows.map(({ name }) => (name.length > 18 ? `${name.slice(0, 17)}…` : name)),
  });
  const options = {
    height: 58 + ROW_HEIGHT * rows.length,
    series: [{}, { paths: () => null, points: { show: false } }],
    scales: { x: { time: false }, y: { range: [0, rows.length], dir: -1 } },
    axes: [timeAxis(), names],
    hooks: { draw: [draw] },
  };
  const describe = (chart, left, top) => {
    const [period, row] = [periodAt(chart, left), rows[Math.floor(chart.posToVal(top, "y"))]];
    if (!row) return null;
    const state = { name: row.name, colour: row.colour, value: STATUS_NAMES[row.status[period]] };
    return [periodName(period), [state, { name: "output", value: row.output[period], unit: "MW" }]];
  };
  const card = addCard("running", "What runs when", "wide");
  card.parentNode.prepend(card);
  return () => {
    const chart = addTimeChart(card, options, [[], []], describe);
    const key = [
      { name: "on; dark up to its output", colour: MUTED },
      { name: "off", colour: GRIDLINE },
      { name: "out", colour: INK, style: "striped" },
    ];
    card.append(legend(key));
    zoom.watch((stretch) => chart.setData([stepEdges(stretch), stepEdges(stretch).fill(0)]));
  };
}
