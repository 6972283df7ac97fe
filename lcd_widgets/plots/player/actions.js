// What the student can do in a scene that has an `action`: choose a knot, or add, drag and remove points.
// Everything that the pointer does can also be done with the slider and the buttons.

const GRIP = 9; // pixels within which a point is grabbed
const SECOND_CLICK = 400; // milliseconds for which a click beside a point may still become a double-click
const OWN_AXIS = ["objective", "distance", "closeup", "plane"]; // views whose x axis is not the data's

class Actions {
  /** `send` takes a move to Python, which answers with a new scene. */
  constructor(player, send) {
    Object.assign(this, { player, send });
    this.slider = element("input", {
      type: "range", min: 0, max: 300, value: 150, "aria-label": "Place",
      oninput: () => this.drawCursor(),
      onkeydown: (event) => event.key === "Enter" && this.buttons.firstChild.click(),
    });
    this.buttons = element("span", { class: "lcd-controls" });
    this.node = element("div", { class: "lcd-controls" }, this.slider, this.buttons);
  }

  get place() {
    const [low, high] = this.action.span;
    return low + ((high - low) * this.slider.valueAsNumber) / this.slider.max;
  }

  set place(x) {
    const [low, high] = this.action.span;
    this.slider.value = (this.slider.max * (x - low)) / (high - low);
    this.drawCursor();
  }

  nearest(x) {
    const distances = this.action.points.map((point) => Math.abs(point - x));
    return distances.indexOf(Math.min(...distances));
  }

  show(action) {
    const fresh = action?.kind !== this.action?.kind;
    Object.assign(this, { action, waiting: false });
    this.node.hidden = !action;
    if (!action) return;
    const moves = action.kind === "knot"
      ? [
        ["Put a knot here", () => ({ move: "knot", x: this.place })],
        ["Undo", () => ({ move: "undo" })],
        ["", () => ({ move: "reveal" })],
        ["Am I done?", () => ({ move: "ask" })],
      ]
      : [
        ["Add a point here", () => ({ move: "add", x: this.place })],
        ["Bring the nearest", () => ({ move: "drag", point: this.nearest(this.place), x: this.place })],
        ["Remove the nearest", () => ({ move: "remove", point: this.nearest(this.place) })],
        ["Reset", () => ({ move: "reset" })],
      ];
    if (fresh) { // otherwise they stay, and keep the focus
      this.buttons.replaceChildren(...moves.map(([label, move]) =>
        element("button", { type: "button", onclick: () => this.send(move()) }, label)));
    }
    if (action.kind === "knot") {
      this.buttons.children[1].setAttribute("aria-disabled", !action.undo);
      this.buttons.children[2].textContent = `${action.revealed ? "Hide" : "Show"} ${action.gain}(t)`;
    }
    if (this.queued) this.drag(this.queued);
  }

  /** While Python works on one position, only the latest of the next ones is kept. */
  drag(move) {
    this.queued = this.waiting ? move : null;
    if (this.waiting) return;
    this.waiting = true;
    this.send(move);
  }

  /** Lay a sheet that takes the pointer over every figure of the data's axis. */
  cover() {
    for (const panel of this.player.panels) {
      const wanted = this.action && panel.figure && !OWN_AXIS.includes(panel.chosen.name);
      if (wanted) panel.canvas.append((panel.sheet ??= this.sheet(panel)));
      if (panel.sheet) panel.sheet.hidden = !wanted;
    }
    if (this.action) requestAnimationFrame(() => this.drawCursor());
  }

  drawCursor() {
    for (const { sheet, figure } of this.player.panels) {
      if (sheet && this.action) sheet.firstChild.style.left = `${figure.scale.compute(this.place)}px`;
    }
  }

  sheet(panel) {
    const pixel = (event) => event.clientX - panel.canvas.getBoundingClientRect().left;
    const at = (event) => {
      const [low, high] = this.action.span;
      return Math.max(low, Math.min(high, panel.figure.scale.invert(pixel(event))));
    };
    const grabbed = (event) => {
      const point = this.action.points && this.nearest(at(event));
      const near = point >= 0 && Math.abs(panel.figure.scale.compute(this.action.points[point]) - pixel(event)) < GRIP;
      return near ? point : null;
    };
    let held = null, start = 0, dragged = false, adding;
    const sheet = element("div", {
      class: "lcd-sheet",
      title: "",
      onpointerdown: (event) => {
        held = grabbed(event);
        start = event.clientX;
        dragged = false;
        sheet.setPointerCapture(event.pointerId);
      },
      onpointermove: (event) => {
        this.place = at(event);
        sheet.style.cursor = (event.buttons ? held : grabbed(event)) === null ? "" : "ew-resize";
        dragged ||= Boolean(event.buttons) && Math.abs(event.clientX - start) > 3;
        if (held !== null && event.buttons && dragged) this.drag({ move: "drag", point: held, x: at(event) });
      },
      onclick: (event) => {
        const move = { move: this.action.points ? "add" : "knot", x: at(event) };
        if (held === null && event.detail < 2) this.send(move);
        else if (!dragged && event.detail < 2) adding = setTimeout(() => this.send(move), SECOND_CLICK);
      },
      ondblclick: () => {
        clearTimeout(adding);
        if (held !== null) this.send({ move: "remove", point: held });
      },
    }, element("div"));
    return sheet;
  }
}
