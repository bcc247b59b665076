// Charts that are not over time: CHP regions, errors per pipe, delays, and convergence.

function addRegionCard(region) {
  const [power, heat, colour] = [series(region.power), series(region.heat), paletteColour(region.colour)];
  const span = (values, side) => {
    const [low, high] = extent([0, ...values, ...region.corners.map((corner) => corner[side])]);
    const air = 0.06 * (high - low) || 1;
    return [low - air, high + air];
  };
  const [across, up] = [span(heat, 1), span(power, 0)];
  const place = (chart, p, h, onCanvas) => [
    chart.valToPos(h, "x", onCanvas),
    chart.valToPos(p, "y", onCanvas),
  ];
  const draw = (chart) => {
    const { ctx } = chart;
    const outline = new Path2D();
    region.corners.forEach(([p, h]) => outline.lineTo(...place(chart, p, h, true)));
    outline.closePath();
    ctx.save();
    Object.assign(ctx, { fillStyle: `${NEUTRAL}44`, strokeStyle: MUTED, lineWidth: 1.2 * uPlot.pxRatio });
    ctx.fill(outline);
    ctx.stroke(outline);
    const [from, to] = zoom.value;
    Object.assign(ctx, { fillStyle: colour, globalAlpha: to - from > 500 ? 0.2 : 0.7 });
    for (let t = from; t < to; t++) {
      if (Number.isNaN(power[t])) continue;
      ctx.beginPath();
      ctx.arc(
        ...place(chart, power[t], heat[t], true),
        (to - from > 500 ? 2.5 : 4) * uPlot.pxRatio,
        0,
        2 * Math.PI,
      );
      ctx.fill();
    }
    ctx.restore();
  };
  const describe = (chart, left, top) => {
    let [nearest, least] = [null, 20];
    for (let t = zoom.value[0]; t < zoom.value[1]; t++) {
      const [x, y] = place(chart, power[t], heat[t], false);
      const distance = Math.hypot(x - left, y - top);
      if (distance < least) [nearest, least] = [t, distance];
    }
    const row = (name, values) => ({ name, value: values[nearest], unit: "MW" });
    return nearest === null ? null : [periodName(nearest), [row("power", power), row("heat", heat)]];
  };
  const options = {
    height: 230,
    series: [{}, { paths: () => null, points: { show: false } }],
    scales: { x: { time: false, range: across }, y: { range: up } },
    axes: [axis("heat, MW"), valueAxis("power, MW")],
    hooks: { draw: [draw] },
  };
  const card = addCard("regions", region.title);
  return () => {
    const chart = addChart(card, options, [across, up], describe);
    card.append(
      legend([
        { name: "operating region", colour: NEUTRAL },
        { name: "one period", colour, style: "dot" },
      ]),
    );
    zoom.watch(() => chart.redraw(false));
  };
}

function addPlotCard(plot) {
  const count = plot.labels.length;
  const curves = plot.series.map((marks) => ({
    name: marks.name,
    colour: paletteColour(marks.colour),
    style: "dot",
    values: plot.labels.map((_, i) => marks.values[i] ?? null),
  }));
  // Later marks are smaller, so that one never hides another with the same value.
  const size = (i) => (count > 100 ? 3 : plot.joined ? 6 : Math.max(5, 13 - 2 * i));
  const stroke = ({ colour }, i) => ({
    stroke: colour,
    width: 1.6,
    points: { show: true, size: size(i), fill: colour },
    ...(plot.joined ? {} : { paths: () => null }),
  });
  const longest = Math.min(12, extent(plot.labels.map((label) => label.length))[1]);
  const names = (_, ticks) => ticks.map((i) => plot.labels[i]?.slice(0, longest) ?? "");
  const incrs = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 1e5];
  const decades = (_, ticks) => ticks.map((tick) => (Math.abs(Math.log10(tick) % 1) < 1e-9 ? tick : null));
  const decadeGrid = { filter: decades, grid: { stroke: GRIDLINE, width: 1, filter: decades } };
  const wholeDecades = (_, low, high) => [
    10 ** Math.ceil(Math.log10(low) - 1),
    10 ** Math.floor(Math.log10(high) + 1),
  ];
  const options = {
    series: [{}, ...curves.map(stroke)],
    scales: {
      x: { time: false, range: [-0.5, count - 0.5] },
      y: plot.logarithmic ? { distr: 3, range: wholeDecades } : {},
    },
    axes: [
      axis(plot.across, { incrs, space: 10 + 6.5 * longest, values: names }),
      valueAxis(plot.unit, plot.logarithmic ? decadeGrid : {}),
    ],
    cursor: { x: true },
  };
  const describe = (chart, left) => {
    const i = chart.posToIdx(left);
    const rows = curves.map((curve) => ({
      ...curve,
      value: curve.values[i],
      unit: plot.unit === "cost" ? "" : plot.unit,
    }));
    return [`${plot.across.split(",")[0]} ${plot.labels[i]}`, rows];
  };
  const card = addCard(plot.section, plot.title, plot.section === "errors" ? "wide" : "");
  return () => {
    addChart(card, options, [plot.labels.map((_, i) => i), ...curves.map((curve) => curve.values)], describe);
    card.append(legend(curves));
  };
}
