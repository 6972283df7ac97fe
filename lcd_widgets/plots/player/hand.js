// A hand in the picture: it drags a point on the plane, or bends the curve itself. Neither needs Python.

/** @typedef {{layers: Record<string, Columns | undefined>, words: string}} Outcome */

const KEY_STEP = 1 / 40; // of an axis

/**
 * Marks on the knots at which a curve bends the wrong way.
 * @param {Columns | undefined} knots
 * @param {(i: number) => boolean} isWrong
 */
function offending(knots, isWrong) {
  const wrong = (/** @type {ArrayLike<number>} */ column) => Array.from(column).filter((_, i) => isWrong(i));
  return knots && wrong(knots.x).length ? { x: wrong(knots.x), y: wrong(knots.y) } : undefined;
}

/**
 * The curve at a point of the plane: a weighted sum of the corners' curves (see stepping/plane.py).
 * @param {Player} player
 * @param {{corners: any[], origin: number[], inverse: number[][], sign: number}} tool
 * @param {number} x
 * @param {number} y
 * @returns {Outcome}
 */
function onPlane(player, { corners, origin, inverse, sign }, x, y) {
  const offsets = origin.map((start, i) => [x, y][i] - start), hill = player.own("plane_hill");
  const shares = inverse.map((_, j) => offsets.reduce((sum, offset, i) => sum + offset * inverse[i][j], 0));
  const layers = Object.fromEntries(Object.keys(corners[0]).map((name) => {
    const [start, ...ends] = corners.map((corner) => player.unpack(corner[name])), geometric = name === "density";
    // a + s (b − a) + t (c − a) is halfway between a + 2s (b − a) and a + 2t (c − a).
    const along = ends.map((end, j) => blend(start, end, ends.length * shares[j], geometric));
    return [name, blend(along[0], along.at(-1), 0.5, geometric)];
  }));
  const bends = Array.from(layers.kinks?.top ?? []), least = 1e-6 * Math.max(...bends.map(Math.abs));
  const wrong = offending(layers.knots, (i) => sign * bends[i] < -least);
  const hidden = { flat: undefined, leaving: undefined, kink_flat: undefined, curve_before: undefined, plane_ahead: undefined };
  return {
    layers: { ...layers, ...hidden, offending: wrong, plane_now: { x: [x], y: [hill ? heightAt(hill.x, hill.y, x) : y] } },
    words: wrong ? `not allowed: it bends ${sign < 0 ? "upward" : "downward"}` : "this curve is allowed",
  };
}

/**
 * The area under exp of the line through these points.
 * @param {number[]} x
 * @param {number[]} y
 */
function areaUnder(x, y) {
  return x.slice(1).reduce((area, right, j) => {
    const rise = y[j + 1] - y[j];
    return area + (right - x[j]) * Math.exp(y[j]) * (rise ? Math.expm1(rise) / rise : 1);
  }, 0);
}

/**
 * A log-density that the student has bent. Its score is Σ wⱼ yⱼ, where the data are shared out to its nodes.
 * @param {Player} player
 * @param {{x: number[], weights: number[], goal: string}} tool
 * @param {number[]} y
 * @returns {Outcome}
 */
function bentByHand(player, { x, weights, goal }, y) {
  const slope = (/** @type {number} */ j) => (y[j + 1] - y[j]) / (x[j + 1] - x[j]);
  const knots = { x: x.slice(1, -1), y: y.slice(1, -1) }, grid = /** @type {Columns} */ (player.own("density")).x;
  const wrong = goal ? offending(knots, (j) => slope(j + 1) > slope(j) + 1e-9) : undefined;
  const density = { x: grid, y: Float64Array.from(grid, (place) => Math.exp(heightAt(x, y, place))) };
  const score = signed(y.reduce((sum, height, j) => sum + height * weights[j], 0).toFixed(3));
  return {
    layers: { curve: { x, y }, handles: { x, y }, knots, density, offending: wrong },
    words: `score ${score}${wrong ? ", but not allowed: it bends upward" : goal && `, and allowed. ${goal}`}`,
  };
}

class Hand {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    /** @type {Panel | undefined} */
    this.panel = undefined;
    this.held = 1; // the node of a curve that is being bent
    /** @type {HTMLElement} */
    this.node = element("span", {
      class: "lcd-grip", tabindex: 0, role: "application",
      onpointerdown: (event) => {
        event.preventDefault(); // so that the arrow keys go on stepping
        player.node.focus({ preventScroll: true });
        this.node.setPointerCapture(event.pointerId);
        const [x, y] = this.placeOf(event), distances = this.tool.x?.map((/** @type {number} */ node) => Math.abs(node - x));
        if (distances) this.held = distances.indexOf(Math.min(...distances));
        this.moveTo(x, y);
      },
      onpointermove: (event) => this.node.hasPointerCapture(event.pointerId) && this.moveTo(...this.placeOf(event)),
      onkeydown: (event) => this.key(event),
    });
  }

  get tool() {
    return this.player.tools.tool;
  }

  get figure() {
    return /** @type {Figure} */ (this.panel?.figure);
  }

  /** Lay the grip over the figure that the frame's tool is for. */
  cover() {
    const view = this.tool?.corners ? "plane" : this.tool?.kind === "bend" && "curve";
    this.panel = this.player.panels.find(({ chosen }) => chosen.name === view);
    const keys = view === "plane" ? "The arrow keys move the point" : "Left and right pick a dot; up and down move it";
    this.node.setAttribute("aria-label", keys);
    if (!this.panel) this.node.remove();
    else if (this.node.parentNode !== this.panel.canvas) this.panel.canvas.append(this.node);
  }

  /**
   * @param {PointerEvent} event
   * @returns {[number, number]}
   */
  placeOf({ clientX, clientY }) {
    const { left, top } = this.node.getBoundingClientRect(), { x_scale, y_scale } = this.figure.view.frame;
    return [x_scale.invert(clientX - left), y_scale.invert(clientY - top)];
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    if (event.key === "Escape") this.player.node.focus({ preventScroll: true });
    const [across, up] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key] ?? [];
    if (across === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    const { x, y } = this.figure.axes, bending = this.tool.kind === "bend";
    if (bending) this.held = Math.max(0, Math.min(this.tool.x.length - 1, this.held + across));
    const now = /** @type {Columns} */ (this.player.columns(bending ? "curve" : "plane_now")), j = bending ? this.held : 0;
    this.moveTo(now.x[j] + across * KEY_STEP * (x[1] - x[0]), now.y[j] + up * KEY_STEP * (y[1] - y[0]));
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  moveTo(x, y) {
    const { player, tool } = this, { axes } = this.figure;
    x = Math.max(axes.x[0], Math.min(axes.x[1], x));
    y = Math.max(axes.floor ?? axes.y[0], Math.min(axes.y[1], y));
    player.tools.put(tool.corners ? onPlane(player, tool, x, y) : this.bent(y));
  }

  /**
   * With the held node at this height. The others rise or sink together, so that the area stays one.
   * @param {number} height
   */
  bent(height) {
    const { player, tool, held } = this;
    let y = Array.from(/** @type {Columns} */ (player.columns("curve")).y);
    for (let round = 0; round < 40; round++) {
      y[held] = height;
      const excess = Math.log(areaUnder(tool.x, y));
      y = y.map((value) => value - excess);
    }
    const outcome = bentByHand(player, tool, y);
    outcome.layers.handle_held = { x: [tool.x[held]], y: [y[held]] };
    return outcome;
  }
}
