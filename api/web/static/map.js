// A small map of places. Its outlines come from this server, and only when a map is shown.

import { h } from "./dom.js";
import { t } from "./language.js";

const WIDTH = 320;
const HEIGHT = 220;
const MARGIN = 28;
const PIN = 9;
const KM_IN_A_DEGREE = 111.2;
// The least height of the view, in degrees. One place needs its surroundings; several need telling apart.
const AROUND_ONE = 14;
const AROUND_SEVERAL = 1;
const SCALE_BARS = [5000, 2000, 1000, 500, 200, 100, 50, 20, 10];

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat().filter(Boolean));
  return element;
}

/** `places` have `coordinates` and a `heading`, and may have a `label` for the pin. Nothing, if none has coordinates. */
export function map(places) {
  const located = places.filter((place) => place.coordinates);
  if (!located.length) return null;
  const view = viewOf(located.map((place) => place.coordinates));
  const ground = svg("g", {});
  // The pins and the scale are of use even if this fails.
  import("./outlines.js").then((outlines) => ground.append(...layers(outlines, view))).catch(() => {});
  const label = t("Map: {places}", { places: located.map((place) => place.heading).join("; ") });
  return h(
    "figure.map",
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label },
      ground,
      scaleBar(view),
      pins(located, view),
    ),
    h("figcaption", t("Outlines: Natural Earth")),
  );
}

/** Equirectangular, true at its middle latitude. It is cut at the widest gap, so Chukotka lies next to Alaska. */
function viewOf(points) {
  const longitudes = points.map((point) => point.longitude).sort((a, b) => a - b);
  const gaps = longitudes.map((longitude, at) => longitude - (at ? longitudes[at - 1] : longitudes.at(-1) - 360));
  const [west, wide] = [longitudes[gaps.indexOf(Math.max(...gaps))], 360 - Math.max(...gaps)];
  const latitudes = points.map((point) => point.latitude);
  const [south, north] = [Math.min(...latitudes), Math.max(...latitudes)];
  const [longitude, latitude] = [west + wide / 2, (south + north) / 2];
  const squeeze = Math.max(0.3, Math.cos((latitude * Math.PI) / 180));
  const down = Math.min(
    HEIGHT / (points.length > 1 ? AROUND_SEVERAL : AROUND_ONE),
    (HEIGHT - 2 * MARGIN) / (north - south),
    (WIDTH - 2 * MARGIN) / (Math.abs(wide) * squeeze),
  );
  const across = down * squeeze;
  const place = (point) => [
    WIDTH / 2 + (((point.longitude - longitude + 900) % 360) - 180) * across,
    HEIGHT / 2 - (point.latitude - latitude) * down,
  ];
  return { longitude, latitude, across, down, place };
}

function layers({ UNITS, LAYERS }, { longitude, latitude, across, down }) {
  const OVERHANG = 200; // Eurasia runs on past the 180th meridian
  const turns = [-360, 0, 360, 720].filter((turn) => Math.abs(turn - longitude) < OVERHANG + 180 + WIDTH / 2 / across);
  return Object.entries(LAYERS).flatMap(([name, d]) =>
    turns.map((turn) => {
      const [x, y] = [WIDTH / 2 + (turn - longitude) * across, HEIGHT / 2 + latitude * down];
      return svg("path", { class: name, d, transform: `matrix(${across / UNITS} 0 0 ${down / UNITS} ${x} ${y})` });
    }),
  );
}

function scaleBar({ down }) {
  const length = (km) => (km / KM_IN_A_DEGREE) * down;
  const km = SCALE_BARS.find((each) => length(each) < WIDTH / 4);
  return svg(
    "g",
    { class: "scale" },
    svg("path", { d: `M8 ${HEIGHT - 11}v4h${length(km)}v-4` }),
    svg("text", { x: 12 + length(km), y: HEIGHT - 6 }, t("{km} km", { km })),
  );
}

/** A labelled pin that would cover another steps aside, on a line to its place. */
function pins(places, view) {
  const taken = [];
  const isFree = ([x, y]) => taken.every(([a, b]) => Math.hypot(x - a, y - b) >= 2 * PIN);
  const drawn = places.map(({ coordinates, heading, label, given }) => {
    const [x, y] = view.place(coordinates);
    const title = svg("title", {}, heading);
    if (given) return svg("path", { class: "given-place", d: `M${x - 6} ${y - 6}l12 12m0-12l-12 12` }, title);
    let spot = [x, y];
    for (let step = 0; !isFree(spot); step++) {
      const distance = 2 * PIN + step / 2;
      spot = [x + distance * Math.cos(step), y + distance * Math.sin(step)];
    }
    taken.push(spot);
    return svg(
      "g",
      { class: "pin" },
      title,
      svg("line", { x1: x, y1: y, x2: spot[0], y2: spot[1] }),
      svg("circle", { cx: spot[0], cy: spot[1], r: label ? PIN : PIN / 2 }),
      label && svg("text", { x: spot[0], y: spot[1] }, String(label)),
    );
  });
  return drawn.reverse(); // the first on top
}
