// The player. A scene (see scene.py) holds every frame, so stepping never waits for Python.

/** The last byte says how wide the floats are. */
function decode(text) {
  const binary = atob(text), bytes = new Uint8Array(binary.length - 1);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return binary.charCodeAt(bytes.length) === 4 ? new Float32Array(bytes.buffer) : new Float64Array(bytes.buffer);
}

class Player {
  /** `onStep` hears of the viewer's steps, and `onAction` of what they do in a scene that has an action. */
  constructor(parent, Bokeh, { onStep = () => {}, onAction = () => {}, onView = () => {} } = {}) {
    Object.assign(this, { Bokeh, onStep, panels: [], preferred: new Set(), position: 0, view: "calm" });
    const button = (name, label, action) =>
      element("button", { type: "button", class: `lcd-${name}`, "aria-label": label, title: label, onclick: action }, icon(name));
    this.backward = [
      button("first", "First step", () => this.move(-Infinity)),
      button("previous", "Previous step", () => this.move(-1)),
    ];
    this.forward = [button("next", "Next step", () => this.move(1)), button("last", "Last step", () => this.move(Infinity))];
    this.playButton = element("button", { type: "button", class: "lcd-play", onclick: () => this.toggle() });
    this.slider = element("input", {
      type: "range", min: 0, "aria-label": "Step",
      oninput: () => this.move(this.slider.valueAsNumber - this.position),
    });
    this.counter = element("span", { class: "lcd-counter" });
    this.pace = new Pace();
    this.pace.node.addEventListener("change", () => this.timer && this.move(1, true));
    this.controls = element(
      "div", { class: "lcd-controls" },
      ...this.backward, ...this.forward, this.playButton, this.pace.node, this.counter, this.slider);
    this.glossary = new Glossary();
    this.words = new Words(this.glossary);
    this.story = this.words.story;
    this.tools = new Tools(this);
    this.hand = new Hand(this);
    this.chapters = new Chapters(this);
    this.switch = element("button", {
      type: "button", class: "lcd-switch",
      onclick: () => {
        this.setView(this.calm ? "all" : "calm");
        onView(this.view);
      },
    });
    this.grid = element("div", { class: "lcd-grid" });
    this.actions = new Actions(this, onAction);
    this.listing = new Listing(this.glossary);
    this.node = element(
      "div",
      { class: "lcd-player", tabindex: 0, "data-lm-suppress-shortcuts": true, onkeydown: (event) => this.key(event) },
      this.chapters.node, this.words.node, this.grid, this.tools.node,
      element("footer", {}, this.controls, this.actions.node, this.switch));
    this.node.player = this;
    parent.append(this.node);

    // On a page that has one player, the keys work before anything has been clicked.
    this.pageKey = (event) => {
      const visible = [...document.querySelectorAll(".lcd-player")].filter((node) => node.offsetParent);
      if (event.target === document.body && visible.length === 1 && visible[0] === this.node) this.key(event);
    };
    document.addEventListener("keydown", this.pageKey);
    this.themeWatcher = new MutationObserver(() => setTimeout(() => this.refresh(), 50));
    this.themeWatcher.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
    this.sizeWatcher = new ResizeObserver(() => requestAnimationFrame(() => {
      this.measure();
      this.refresh();
    }));
    this.sizeWatcher.observe(this.node);
    this.measure();
  }

  measure() {
    const { clientWidth: width, classList, style } = this.node;
    if (!width) return;
    style.setProperty("--lcd-percent", `${width / 100}px`);
    classList.toggle("lcd-phone", width <= 620);
    classList.toggle("lcd-pane", width > 620 && width < 960);
  }

  get frame() {
    return this.scene.frames[this.position];
  }

  /** Whether the screen has one large figure and a companion, as a run does unless all panels are asked for. */
  get calm() {
    return Boolean(this.frame.calm) && !this.scene.picked && this.view === "calm";
  }

  show(scene, step) {
    this.pause();
    Object.assign(this, { scene, decoded: [], unpacked: new Map(), position: 0 });
    this.glossary.terms = scene.terms ?? {};
    this.arrange();
    this.controls.hidden = Boolean(scene.still);
    this.actions.show(scene.action);
    this.chapters.show(scene);
    this.slider.max = scene.frames.length - 1;
    this.seek(step);
  }

  setView(view) {
    if (view === this.view) return;
    Object.assign(this, { view, told: null });
    if (!this.scene) return;
    this.arrange();
    this.draw();
  }

  arrange() {
    const { scene, calm } = this, run = Boolean(this.frame.calm);
    const layout = JSON.stringify([calm, scene.panels.map((views) => views.map(({ name, figure }) => figure?.root_id ?? name))]);
    if (layout !== this.layout) {
      this.layout = layout;
      for (const panel of this.panels) panel.remove();
      this.panels = calm
        ? [0, 1].map((slot) => new Panel(this, scene.panels.flat(), slot))
        : scene.panels.map((views) => new Panel(this, views));
      this.grid.replaceChildren(...this.panels.map((panel) => panel.node));
    }
    this.grid.dataset.panels = this.panels.length;
    for (const [name, on] of Object.entries({ run, calm, tour: scene.chapters })) this.node.classList.toggle(`lcd-${name}`, Boolean(on));
    this.switch.hidden = !run || scene.picked || Boolean(scene.chapters);
    this.switch.textContent = calm ? "All panels" : "One picture";
    this.words.reserve(run ? scene.frames : []);
  }

