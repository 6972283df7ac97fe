// A frame's slider. It scrubs between pictures, chooses one, or moves the place t (see stepping/tools.py).

const NOTCHES = 200;
const PULL = 2; // notches within which the slider settles on a place that matters
const AREA_VIEWS = ["gain", "log_gain", "gap", "cdf"];

class Tools {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    /** @type {any} */
    this.tool = null;
    /** @type {Record<string, Columns | undefined>} what it draws in the place of the frame's own layers */
    this.layers = {};
    this.touched = false;
    this.range = [0, 1];
    this.label = element("span");
    /** @type {HTMLInputElement} */
    this.slider = element("input", {
      type: "range", min: 0, max: NOTCHES,
      oninput: () => this.take(this.chosen()),
      onkeydown: (event) => event.key.startsWith("Arrow") && event.stopPropagation(),
      onpointerup: () => player.node.focus({ preventScroll: true }), // so that the arrow keys go on stepping
    });
    this.notch = element("i");
    this.readout = element("output");
    const track = element("span", { class: "lcd-track" }, this.notch, this.slider);
    this.control = element("label", {}, this.label, track);
    this.node = element("div", { class: "lcd-tool" }, this.control, this.readout);
  }

  /** How long the frame's own film lasts, in milliseconds. */
  get duration() {
    return this.tool?.plays && wantsMotion() ? Math.max(1000, 250 * this.tool.keys.length) : 0;
  }

  /** The views that show what the viewer is doing. */
  get focus() {
    return (this.touched && this.tool?.views) || [];
  }

  /** Take up the current frame's tool, at its own position. */
  show() {
    const { player } = this, { frame, panels, scene } = player;
    const useful = frame.tool?.kind !== "probe" || (player.calm ? frame.calm : panels.flatMap(({ views }) => views.map(({ name }) => name)))
      .some((/** @type {string} */ name) => AREA_VIEWS.includes(name));
    this.tool = useful ? frame.tool : null;
    this.layers = {};
    this.touched = false;
    this.node.hidden = Boolean(scene.still);
    this.node.style.visibility = this.tool ? "" : "hidden";
    if (!this.tool) return;
    this.control.hidden = !this.tool.label;
    if (!this.tool.label) {
      this.readout.textContent = this.tool.kind === "bend" ? bentByHand(player, this.tool, this.tool.y).words : "";
      return;
    }
    this.slider.step = String(this.tool.kind === "choose" ? Math.floor(NOTCHES / (this.tool.keys.length - 1)) : 1);
    this.label.textContent = this.tool.label;
    this.range = this.tool.kind === "probe" ? probeRange(this.player) : [0, 1];
    this.notch.hidden = typeof this.tool.stop !== "number";
    this.notch.style.left = `calc(8px + (100% - 16px) * ${this.tool.stop ?? 0})`;
    this.set(this.tool.at);
  }

  /** @param {number} speed */
  play(speed) {
    const { tool } = this;
    return animate(this.duration / speed, (share) => {
      if (tool !== this.tool || this.touched) return false;
      this.set(share);
      this.player.repaint();
      return true;
    });
  }

  /** @param {number} value */
  notchOf(value) {
    return Math.round((NOTCHES * (value - this.range[0])) / (this.range[1] - this.range[0]));
  }

  /** The slider's value. Next to the step's stop, or to H's peak, it is exactly that. */
  chosen() {
    const notch = this.slider.valueAsNumber, special = this.tool.kind === "probe" ? this.tool.at : this.tool.stop;
    const near = typeof special === "number" && Math.abs(notch - this.notchOf(special)) <= PULL && notch % NOTCHES !== 0;
    return near ? special : this.range[0] + ((this.range[1] - this.range[0]) * notch) / NOTCHES;
  }

  /** @param {number} value the viewer's */
  take(value) {
    const notch = this.slider.value;
    this.touched = true;
    this.player.pause();
    this.set(value);
    this.slider.value = notch; // or the keys could never leave a place that pulls
    this.player.draw();
  }

  /** @param {Outcome} outcome of the viewer's hand in the picture */
  put({ layers, words }) {
    this.touched = true;
    this.player.pause();
    this.layers = layers;
    this.readout.textContent = words;
    this.player.repaint();
  }

  /** @param {number} x where a figure of the data's axis was clicked */
  point(x) {
    if (this.tool?.kind !== "probe") return;
    const t = Math.max(this.range[0], Math.min(this.range[1], x));
    this.slider.valueAsNumber = this.notchOf(t);
    this.take(this.chosen());
  }

  /** @param {number} value */
  set(value) {
    const { tool, player } = this;
    this.slider.valueAsNumber = this.notchOf(value);
    const { layers, words } = tool.kind === "probe"
      ? probed(player, tool, value, this.touched || player.frame.line === "add")
      : this.scrubbed(value);
    this.layers = layers;
    this.readout.textContent = words;
    this.slider.setAttribute("aria-valuetext", words);
  }

  /**
   * @param {number} share
   * @returns {{layers: Record<string, Columns | undefined>, words: string}}
   */
  scrubbed(share) {
    const { keys, at, stop, words, captions } = this.tool;
    if (captions) {
      const nearest = Math.round(share * (keys.length - 1));
      const layers = Object.entries(keys[nearest]).map(([name, columns]) => [name, this.player.unpack(columns)]);
      return { layers: Object.fromEntries(layers), words: captions[nearest] };
    }
    const state = words?.[stop === null || share < stop ? 0 : share === stop ? 1 : 2];
    const percent = Number((100 * share).toPrecision(2));
    const said = state ? `${percent}% of the way: ${state}` : "";
    if (share === at) return { layers: {}, words: said };
    const place = share * (keys.length - 1), key = Math.min(Math.floor(place), keys.length - 2);
    const between = (/** @type {string} */ name) => blend(
      this.player.unpack(keys[key][name]), this.player.unpack(keys[key + 1][name]), place - key, name === "density");
    const layers = Object.fromEntries(Object.keys(keys[0]).map((name) => [name, between(name)]));
    return { layers: { ...layers, flat: undefined, kink_flat: undefined, plane_ahead: undefined }, words: said };
  }
}
