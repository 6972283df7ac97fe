// One panel of the screen: a heading with a button for each view, a legend, and the chosen Bokeh figure.

/** Run BokehJS's source. It gets a root of its own, so a notebook's other Bokeh plots are not disturbed. */
function loadBokeh(source) {
  const root = {};
  new Function(source).call(root);
  root.Bokeh.set_log_level("warn");
  return root.Bokeh;
}

/** A figure with type for the back row, and without the margin for H's gauge. */
function enlarged(figure) {
  const changes = { major_label_text_font_size: "15px", axis_label_text_font_size: "16px", min_border_right: 14, desired_num_ticks: 4 };
  return JSON.parse(JSON.stringify(figure), (key, value) => changes[key] ?? value);
}

class Figure {
  static async embed(Bokeh, spec, box, calm) {
    const views = await Bokeh.embed.embed_item(calm ? enlarged(spec.figure) : spec.figure, box);
    return new Figure(views.roots[0], box);
  }

  constructor(view, box) {
    Object.assign(this, { view, box, plot: view.model, poured: new Map() });
    box.addEventListener("dblclick", () => this.resetRanges());
  }

  /** Between the x axis and pixels from the figure's left edge. */
  get scale() {
    return this.view.frame.x_scale;
  }

  setAxes(axes) {
    if (JSON.stringify(axes) === JSON.stringify(this.axes) && !this.glided) return;
    Object.assign(this, { axes, glided: false });
    this.resetRanges();
    this.plot.below[0].axis_label = axes.xLabel;
    if (axes.yLabel) this.plot.left[0].axis_label = axes.yLabel;
    this.plot.left[0].bounds = typeof axes.floor === "number" ? [axes.floor, axes.y[1]] : "auto";
    for (const [axis, ticks] of [[this.plot.left[0], axes.ticks], [this.plot.below[0], axes.xTicks]]) {
      if (!ticks) continue;
      axis.ticker.ticks = ticks.map(([position]) => position);
      axis.major_label_overrides = new Map(ticks);
    }
  }

  resetRanges() {
    for (const [range, [start, end]] of [[this.plot.x_range, this.axes.x], [this.plot.y_range, this.axes.y]]) {
      range.setv({ start, end });
    }
  }

  setInk(colour, paper) {
    if (colour === this.ink) return;
    this.ink = colour;
    for (const { glyph } of this.plot.renderers) if (glyph.tags.includes("paper")) glyph.fill_color = paper;
    for (const axis of [this.plot.below[0], this.plot.left[0]]) {
      axis.setv({
        axis_label_text_color: colour,
        major_label_text_color: colour,
        axis_line_color: colour,
        major_tick_line_color: colour,
      });
    }
    for (const { glyph } of this.plot.renderers) if (glyph.type === "Text") glyph.text_color = colour;
  }

  /** Give each layer its columns, skipping those that it has already. */
  pour(layers) {
    for (const renderer of this.plot.renderers) {
      const { name, data_source: source } = renderer;
      const columns = layers(name), old = this.poured.get(name);
      const keys = Object.keys(source.data);
      renderer.visible = Boolean(columns); // even an empty layer takes time to paint
      if (keys.every((key) => columns?.[key] === old?.[key])) continue;
      this.poured.set(name, columns);
      source.data = Object.fromEntries(keys.map((key) => [key, columns?.[key] ?? []]));
    }
  }

  remove() {
    const { document } = this.plot;
    this.motion = null;
    document.clear();
    this.view.remove();
  }
}

class Panel {
  /** In the calm view, `slot` is 0 for the large figure and 1 for its companion, and the frame picks the view. */
  constructor(player, views, slot) {
    Object.assign(this, { player, views, slot, calm: slot !== undefined, figures: new Map(), labels: new Labels() });
    this.title = element("span");
    this.buttons = this.calm ? [] : views.map((view) =>
      views.length > 1
        ? element("button", { type: "button", title: view.hint ?? "", onclick: () => this.choose(view, true) }, view.tab)
        : element("span", { title: view.hint ?? "" }, view.title));
    this.note = element("em", { class: "lcd-magnified" });
    this.gauge = new Gauge();
    this.legend = element("div", { class: "lcd-legend" });
    this.canvas = element("div", {
      class: "lcd-canvas",
      onpointerover: (event) => this.canvas.classList.toggle("lcd-zoomable", event.pointerType !== "touch"),
      onpointerleave: (event) => event.buttons || this.canvas.classList.remove("lcd-zoomable"),
      onpointerdown: (event) => (this.pressed = event.clientX),
      onclick: (event) => {
        if (Math.abs(event.clientX - this.pressed) > 4 || !AREA_VIEWS.includes(this.chosen.name)) return;
        player.tools.point(this.figure.scale.invert(event.clientX - this.canvas.getBoundingClientRect().left));
      },
    });
    const heading = element("div", { class: "lcd-heading" }, ...(this.calm ? [slot ? this.title : this.note] : this.buttons));
    const key = element("div", { class: "lcd-key" }, this.legend, ...(slot === 0 ? [] : [this.note]));
    this.node = element("section", { class: "lcd-panel" }, heading, ...(this.calm ? [this.canvas, key] : [key, this.canvas]));
    if (this.calm) this.canvas.append(this.labels.node);
    this.pinned = views.find(({ name }) => slot !== 0 && player.scene.featured?.includes(name))
      ?? views.find(({ name }) => !this.calm && player.preferred.has(name));
    this.choose(this.pinned ?? views[0], false);
  }

