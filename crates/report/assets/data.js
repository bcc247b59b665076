// The page's data, and the view of time that all charts and maps share.

const data = JSON.parse(document.getElementById("data").textContent);

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const DIGIT_VALUES = Object.fromEntries([...DIGITS].map((digit, value) => [digit, value]));
const unpacked = new Map();

/** A series of the pool, with NaN for a missing value. `src/html/pool.rs` describes the packing. */
function series(place, length = data.periods) {
  const key = `${place}/${length}`;
  if (!unpacked.has(key)) unpacked.set(key, unpack(data.pool[place], length));
  return unpacked.get(key);
}

function unpack(text, length) {
  const values = new Float64Array(length);
  const scale = 10 ** Number(text[0]);
  let [count, level, zigzag, weight] = [0, 0, 0, 1];
  for (let i = 1; i < text.length; i++) {
    if (text[i] === ".") {
      values[count++] = NaN;
      continue;
    }
    const digit = DIGIT_VALUES[text[i]];
    zigzag += (digit % 32) * weight;
    weight *= 32;
    if (digit < 32) {
      level += zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
      values[count++] = level / scale;
      zigzag = 0;
      weight = 1;
    }
  }
  return values.fill(level / scale, count);
}

/** A value that calls its watchers at once, and again whenever it is set. */
class Shared {
  constructor(value) {
    this.value = value;
    this.watchers = new Set();
  }

  set(value) {
    this.value = value;
    this.watchers.forEach((watcher) => watcher(value));
  }

  watch(watcher) {
    this.watchers.add(watcher);
    watcher(this.value);
  }
}

/** The periods [from, to) that the charts show, and the frame that the maps show. */
const zoom = new Shared([0, data.periods]);
const frame = new Shared(data.peak);

function showPeriod(period) {
  const next = data.frames.findIndex((shown) => shown >= period);
  if (data.frames.length) frame.set(next < 0 ? data.frames.length - 1 : next);
}

function periodName(period) {
  const stamp = data.stamps[period];
  return `Period ${period + 1}${stamp ? ` · ${stamp}` : ""}`;
}

/** The least and greatest of the numbers among some values. */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value === null) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}
