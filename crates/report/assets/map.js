// A map's card: its controls, its key, its hover values, and the history of a chosen item.

/** A network with more nodes than this takes the whole width of the page. */
const SMALL_NETWORK = 40;

/** Whether the maps step through the periods by themselves, and how long one pass may take. */
const playing = new Shared(false);
const PASS_MS = 12000;

function startPlayer() {
  const step = () => frame.set((frame.value + 1) % data.frames.length);
  let timer;
  playing.watch((on) => {
    clearInterval(timer);
    if (on) timer = setInterval(step, Math.max(60, Math.min(500, PASS_MS / data.frames.length)));
  });
}

function playButton() {
  const button = element("button", { className: "play screen", onclick: () => playing.set(!playing.value) });
  playing.watch((on) => (button.textContent = on ? "Pause" : "Play"));
  return button;
}

class MapCard {
  constructor(map, wide) {
    this.map = map;
    this.quantity = map.nodeQuantities[0];
    this.card = addCard("network", map.grid ? "Power grid" : "Heat network", wide ? "map wide" : "map");
    const size = wide ? map.nodes.length : Math.max(...data.maps.map((other) => other.nodes.length));
    this.height = Math.min(680, Math.round((wide ? 340 : 280) + 20 * Math.sqrt(size)));
    this.canvas = element("canvas", {
      role: "img",
      ariaLabel: `Map of the ${map.grid ? "grid" : "heat network"}`,
    });
    this.scene = new Scene(map, this.canvas);
    this.key = element("div", { className: "key" });
    this.rescale = element("input", { type: "checkbox", onchange: () => this.draw() });
    this.history = element("div", { className: "history" });
  }

  start() {
    const stage = element("div", { className: "stage" }, this.canvas);
    const rescale = element("label", { className: "screen" }, this.rescale, " fit to this period");
    const scale = element("div", { className: "bar" }, this.key, rescale);
    this.card.append(this.choices(), stage, this.slider(), scale, this.symbols(), this.history);
    this.scene.resize(stage.clientWidth || 500, this.height);
    watchWidth(stage, (width) => {
      this.scene.resize(width, this.height);
      this.draw();
    });
    frame.watch(() => this.draw());
    this.followPointer();
  }

  choices() {
    const buttons = this.map.nodeQuantities.map((quantity) => {
      const onclick = ({ target }) => {
        buttons.forEach((button) => (button.ariaPressed = button === target));
        this.quantity = quantity;
        this.draw();
        this.select(this.scene.selected);
      };
      return element("button", { onclick, ariaPressed: quantity === this.quantity }, quantity.name);
    });
    return element("div", { className: "choices screen" }, ...buttons);
  }

  zoomButtons() {
    const button = (text, title, act) => {
      const onclick = () => {
        act();
        this.draw();
      };
      return element("button", { title, ariaLabel: title, onclick }, text);
    };
    return element(
      "div",
      { className: "zoom screen" },
      button("+", "Zoom in", () => this.scene.magnify(1.6)),
      button("−", "Zoom out", () => this.scene.magnify(1 / 1.6)),
      button("⌂", "Show all", () => this.scene.fit()),
    );
  }

  slider() {
    const last = data.frames.length - 1;
    const input = element("input", {
      type: "range",
      min: 0,
      max: last,
      ariaLabel: "Period",
      className: "screen",
    });
    const label = element("output");
    // The label keeps one width, or the slider would change its length under the pointer.
    label.style.setProperty("--label-width", `${periodName(data.periods - 1).length + 6}ch`);
    input.oninput = () => frame.set(input.valueAsNumber);
    frame.watch((shown) => {
      input.value = shown;
      label.value = periodName(data.frames[shown]) + (shown === data.peak && last ? " (peak)" : "");
    });
    return element("div", { className: "bar slider" }, ...(last ? [playButton(), input] : []), label, this.zoomButtons());
  }

  symbols() {
    const { grid, toScale } = this.map;
    const key = legend([
      { name: grid ? "bus with units" : "plant", colour: MUTED },
      { name: grid ? "bus" : "consumer", colour: MUTED, style: "dot" },
      { name: "width: flow", colour: NEUTRAL, style: "line" },
      { name: "no flow", colour: MUTED, style: "dashed" },
      { name: grid ? "congested" : "at limit", colour: ALERT, style: grid ? "line" : "low" },
    ]);
    const thinned =
      data.frames.length < data.periods ? `${data.frames.length} of ${data.periods} periods` : "";
    key.append(element("em", {}, [toScale ? "" : "schematic", thinned].filter(Boolean).join("; ")));
    return key;
  }

