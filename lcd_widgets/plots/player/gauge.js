// H's axis rescales as a run goes on. The gauge beside it holds still: the run's peaks, on a log scale.

class Gauge {
  constructor() {
    this.pointer = element("b", {}, "▶");
    this.node = element("aside", { class: "lcd-gauge", title: "The height of every peak in this run, and of this one" });
    /** @type {any} */
    this.scene = null;
    this.low = 0;
    this.high = 0;
  }

  /** @param {number} peak */
  top(peak) {
    return `${100 * Math.min(1, (this.high - Math.log10(peak)) / (this.high - this.low))}%`;
  }

  /**
   * @param {any} scene
   * @param {any} frame
   */
  draw(scene, frame) {
    if (scene !== this.scene) this.build(scene);
    this.pointer.style.top = this.top(frame.axes?.gain?.peak ?? 0);
  }

  /** @param {any} scene */
  build(scene) {
    /** @type {number[]} */
    const peaks = [...new Set(scene.frames.map((/** @type {any} */ frame) => frame.axes?.gain?.peak))].filter(Boolean);
    this.scene = scene;
    this.node.replaceChildren();
    if (peaks.length < 2) return;
    this.low = Math.floor(Math.log10(Math.min(...peaks)));
    this.high = Math.floor(Math.log10(Math.max(...peaks))) + 1;
    const track = element("div", {}, ...peaks.map((peak) => element("i", { style: `top: ${this.top(peak)}` })), this.pointer);
    for (let power = this.high; power >= this.low; power -= Math.ceil((this.high - this.low) / 3)) {
      const label = Math.abs(power) < 3 ? [String(Number(`1e${power}`))] : ["10", element("sup", {}, signed(power))];
      track.append(element("span", { style: `top: ${this.top(10 ** power)}` }, ...label));
    }
    this.node.append(track, "peaks in this run");
  }
}

/** @param {number | string} number */
function signed(number) {
  return String(number).replaceAll("-", "−");
}
