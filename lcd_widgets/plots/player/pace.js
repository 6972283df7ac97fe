// How long Play stays on a frame: time to read a new kind of sentence, and less for each repeat.

const MILLISECONDS_A_WORD = 300; // 200 words a minute, a careful reader's pace
const GLANCE = 1100; // milliseconds for the picture alone
const SPEEDS = [0.5, 1, 2, 4];

class Pace {
  constructor() {
    /** @type {Map<string, number>} how often Play has shown each kind of sentence */
    this.shown = new Map();
    const options = SPEEDS.map((speed) => element("option", { value: speed }, `${speed}×`));
    this.node = element("select", {
      "aria-label": "Speed", title: "Speed", onkeydown: (event) => event.stopPropagation(),
    }, ...options);
    this.node.value = "1";
  }

  get speed() {
    return Number(this.node.value);
  }

  /**
   * @param {string} kind of the sentence
   * @param {string} text all that there is to read
   * @param {number} film milliseconds for which the picture moves by itself
   */
  dwell(kind, text, film) {
    const repeats = this.shown.get(kind) ?? 0;
    this.shown.set(kind, repeats + 1);
    const reading = (MILLISECONDS_A_WORD * text.split(/\s+/).length) / 3 ** repeats;
    return (GLANCE + Math.max(reading, film)) / this.speed;
  }
}