  get suggested() {
    const named = (name) => this.views.find((view) => view.name === name);
    if (this.calm) return named(this.player.frame.calm[this.slot]);
    return [...this.player.tools.focus, ...(this.player.frame.focus ?? [])].map(named).find(Boolean) ?? this.views[0];
  }

  choose(view, byUser) {
    this.chosen = view;
    this.node.dataset.view = view.name;
    this.buttons.forEach((button, i) => button.setAttribute("aria-pressed", this.views[i] === view));
    if (!byUser) return;
    for (const other of this.views) this.player.preferred.delete(other.name);
    this.pinned = view === this.suggested ? undefined : view;
    if (this.pinned) this.player.preferred.add(view.name);
    this.player.draw();
  }

  embed(view) {
    if (!this.figures.has(view.name)) {
      const box = element("div", { role: "img", "aria-label": view.title, class: "lcd-behind" });
      this.canvas.prepend(box);
      this.figures.set(view.name, Figure.embed(this.player.Bokeh, view, box, this.calm).then((figure) => {
        if (this.calm) figure.view.repainted.connect(() => figure === this.figure && figure.axes && this.labels.place(figure, this.named));
        return figure;
      }));
    }
    return this.figures.get(view.name);
  }

  /** Embed the figures that the next few frames need, so that no step has to wait for one. */
  async prepare() {
    const { scene, position } = this.player;
    for (const { calm } of scene.frames.slice(position + 1, position + 4)) {
      if (!this.removed && this.calm) await this.embed(this.views.find(({ name }) => name === calm[this.slot]));
    }
  }

  async draw(moving) {
    this.choose(this.pinned ?? this.suggested, false);
    const { player, chosen } = this;
    if (!chosen.figure) return this.drawTable(player.scene.tables[chosen.name]);
    const figure = await this.embed(chosen);
    if (chosen !== this.chosen || this.removed) return;
    const stays = this.figure === figure, motion = (figure.motion = {});
    this.figure = figure;
    this.canvas.title = "Drag to zoom; double-click to zoom out";
    this.legend.parentNode.hidden = false;
    this.table?.remove();
    this.reveal(figure.box);
    figure.setInk(player.ink, player.paper);
    figure.box.classList.toggle("lcd-faint", Boolean(player.frame.faint?.includes(chosen.name)));
    this.annotate();
    const axes = player.axes(chosen.name), layers = (name) => player.columns(name);
    if (moving && stays && figure.axes?.xLabel === axes.xLabel) {
      figure.glided ||= JSON.stringify(axes) !== JSON.stringify(figure.axes);
      await glide(figure, axes, layers, player.pace.speed);
      if (figure.motion !== motion) return;
    }
    figure.setAxes(axes);
    figure.pour(layers);
    if (this.calm && !stays) this.labels.place(figure, this.named);
  }

  /** The other figures keep their size, since Bokeh would lay them out again when they come back. */
  reveal(shown) {
    for (const box of this.canvas.querySelectorAll(':scope > [role="img"]')) box.classList.toggle("lcd-behind", box !== shown);
    this.gauge.node.hidden = this.chosen.name !== "gain";
  }

  annotate() {
    const { player, chosen } = this;
    this.note.textContent = player.frame.notes?.[chosen.name] ?? "";
    this.title.textContent = this.slot ? player.axes(chosen.name).title ?? chosen.title : "";
    if (chosen.name === "gain" && !this.calm) {
      if (!this.gauge.node.isConnected) this.canvas.append(this.gauge.node);
      this.gauge.draw(player.scene, player.frame);
    }
    const drawn = chosen.legend.filter(({ name }) => player.columns(name))
      .map((entry) => ({ ...entry, label: player.scene.labels?.[entry.name] ?? entry.label }));
    const entries = drawn.filter((entry) => !this.calm || belongsInKey(entry));
    this.named = drawn.filter((entry) => !entries.includes(entry));
    const listed = JSON.stringify(entries);
    if (listed === this.listed) return;
    this.listed = listed;
    this.legend.replaceChildren(...entries.map((entry) => element("span", {}, swatch(entry), entry.label)));
  }

  drawTable(rows) {
    const span = (cells) => (cells.length === 1 ? { colspan: rows[0].length } : {});
    const line = (cells, i) => element("tr", {}, ...cells.map((cell, j) => element(i && j ? "td" : "th", span(cells), cell)));
    this.canvas.removeAttribute("title");
    this.legend.parentNode.hidden = true;
    // The figures are only hidden: each is embedded once, and has to be there when it is chosen again.
    this.table?.remove();
    this.reveal(null);
    this.table = element("table", {}, ...rows.map(line));
    this.canvas.prepend(this.table);
  }

  remove() {
    this.removed = true;
    for (const pending of this.figures.values()) pending.then((figure) => figure.remove());
  }
}
