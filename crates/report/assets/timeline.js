// Charts over time. They zoom together, and average a long stretch so that it stays readable.

const MOST_STEPS = 400;
const SPANS_HOURS = [0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168, 336, 720, 1440, 2160, 4320, 8760];
/** Round spans of time that are a whole number of periods, then spans that suit any step. */
const SPANS = [...new Set([1, ...SPANS_HOURS.map((hours) => Math.round(hours / data.stepHours)), 1e5, 1e6])]
  .filter((periods) => periods >= 1)
  .sort((a, b) => a - b);

function periodsPerStep([from, to]) {
  return SPANS.find((span) => (to - from) / span <= MOST_STEPS);
}

/** The periods at which the steps of a stretch begin, then its end. */
function stepEdges([from, to]) {
  const edges = [from];
  const span = periodsPerStep([from, to]);
  while (edges.at(-1) < to) edges.push(Math.min(to, (Math.floor(edges.at(-1) / span) + 1) * span));
  return edges;
}

/** A curve's value in each step: its mean, or its extreme for the edge of a band. */
function stepValues(curve, edges) {
  return edges.slice(1).map((end, i) => {
    const own = curve.values.subarray(edges[i], end).filter((value) => !Number.isNaN(value));
    if (!own.length) return null;
    if (curve.style === "low") return extent(own)[0];
    if (curve.style === "high") return extent(own)[1];
    return own.reduce((sum, value) => sum + value) / own.length;
  });
}

/** The outlines to draw, outermost first. A stacked curve has one above zero and one below. */
function outlines(curves) {
  const stacked = curves.filter((curve) => curve.style === "stack");
  const side = (clip) => {
    const total = new Float64Array(data.periods);
    const layers = stacked.filter((curve) => curve.values.some((value) => clip(value, 0)));
    const outline = (curve) => {
      curve.values.forEach((value, t) => (total[t] += clip(value, 0) || 0));
      return { ...curve, values: total.slice() };
    };
    return layers.map(outline).reverse();
  };
  return [...side(Math.max), ...side(Math.min), ...curves.filter((curve) => curve.style !== "stack")];
}

function strokeOf({ style, colour }) {
  const paths = uPlot.paths.stepped({ align: 1 });
  const look = {
    stack: { fill: colour, width: 0 },
    line: { stroke: colour, width: 1.6 },
    dashed: { stroke: colour, width: 1.2, dash: [5, 4] },
  }[style] ?? { stroke: `${colour}55`, width: 0.6 };
  return { paths, points: { show: false }, ...look };
}

const MONTH_STARTS = [...data.stamps.keys()].filter((period) => {
  const [before, stamp] = [data.stamps[period - 1] ?? "", data.stamps[period]];
  return /^\d{4}-\d\d-01/.test(stamp) && !before.startsWith(stamp.slice(0, 10));
});

/** Ticks at multiples of a span, or at the starts of months where the span is as long. */
function timeTicks(_chart, _axis, from, to, span) {
  const months = Math.floor((span * data.stepHours) / 720);
  const starts = MONTH_STARTS.filter((period, i) => i % months === 0 && period >= from && period <= to);
  if (starts.length) return starts;
  const first = Math.ceil(from / span);
  const ticks = Array.from({ length: Math.floor(to / span) - first + 1 }, (_, i) => (first + i) * span);
  return span * data.stepHours >= 24 ? ticks.map(atFirstHour) : ticks;
}

/** Keeps a day's tick at the first period's time of day when the clocks have changed. */
function atFirstHour(period) {
  const [clock, hour] = [(t) => data.stamps[t]?.slice(11, 16), Math.round(1 / data.stepHours)];
  return [period, period + hour, period - hour].find((t) => clock(t) === clock(0)) ?? period;
}

/** The UTC offsets of the stamps, in the order in which they come. */
const OFFSETS = [...new Set(data.stamps.flatMap((stamp) => stamp.match(/:\d\d([+-]\d\d:\d\d)$/)?.[1] ?? []))];

function timeAxis() {
  const stamped = data.stamps.length > 0;
  const label = (period, span) => {
    if (!stamped) return tickText(period * data.stepHours);
    const stamp = data.stamps[period] ?? "";
    const [, day, clock] = stamp.match(/^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)/) ?? [];
    if (!day) return stamp.slice(0, 16);
    return span * data.stepHours >= 24 ? day : `${day.slice(5)} ${clock}`;
  };
  const values = (_, ticks, _axis, _space, span) => ticks.map((period) => label(period, span));
  const title = OFFSETS.length ? `local time, UTC${OFFSETS.slice(0, 2).join(" and ")}` : "time";
  return axis(stamped ? title : "hours from the start", {
    incrs: SPANS,
    splits: timeTicks,
    space: stamped ? 74 : 44,
    values,
  });
}

