// Moving from one frame to the next so that the eye can follow: first the curves, then the axes.

/** @typedef {Record<string, ArrayLike<any>>} Columns */

const GLIDE = 450; // milliseconds for the curves, and again for the axes

function wantsMotion() {
  return !matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/**
 * Call `paint` with a share that grows from 0 to 1, until then or until it returns false.
 * @param {number} milliseconds
 * @param {(share: number) => boolean} paint
 * @returns {Promise<void>}
 */
function animate(milliseconds, paint) {
  const start = performance.now();
  return new Promise((done) => {
    const next = () => {
      const share = document.hidden ? 1 : Math.min(1, (performance.now() - start) / milliseconds);
      if (paint(share) && share < 1) requestAnimationFrame(next);
      else done();
    };
    next();
  });
}

/**
 * The height of a line, given by increasing xs, at x.
 * @param {ArrayLike<number>} xs
 * @param {ArrayLike<number>} ys
 * @param {number} x
 */
function heightAt(xs, ys, x) {
  let low = 0, high = xs.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  if (x <= xs[low]) return ys[low];
  if (x >= xs[high]) return ys[high];
  return ys[low] + ((ys[high] - ys[low]) * (x - xs[low])) / (xs[high] - xs[low]);
}

/**
 * A layer part of the way between two states, or its new state if the two do not match.
 * A density's logarithm is what moves evenly, so it is blended `geometric`ally.
 * @param {Columns | undefined} from
 * @param {Columns | undefined} to
 * @param {number} share
 * @returns {Columns | undefined}
 */
function blend(from, to, share, geometric = false) {
  if (!from || !to || "text" in to || Object.keys(to).some((key) => from[key].length !== to[key].length)) return to;
  return Object.fromEntries(Object.entries(to).map(([key, ends]) => {
    const starts = from[key];
    /** @type {(end: number, i: number) => number} */
    const between = geometric && key === "y"
      ? (end, i) => starts[i] ** (1 - share) * end ** share
      : (end, i) => starts[i] + share * (end - starts[i]);
    return [key, starts === ends ? ends : Float64Array.from(ends, between)];
  }));
}

/**
 * A line's old state on the places of its new one, so that it moves up and down only.
 * @param {Columns} from
 * @param {Columns} to
 * @returns {Columns}
 */
function aligned(from, to) {
  if (from.x.length === to.x.length && from.x.length < 100) return from; // corners: they may slide
  return { x: to.x, y: Float64Array.from(to.x, (x) => heightAt(from.x, from.y, x)) };
}

/**
 * An axis part of the way through a zoom. Its length changes by a steady factor, as a lens's would.
 * @param {number[]} from
 * @param {number[]} to
 * @param {number} share
 */
function zoomed(from, to, share) {
  const ratio = (to[1] - to[0]) / (from[1] - from[0]);
  const part = Math.abs(ratio - 1) < 1e-6 ? share : (ratio ** share - 1) / (ratio - 1);
  return { start: from[0] + part * (to[0] - from[0]), end: from[1] + part * (to[1] - from[1]) };
}

/**
 * Take a figure towards new axes and layers. It stops as soon as the figure is given another `motion`.
 * @param {Figure} figure
 * @param {{x: number[], y: number[]}} axes
 * @param {(name: string) => Columns | undefined} layers
 * @param {number} speed
 */
function glide(figure, axes, layers, speed) {
  const { motion, plot } = figure, starts = new Map(figure.poured);
  for (const { name, glyph } of plot.renderers) {
    const from = starts.get(name), to = layers(name);
    if (from && to && from.y !== to.y && glyph.type === "Line") starts.set(name, aligned(from, to));
  }
  const old = figure.axes, zooms = String([old.x, old.y]) !== String([axes.x, axes.y]);
  /** @param {number} time */
  const eased = (time) => Math.sin((Math.PI / 2) * Math.max(0, Math.min(1, time))) ** 2;
  return animate(((zooms ? 2 : 1) * GLIDE) / speed, (share) => {
    if (figure.motion !== motion) return false;
    const time = zooms ? 2 * share : share;
    figure.pour((name) => (time < 1 && !name.endsWith("_guide") && starts.get(name) !== layers(name)
      ? blend(starts.get(name), layers(name), eased(time)) : layers(name)));
    if (zooms && time > 1) {
      plot.x_range.setv(zoomed(old.x, axes.x, eased(time - 1)));
      plot.y_range.setv(zoomed(old.y, axes.y, eased(time - 1)));
    }
    return true;
  });
}
