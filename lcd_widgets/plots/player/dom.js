// Small helpers for building the page. Strings always become text nodes, never markup.

function element(tag, attributes = {}, ...children) {
  const inSvg = ["svg", "path", "circle", "rect"].includes(tag);
  const node = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

const ICONS = {
  first: "M3 3h2v10H3zM13 3v10L6 8z",
  previous: "M10.5 2 4.5 8l6 6L12 12.5 7.5 8 12 3.5z",
  next: "M5.5 2l6 6-6 6L4 12.5 8.5 8 4 3.5z",
  last: "M11 3h2v10h-2zM3 3v10l7-5z",
  play: "M4 2v12l10-6z",
  pause: "M4 3h3v10H4zM9 3h3v10H9z",
};

function icon(name) {
  return element("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, element("path", { d: ICONS[name] }));
}

const MARKERS = {
  circle: "M12 2a5 5 0 1 0 .01 0z",
  triangle: "M12 1l7 12H5z",
  diamond: "M12 1l5 6-5 6-5-6z",
  square: "M7 2h10v10H7z",
  x: "M7 2l10 10M17 2 7 12",
  vertical: "M12 0v14",
  patch: "M2 12V8l7-6 13 8v2z",
  area: "M2 2h20v10H2z",
  bars: "M2 6h6v8H2zM9 1h6v13H9zM16 4h6v10h-6z",
};

/** A legend's sample of a layer. */
function swatch({ mark, colour, dash, alpha }) {
  const stroked = !(mark in MARKERS) || mark === "x" || mark === "vertical" || alpha === 0;
  const paint = stroked
    ? { fill: "none", stroke: colour, "stroke-width": 2.5, "stroke-dasharray": dash.join(" ") }
    : { fill: colour };
  const path = element("path", { d: MARKERS[mark] ?? "M0 7h24", opacity: alpha ? alpha + 0.1 : 1, ...paint });
  return element("svg", { viewBox: "0 0 24 14", "aria-hidden": "true" }, path);
}