/** A value range with some air, which does not blow rounding noise up into a signal. */
function valueRange(low, high, fromZero) {
  if (low === null) return [0, 1];
  if (fromZero) [low, high] = [Math.min(low, 0), Math.max(high, 0)];
  const air = Math.max(0.06 * (high - low), 0.005 * Math.abs(high)) || 1;
  return [fromZero && low > -0.002 * high ? 0 : low - air, high + air];
}

function zoomToSelection(chart) {
  const { left, width } = chart.select;
  if (width < 6) return;
  const [from, to] = [left, left + width].map((x) => chart.posToVal(x, "x"));
  chart.setSelect({ width: 0, height: 0 }, false);
  zoom.set([Math.max(0, Math.floor(from)), Math.min(data.periods, Math.ceil(to))]);
}

function periodAt(chart, left) {
  return Math.max(zoom.value[0], Math.min(Math.floor(chart.posToVal(left, "x")), zoom.value[1] - 1));
}

/** A chart in which a drag zooms all of them, and a click shows that period on the maps. */
function addTimeChart(parent, options, values, describe) {
  const cursor = {
    x: true,
    drag: { x: true, setScale: false },
    bind: { dblclick: () => () => zoom.set([0, data.periods]) },
  };
  const hooks = { ...options.hooks, setSelect: [zoomToSelection] };
  const chart = addChart(parent, { ...options, cursor, hooks }, values, describe);
  chart.over.addEventListener("click", (event) => showPeriod(periodAt(chart, event.offsetX)));
  return chart;
}

/** Draws curves of { name, style, colour, values }, and returns a function that takes them away. */
function addTimeline(parent, unit, curves, height = 250) {
  const drawn = outlines(curves);
  const edgeOf = (style) => 1 + drawn.findIndex((curve) => curve.style === style);
  const fromZero = curves.some((curve) => curve.style === "stack");
  const options = {
    height,
    series: [{}, ...drawn.map(strokeOf)],
    bands: edgeOf("high") ? [{ series: [edgeOf("high"), edgeOf("low")], fill: `${PALETTE[0]}2e` }] : [],
    scales: { x: { time: false }, y: { range: (_, low, high) => valueRange(low, high, fromZero) } },
    axes: [timeAxis(), valueAxis(unit)],
  };
  const describe = (chart, left) => {
    const edges = chart.data[0];
    const step = Math.max(
      0,
      edges.findLastIndex((edge) => edge <= periodAt(chart, left)),
    );
    const [from, to] = edges.slice(step, step + 2);
    const title = periodName(from) + (to - from > 1 ? ` and the next ${to - from - 1}` : "");
    return [title, curves.map((curve) => ({ ...curve, unit, value: stepValues(curve, [from, to])[0] }))];
  };
  const chart = addTimeChart(parent, options, [[], ...drawn.map(() => [])], describe);
  const key = legend(curves);
  const averaged = element("em");
  key.append(averaged);
  parent.append(key);
  const redraw = (stretch) => {
    const [edges, span] = [stepEdges(stretch), periodsPerStep(stretch)];
    const closed = (values) => [...values, values.at(-1)];
    chart.setData([edges, ...drawn.map((curve) => closed(stepValues(curve, edges)))]);
    averaged.textContent = span > 1 ? `means over ${formatNumber(span * data.stepHours)} h` : "";
  };
  zoom.watch(redraw);
  return () => {
    zoom.watchers.delete(redraw);
    chart.destroy();
  };
}

function addTimelineCard({ section, title, unit, curves }) {
  const coloured = curves.map((curve) => {
    const neutral = curve.style === "stack" ? NEUTRAL : INK;
    const colour = curve.colour === null ? neutral : paletteColour(curve.colour);
    return { ...curve, colour, values: series(curve.values) };
  });
  const isLong = data.periods > 100;
  const card = addCard(section, title, isLong && !["operation", "water"].includes(section) ? "wide" : "");
  return () => addTimeline(card, unit, coloured, section === "schedules" ? 270 : 210);
}
