// In the calm view a curve is named where it is. Each name goes beside its layer, as far from all else as it can.

/** @typedef {{x: number, y: number}} Pixel */

const LETTER = 9.4; // about the width of one, in pixels
const LINE_HEIGHT = 20;
const ROOMY = 14; // pixels of clearance, beyond which a place is no better
const AREAS = ["area", "bars", "patch", "segments"];

/** @param {{mark: string, in_key: boolean}} entry of a view's legend */
function belongsInKey({ mark, in_key }) {
  return in_key || AREAS.includes(mark);
}

/**
 * Pixels that trace a layer, within a rectangle.
 * @param {string} glyph Bokeh's name for it
 * @param {Columns} columns
 * @param {any} frame Bokeh's, with the scales
 * @param {{left: number, right: number, top: number, bottom: number}} box
 * @returns {Pixel[]}
 */
function traced(glyph, { x, y }, { x_scale, y_scale }, box) {
  const [xs, ys] = [x && x_scale.v_compute(x), y && y_scale.v_compute(y)];
  /** @type {Pixel[]} */
  const pixels = [];
  /** @type {(x0: number, y0: number, x1: number, y1: number) => void} */
  const along = (x0, y0, x1, y1) => {
    const count = Math.min(80, Math.ceil(Math.hypot(x1 - x0, y1 - y0) / 14));
    for (let i = 0; i < count; i++) pixels.push({ x: x0 + ((x1 - x0) * i) / count, y: y0 + ((y1 - y0) * i) / count });
  };
  if (glyph === "VSpan") along(xs[0], box.top, xs[0], box.bottom);
  else if (glyph === "HSpan") along(box.left, ys[0], box.right, ys[0]);
  else if (glyph === "Scatter" || glyph === "Text") for (let i = 0; i < xs.length; i++) pixels.push({ x: xs[i], y: ys[i] });
  else if (glyph === "Line") {
    for (let from = 0, to = 1; to < xs.length; to++) {
      if (Math.hypot(xs[to] - xs[from], ys[to] - ys[from]) < 8 && to < xs.length - 1) continue;
      along(xs[from], ys[from], xs[to], ys[to]);
      from = to;
    }
  }
  return pixels.filter((at) => at.x >= box.left && at.x <= box.right && at.y >= box.top && at.y <= box.bottom);
}

class Labels {
  constructor() {
    this.node = element("span", { class: "lcd-labels" });
    /** @type {Map<string, Pixel>} where each name was, and so prefers to stay */
    this.last = new Map();
  }

  /**
   * @param {Figure} figure
   * @param {{name: string, label: string, colour: string, size: number}[]} entries
   */
  place(figure, entries) {
    const { frame } = figure.view, { left, right, top, bottom } = frame.bbox;
    const box = { left, right, top, bottom: figure.axes.floor ? frame.y_scale.compute(figure.axes.floor) : bottom };
    /** @type {Map<string, Pixel[]>} */
    const traces = new Map();
    for (const { name, glyph } of figure.plot.renderers) {
      const columns = figure.poured.get(name);
      if (columns && name !== "plane_contours") traces.set(name, traced(glyph.type, columns, frame, box));
    }
    const taken = [...traces.values()].flat();
    // A mark has fewer places to choose from than a line, so it chooses first.
    const count = (/** @type {{name: string}} */ { name }) => traces.get(name)?.length ?? 0;
    const names = entries.filter(count).sort((a, b) => count(a) - count(b)).map(({ name, label, colour, size }) => {
      const width = LETTER * label.length;
      const at = this.best(name, traces.get(name) ?? [], width, size / 2 + 5, taken, box);
      for (let x = -width / 2; x <= width / 2; x += 12) taken.push({ x: at.x + x, y: at.y - 7 }, { x: at.x + x, y: at.y + 7 });
      this.last.set(name, at);
      return element("b", { style: `left: ${at.x}px; top: ${at.y}px; color: ${colour}` }, label);
    });
    this.node.replaceChildren(...names);
  }

  /**
   * The middle of a name: next to one of the layer's own pixels, and clear of those that are taken.
   * @param {string} name
   * @param {Pixel[]} own
   * @param {number} width
   * @param {number} gap
   * @param {Pixel[]} taken
   * @param {{left: number, right: number, top: number, bottom: number}} box
   */
  best(name, own, width, gap, taken, box) {
    const mine = new Set(own), last = this.last.get(name), middle = own[own.length >> 1];
    let chosen = middle, most = -Infinity;
    for (let i = 0; i < own.length; i += Math.ceil(own.length / 16)) {
      for (const [across, down] of [[1, -1], [-1, -1], [1, 1], [-1, 1], [0, -1], [0, 1], [1, 0], [-1, 0]]) {
        const reach = across && down ? 0.6 * gap : gap;
        const x = own[i].x + across * (width / 2 + reach), y = own[i].y + down * (LINE_HEIGHT / 2 + reach);
        let room = Math.min(ROOMY, 4 * Math.min(x - width / 2 - box.left, box.right - x - width / 2, y - box.top, box.bottom - y - 6));
        for (const other of taken) {
          const apart = Math.max(Math.abs(other.x - x) - width / 2, Math.abs(other.y - y) - LINE_HEIGHT / 2);
          room = Math.min(room, mine.has(other) && apart >= 0 ? ROOMY : apart);
        }
        const home = last ?? middle, merit = room - Math.hypot(x - home.x, y - home.y) / 200;
        if (merit > most) [chosen, most] = [{ x, y }, merit];
      }
    }
    return chosen;
  }
}
