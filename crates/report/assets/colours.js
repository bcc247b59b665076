// Colours that stay apart under colour blindness: those of Okabe and Ito, then of Paul Tol.

const PALETTE =
  "#0072b2 #e69f00 #009e73 #cc79a7 #56b4e9 #d55e00 #332288 #ddcc77 #882255 #44aa99 #999933 #aa4499".split(
    " ",
  );
const INK = "#1c2733";
const MUTED = "#5d6b7a";
const NEUTRAL = "#b4bec9";
const GRIDLINE = "#e8ecf0";
const ALERT = "#d55e00";
const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Arial, sans-serif';

/** Samples of plasma and viridis. Lightness rises steadily along each, so they also print in grey. */
const WARM_SCALE = ["#0d0887", "#6a00a8", "#b12a90", "#e16462", "#fca636"];
const COOL_SCALE = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151"];

function paletteColour(place) {
  return PALETTE[place % PALETTE.length];
}

/** The colour at a share, from 0 to 1, of a scale. */
function scaleColour(scale, share) {
  const position = Math.min(Math.max(share, 0), 1) * (scale.length - 1);
  const below = Math.min(Math.floor(position), scale.length - 2);
  const channel = (start) => {
    const [a, b] = [below, below + 1].map((stop) => parseInt(scale[stop].slice(start, start + 2), 16));
    return Math.round(a + (b - a) * (position - below));
  };
  return `rgb(${channel(1)} ${channel(3)} ${channel(5)})`;
}