  /** Go to the first frame of this step, or of the nearest that is shown. The last step opens on the answer. */
  seek(step) {
    const distances = this.scene.frames.map((frame) => Math.abs(frame.step - step)), least = Math.min(...distances);
    this.position = distances.at(-1) === least ? distances.length - 1 : distances.indexOf(least);
    this.draw();
  }

  move(by, playing = false) {
    const from = this.position;
    this.pause();
    this.position = Math.max(0, Math.min(this.scene.frames.length - 1, this.position + by));
    this.timer = playing && this.position < this.scene.frames.length - 1;
    this.draw(Math.abs(this.position - from) === 1 && wantsMotion(), this.position > from);
    if (this.timer) this.wait();
    this.onStep(this.frame.step);
  }

  wait() {
    const text = this.story.textContent;
    this.timer = setTimeout(() => this.move(1, true), this.pace.dwell(this.frame.line, text, this.tools.duration));
  }

  toggle() {
    if (this.timer) return this.move(0);
    this.move(this.position === this.scene.frames.length - 1 ? -Infinity : 1, true);
  }

  pause() {
    this.timer = clearTimeout(this.timer);
  }

  key(event) {
    if (!this.scene || this.scene.still || event.ctrlKey || event.metaKey || event.altKey) return;
    const by = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity }[event.key];
    if (by) this.move(by);
    else if (event.key === " " && !event.target.closest("button, summary")) this.toggle();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** A layer's columns in the current frame, if it has any. */
  columns(name) {
    return name in this.tools.layers ? this.tools.layers[name] : this.own(name);
  }

  own(name) {
    return this.unpack(this.frame.data[name] ?? this.scene.fixed[name]);
  }

  unpack(numbers) {
    const array = (number) => (Array.isArray(number) ? number : (this.decoded[number] ??= decode(this.scene.arrays[number])));
    if (numbers && !this.unpacked.has(numbers)) {
      this.unpacked.set(numbers, Object.fromEntries(Object.entries(numbers).map(([key, number]) => [key, array(number)])));
    }
    return this.unpacked.get(numbers);
  }

  axes(view) {
    return { ...this.scene.axes[view], ...this.frame.axes?.[view] };
  }

  repaint() {
    return Promise.all(this.panels.map((panel) => panel.draw(false)));
  }

  tell() {
    const { frame, scene } = this;
    if (this.story.contains(document.activeElement)) this.node.focus({ preventScroll: true });
    this.words.tell(frame, Boolean(frame.calm));
    this.chapters.mark(frame.chapter);
    const last = scene.frames.at(-1).step, beats = scene.frames.filter(({ step }) => step === frame.step);
    const shown = new Set(scene.frames.map(({ step }) => step)).size;
    const [unit, count, total] = frame.counter ?? ["step", frame.step, last];
    const whole = ` of ${total.toLocaleString("en")}${!frame.counter && shown <= last ? ` (${shown} shown)` : ""}`;
    const dots = beats.length > 1 ? beats.map((beat) => (beat === frame ? "●" : "○")).join("") : "";
    this.counter.textContent = `${unit} ${count.toLocaleString("en")}${scene.compact ? "" : whole}`;
    this.counter.dataset.beats = dots;
    this.tools.show();
    this.told = frame;
  }

  /** Draw again if the theme has changed, or if the player has only now become visible. */
  refresh() {
    if (this.scene && this.node.isConnected && (this.waiting || getComputedStyle(this.node).color !== this.ink)) this.draw();
  }

  async draw(moving = false, forward = false) {
    const { frame, position, scene } = this;
    const last = scene.frames.length - 1;
    this.slider.value = position;
    if (frame !== this.told) this.tell();
    // aria-disabled, because a disabled button would lose the focus and with it the arrow keys
    for (const button of this.backward) button.setAttribute("aria-disabled", position === 0);
    for (const button of this.forward) button.setAttribute("aria-disabled", position === last);
    const label = this.timer ? "Pause" : position === last ? "Replay" : "Play";
    if (label !== this.playButton.textContent) this.playButton.replaceChildren(icon(this.timer ? "pause" : "play"), label);
    this.node.dataset.line = frame.line ?? "";
    this.node.dataset.kind = frame.kind ?? "";
    this.waiting = !this.node.offsetParent;
    if (this.waiting) return;
    const style = getComputedStyle(this.node);
    Object.assign(this, { ink: style.color, paper: style.getPropertyValue("--lcd-paper").trim() });
    this.node.classList.toggle("lcd-playing", Boolean(this.timer));
    this.listing.draw(scene.compact ? null : scene.listing, frame.line ?? frame.kind);
    if (scene.listing && !this.listing.node.isConnected) {
      this.node.closest(".lcd-explorer")?.querySelector(".lcd-aside")?.replaceChildren(this.listing.node);
    }
    const film = moving && forward && this.tools.duration;
    if (film) await this.tools.play(this.pace.speed);
    else await Promise.all(this.panels.map((panel) => panel.draw(moving)));
    this.actions.cover();
    this.hand.cover();
    if (frame !== this.frame) return;
    this.node.dataset.drawn = frame.step;
    clearTimeout(this.preparing);
    this.preparing = setTimeout(() => this.panels.forEach((panel) => panel.prepare()), 150);
  }

  remove() {
    this.pause();
    document.removeEventListener("keydown", this.pageKey);
    this.glossary.hide();
    this.themeWatcher.disconnect();
    this.sizeWatcher.disconnect();
    for (const panel of this.panels) panel.remove();
    this.node.remove();
  }
}
