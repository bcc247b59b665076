// What all charts share: axes, legend, size and hover.

function axis(label, more = {}) {
  return {
    label,
    stroke: MUTED,
    font: `12px ${FONT}`,
    labelFont: `12px ${FONT}`,
    labelSize: 18,
    size: 28,
    gap: 4,
    grid: { stroke: GRIDLINE, width: 1 },
    ticks: { show: false },
    values: (_, ticks) => ticks.map(tickText),
    ...more,
  };
}

function tickText(value) {
  return value === null ? "" : (value + 0).toLocaleString("en", { maximumSignificantDigits: 11 });
}

/** A vertical axis as wide as its longest label. */
function valueAxis(label, more = {}) {
  const size = (_, labels) => 12 + 7 * Math.max(4, ...(labels ?? []).map((text) => text?.length ?? 0));
  return axis(label, { size, ...more });
}

function legend(entries) {
  const entry = ({ name, colour, style }) => element("span", {}, swatch(colour, style), name);
  return element("div", { className: "legend" }, ...entries.map(entry));
}

/**
 * Draws a uPlot chart as wide as its parent. `describe(chart, left, top)` gives the title and rows
 * of the tooltip for a place in the plotting area, or nothing.
 */
function addChart(parent, options, values, describe) {
  const box = element("div", { className: "chart", role: "img", ariaLabel: parent.firstChild.textContent });
  parent.append(box);
  const cursor = { x: false, y: false, points: { show: false }, drag: { x: false }, ...options.cursor };
  const fixed = { width: box.clientWidth || 500, cursor, legend: { show: false } };
  const chart = new uPlot(
    { height: 250, padding: [10, data.stamps.length ? 34 : 22, 0, 0], ...options, ...fixed },
    values,
    box,
  );
  watchWidth(box, (width) => chart.setSize({ width, height: chart.height }));
  chart.over.addEventListener("mousemove", (event) => {
    const area = chart.over.getBoundingClientRect();
    const found = describe(chart, event.clientX - area.left, event.clientY - area.top);
    if (found) showTooltip(event.clientX, event.clientY, ...found);
    else hideTooltip();
  });
  chart.over.addEventListener("mouseleave", hideTooltip);
  return chart;
}