  draw() {
    const { quantity, scene } = this;
    const values = this.map.nodes.map((_, node) => scene.value(quantity, node));
    const [low, high] = this.rescale.checked || !quantity ? extent(values) : quantity.range;
    const scale = quantity?.unit === "°C" ? WARM_SCALE : COOL_SCALE;
    const even = formatNumber(low) === formatNumber(high);
    const colour = (value) => scaleColour(scale, even ? 0.5 : (value - low) / (high - low));
    const known = (value) => (Number.isNaN(value) || low > high ? null : colour(value));
    const atFrame = (place) => known(series(place, data.frames.length)[frame.value]) ?? NEUTRAL;
    scene.draw(values.map(known), (edge) => quantity?.along?.[edge].map(atFrame));
    if (low > high) return this.key.replaceChildren();
    const ramp = element("i");
    ramp.style.background = even ? colour(low) : `linear-gradient(to right, ${scale})`;
    const name = element("b", {}, `${quantity.name}, ${quantity.unit}`);
    this.key.replaceChildren(name, formatNumber(low), ramp, even ? "" : formatNumber(high));
  }

  /** The title and rows of the tooltip for a node or an edge. */
  describe({ node, edge }) {
    const { map, scene } = this;
    const rows = (quantities, index) =>
      quantities
        .map((quantity) => ({ ...quantity, value: scene.value(quantity, index) }))
        .filter((row) => !Number.isNaN(row.value));
    if (edge === undefined) {
      const { id, sources, sinks } = map.nodes[node];
      const lists = [
        [map.grid ? "Units" : "Plant", sources],
        ["Consumer", sinks],
      ].filter((list) => list[1].length);
      const named = lists.map(([name, ids]) => ({ name, value: ids.join(", ") }));
      return [`${map.grid ? "Bus" : "Node"} ${id}`, [...named, ...rows(map.nodeQuantities, node)]];
    }
    const { id, ends, limit } = map.edges[edge];
    const way = { name: "Positive flow", value: ends.map((end) => map.nodes[end].id).join(" → ") };
    const loading = limit ? [{ name: "Loading", value: 100 * scene.loading(edge), unit: "%" }] : [];
    return [`${map.grid ? "Line" : "Pipe"} ${id}`, [...rows(map.edgeQuantities, edge), ...loading, way]];
  }

  /** Marks an item and charts it over time, where the map holds every period. */
  select(item) {
    this.scene.selected = item;
    this.draw();
    this.removeHistory?.();
    this.removeHistory = null;
    this.history.replaceChildren();
    const quantity = item?.edge === undefined ? this.quantity : this.scene.flow;
    const place = quantity?.values[item?.edge ?? item?.node] ?? null;
    if (place === null || data.frames.length < data.periods) return;
    this.history.append(element("h3", {}, this.describe(item)[0]));
    const curve = { name: quantity.name, style: "line", colour: PALETTE[0], values: series(place) };
    this.removeHistory = addTimeline(this.history, quantity.unit, [curve], 170);
  }

  followPointer() {
    const { canvas, scene } = this;
    let dragged = 0;
    canvas.onpointerdown = () => (dragged = 0);
    canvas.onpointerleave = hideTooltip;
    canvas.onpointermove = (event) => {
      const item = event.buttons ? null : scene.find(event.offsetX, event.offsetY);
      if (item) showTooltip(event.clientX, event.clientY, ...this.describe(item));
      else hideTooltip();
      if (!event.buttons) return;
      dragged += Math.hypot(event.movementX, event.movementY);
      scene.shift(event.movementX, event.movementY);
      this.draw();
    };
    canvas.onclick = (event) => dragged < 4 && this.select(scene.find(event.offsetX, event.offsetY));
    // A plain turn of the wheel scrolls the page. A pinch on a touchpad arrives with the Ctrl key.
    const zoomIn = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      scene.magnify(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 150), [
        event.offsetX,
        event.offsetY,
      ]);
      this.draw();
    };
    canvas.addEventListener("wheel", zoomIn, { passive: false });
  }
}
