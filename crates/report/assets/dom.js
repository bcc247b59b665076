// Small pieces of the page. Text always goes in as text, never as markup.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function addCard(section, title, className = "") {
  const card = element("div", { className: `card ${className}` }, element("h3", {}, title));
  document.querySelector(`#${section} .cards`).append(card);
  return card;
}

function swatch(colour, style = "stack") {
  const mark = element("i", { className: `swatch ${style}` });
  mark.style.color = colour;
  return mark;
}

/** A value to four figures, or to two decimals if that is more. */
function formatNumber(value) {
  if (value === null || Number.isNaN(value)) return "–";
  const size = Math.abs(value);
  const digits = size >= 10 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 4 };
  return (value + 0).toLocaleString("en", digits);
}

const tooltip = element("div", { id: "tooltip", hidden: true });
document.body.append(tooltip);

/** Shows rows of { name, value, unit, colour } beside a point of the window. */
function showTooltip(x, y, title, rows) {
  const line = ({ name, value, unit, colour }) => {
    const label = element("span", {}, colour ? swatch(colour) : "", name);
    const text = typeof value === "string" ? value : `${formatNumber(value)} ${unit}`;
    return element("div", {}, label, element("b", {}, text));
  };
  tooltip.replaceChildren(element("h4", {}, title), ...rows.map(line));
  tooltip.hidden = false;
  const { width, height } = tooltip.getBoundingClientRect();
  const left = x + width + 32 > innerWidth ? x - width - 14 : x + 14;
  tooltip.style.left = `${Math.max(4, left)}px`;
  tooltip.style.top = `${Math.max(4, Math.min(y + 14, innerHeight - height - 4))}px`;
}

function hideTooltip() {
  tooltip.hidden = true;
}

addEventListener("scroll", hideTooltip, { passive: true });

/** Calls back with an element's width now, and whenever that changes. */
function watchWidth(target, callback) {
  let known = 0;
  const check = () => {
    if (target.clientWidth && target.clientWidth !== known) callback((known = target.clientWidth));
  };
  new ResizeObserver(() => requestAnimationFrame(check)).observe(target);
  check();
}
