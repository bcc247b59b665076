// Draws one network on a canvas, and finds what lies under the pointer.

/** The packed flows have four figures, so a flow this near its limit counts as at it. */
const AT_LIMIT = 0.999;
const MARGIN = 34;
const SIDES = [-1, 0, 1].flatMap((dy) => [1, 0, -1].map((dx) => [dx, dy])).filter(([dx, dy]) => dx || dy);

class Scene {
  constructor(map, canvas) {
    Object.assign(this, { map, canvas, context: canvas.getContext("2d"), selected: null });
    this.flow = map.edgeQuantities[0];
    this.greatestFlow = Math.max(...(this.flow?.range ?? [0]).map(Math.abs)) || 1;
    this.neighbours = map.nodes.map(() => []);
    map.edges.forEach(({ ends }) => ends.forEach((end, i) => this.neighbours[end].push(ends[1 - i])));
    this.bounds = [0, 1].map((side) => extent(map.nodes.map((node) => node.at[side])));
    const lengths = map.edges.map(({ ends }) => ends.map((end) => map.nodes[end].at));
    const sorted = lengths.map(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1])).sort((a, b) => a - b);
    this.typicalLength = sorted[sorted.length >> 1] || 1;
  }

  resize(width, height) {
    const density = Math.max(2, devicePixelRatio);
    Object.assign(this, { width, height });
    Object.assign(this.canvas, { width: width * density, height: height * density });
    this.context.setTransform(density, 0, 0, density, 0, 0);
    this.fit();
  }

  /** Shows the whole network. A schematic one may be stretched a little to use the room. */
  fit() {
    const room = [this.width - 2 * MARGIN, this.height - 2 * MARGIN];
    const scales = this.bounds.map(([low, high], side) => room[side] / (high - low));
    const least = Math.min(...scales) < Infinity ? Math.min(...scales) : 1;
    const [across, up] = scales.map((scale) => Math.min(scale, least * (this.map.toScale ? 1 : 1.6)));
    const [x, y] = this.bounds.map(([low, high]) => (low + high) / 2);
    this.points = this.map.nodes.map(({ at }) => [
      this.width / 2 + (at[0] - x) * across,
      this.height / 2 - (at[1] - y) * up,
    ]);
    this.spacing = this.typicalLength * Math.sqrt(across * up);
  }

  magnify(factor, [x, y] = [this.width / 2, this.height / 2]) {
    this.points = this.points.map((point) => [x + (point[0] - x) * factor, y + (point[1] - y) * factor]);
    this.spacing *= factor;
  }

  shift(dx, dy) {
    this.points = this.points.map(([x, y]) => [x + dx, y + dy]);
  }

  /** A quantity of one node or edge in the frame shown; NaN where it has none. */
  value(quantity, index) {
    const place = quantity?.values[index] ?? null;
    return place === null ? NaN : series(place, data.frames.length)[frame.value];
  }

  loading(edge) {
    return Math.abs(this.value(this.flow, edge)) / (this.map.edges[edge].limit || NaN);
  }

  /** Draws all, with a colour for each node, or null for one without a value. `along(edge)` may give several for an edge. */
  draw(colours, along) {
    this.radius = Math.min(9, Math.max(1.8, this.spacing / 6.5));
    this.context.clearRect(0, 0, this.width, this.height);
    Object.assign(this.context, { lineCap: "round", lineJoin: "round" });
    this.map.edges.forEach((_, edge) => this.drawEdge(edge, colours, along(edge)));
    for (const sources of [false, true]) {
      this.map.nodes.forEach(
        (node, i) => node.sources.length > 0 === sources && this.drawNode(i, colours[i]),
      );
    }
    this.drawLabels();
  }

  drawEdge(edge, colours, along) {
    const { context, map } = this;
    const flow = this.value(this.flow, edge);
    const ends = flow < 0 ? map.edges[edge].ends.toReversed() : map.edges[edge].ends;
    const [from, to] = ends.map((end) => this.points[end]);
    const widest = Math.max(4.5, (along ? 1.3 : 0.9) * this.radius);
    const width = 1 + widest * Math.sqrt(Math.abs(flow) / this.greatestFlow || 0);
    const full = this.loading(edge) >= AT_LIMIT;
    const water = !map.grid && flow !== 0 && ends.every((end) => colours[end]) ? colours[ends[0]] : NEUTRAL;
    const colour = full && map.grid ? ALERT : (along?.[along.length >> 1] ?? water);
    if (this.selected?.edge === edge) this.stroke(from, to, `${INK}40`, width + 12);
    if (full) this.stroke(from, to, `${ALERT}55`, width + 8);
    context.setLineDash(flow === 0 ? [2, 4] : []);
    this.stroke(from, to, along ? this.gradient(edge, along) : flow === 0 ? MUTED : colour, width);
    context.setLineDash([]);
    if (flow !== 0 && Math.hypot(to[0] - from[0], to[1] - from[1]) > 22 + 2 * width)
      this.drawArrow(from, to, colour, 3.5 + 0.7 * width);
  }

  gradient(edge, colours) {
    const ends = this.map.edges[edge].ends.flatMap((end) => this.points[end]);
    const gradient = this.context.createLinearGradient(...ends);
    colours.forEach((colour, i) => gradient.addColorStop(i / (colours.length - 1), colour));
    return gradient;
  }

  stroke(from, to, strokeStyle, lineWidth) {
    const context = Object.assign(this.context, { strokeStyle, lineWidth });
    context.beginPath();
    context.moveTo(...from);
    context.lineTo(...to);
    context.stroke();
  }

  drawArrow(from, to, fillStyle, size) {
    const context = Object.assign(this.context, { fillStyle });
    context.save();
    context.translate((from[0] + to[0]) / 2, (from[1] + to[1]) / 2);
    context.rotate(Math.atan2(to[1] - from[1], to[0] - from[0]));
    context.beginPath();
    context.moveTo(size, 0);
    context.lineTo(-size, 0.85 * size);
    context.lineTo(-size, -0.85 * size);
    context.fill();
    context.restore();
  }

  nodeRadius(index) {
    const { sources, sinks } = this.map.nodes[index];
    if (sources.length) return Math.max(this.radius, this.map.grid ? 0 : 6);
    return sinks.length || this.map.grid ? this.radius : 0.55 * this.radius;
  }

  drawNode(index, colour) {
    const [[x, y], r] = [this.points[index], this.nodeRadius(index)];
    const [source, selected] = [this.map.nodes[index].sources.length > 0, this.selected?.node === index];
    const context = Object.assign(this.context, {
      fillStyle: colour ?? NEUTRAL,
      strokeStyle: selected || (source && r > 3) ? INK : "#fff",
      lineWidth: selected ? 3 : Math.min(1.2, r / 4),
    });
    context.beginPath();
    if (source) context.rect(x - r, y - r, 2 * r, 2 * r);
    else context.arc(x, y, r, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }

  /** The directions from a node, with those that are furthest from its edges first. */
  clearSides(index) {
    const [x, y] = this.points[index];
    const bearings = this.neighbours[index].map((other) =>
      Math.atan2(this.points[other][1] - y, this.points[other][0] - x),
    );
    const crowding = ([dx, dy]) =>
      extent(bearings.map((bearing) => Math.cos(bearing - Math.atan2(dy, dx))))[1];
    return SIDES.toSorted((a, b) => crowding(a) - crowding(b) || 0);
  }

  /** Names the plants, and then as many nodes as there is room for. */
  drawLabels() {
    const { context, map, points } = this;
    const inView = ([x, y]) => x > 0 && y > 0 && x < this.width && y < this.height;
    const visible = [...points.keys()].filter((i) => inView(points[i]));
    const isPlant = (i) => !map.grid && map.nodes[i].sources.length > 0;
    const others = this.spacing > 26 && visible.length < 400 ? visible.filter((i) => !isPlant(i)) : [];
    const around = (i, r = this.nodeRadius(i)) => [points[i][0] - r, points[i][1] - r, 2 * r, 2 * r];
    const taken = others.length ? visible.map((i) => around(i)) : [];
    const overlap = (a, b) =>
      a[0] < b[0] + b[2] && b[0] < a[0] + a[2] && a[1] < b[1] + b[3] && b[1] < a[1] + a[3];
    const free = (box) =>
      inView(box) && box[0] + box[2] < this.width && !taken.some((other) => overlap(box, other));
    const size = visible.length > 20 ? 13 : 15;
    Object.assign(context, { textBaseline: "top", fillStyle: INK, strokeStyle: "#ffffffdd", lineWidth: 3 });
    for (const i of [...visible.filter(isPlant), ...others]) {
      const text = isPlant(i) ? map.nodes[i].sources.join(", ") : map.nodes[i].id;
      context.font = `${isPlant(i) ? 600 : 400} ${size}px ${FONT}`;
      const [[x, y], gap, w] = [points[i], this.nodeRadius(i) + 2, context.measureText(text).width];
      const beside = ([dx, dy]) => [
        x + dx * gap + ((Math.sign(dx) - 1) * w) / 2,
        y + dy * gap + (size * (Math.sign(dy) - 1)) / 2,
        w,
        size,
      ];
      const box = this.clearSides(i).map(beside).find(free);
      if (!box) continue;
      taken.push(box);
      context.strokeText(text, box[0], box[1]);
      context.fillText(text, box[0], box[1]);
    }
  }

  /** The { node } or { edge } at a place on the canvas, or null. */
  find(x, y) {
    const nearest = (distances) => {
      const [least] = extent(distances);
      return [distances.indexOf(least), least];
    };
    const [node, fromNode] = nearest(this.points.map((point) => Math.hypot(point[0] - x, point[1] - y)));
    if (fromNode <= this.nodeRadius(node) + 3) return { node };
    const fromLine = ({ ends }) => {
      const [[ax, ay], [bx, by]] = ends.map((end) => this.points[end]);
      const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
      const share = Math.min(1, Math.max(0, along));
      return Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
    };
    const [edge, fromEdge] = nearest(this.map.edges.map(fromLine));
    return fromEdge <= 7 ? { edge } : null;
  }
}
