// One panel of the screen: a heading with a button for each view, a legend, and the chosen Bokeh figure.

/** Run BokehJS's source. It gets a root of its own, so a notebook's other Bokeh plots are not disturbed. */
function loadBokeh(source) {
  const root = {};
  new Function(source).call(root);
  root.Bokeh.set_log_level("warn");
  return root.Bokeh;
}

class Figure {
  static async embed(Bokeh, spec, box) {
    const views = await Bokeh.embed.embed_item(spec.figure, box);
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

  setInk(colour) {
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
    for (const { name, data_source: source } of this.plot.renderers) {
      const columns = layers(name), old = this.poured.get(name);
      const keys = Object.keys(source.data);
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
  constructor(player, views) {
    Object.assign(this, { player, views, figures: new Map() });
    this.buttons = views.map((view) =>
      views.length > 1
        ? element("button", { type: "button", title: view.hint ?? "", onclick: () => this.choose(view, true) }, view.title)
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
    const heading = element("div", { class: "lcd-heading" }, ...this.buttons);
    this.node = element("section", { class: "lcd-panel" }, heading, element("div", { class: "lcd-key" }, this.legend, this.note), this.canvas);
    this.pinned = views.find(({ name }) => player.scene.featured?.includes(name))
      ?? views.find(({ name }) => player.preferred.has(name));
    this.choose(this.pinned ?? views[0], false);
  }

  get suggested() {
    const named = (name) => this.views.find((view) => view.name === name);
    return [...this.player.tools.focus, ...(this.player.frame.focus ?? [])].map(named).find(Boolean) ?? this.views[0];
  }

  choose(view, byUser) {
    this.chosen = view;
    this.node.dataset.view = view.name;
    this.views.forEach((other, i) => this.buttons[i].setAttribute("aria-pressed", other === view));
    if (!byUser) return;
    for (const other of this.views) this.player.preferred.delete(other.name);
    this.pinned = view === this.suggested ? undefined : view;
    if (this.pinned) this.player.preferred.add(view.name);
    this.player.draw();
  }

  async draw(moving) {
    this.choose(this.pinned ?? this.suggested, false);
    const { player, chosen } = this;
    if (!chosen.figure) return this.drawTable(player.scene.tables[chosen.name]);
    if (!this.figures.has(chosen.name)) {
      const box = element("div", { role: "img", "aria-label": chosen.title });
      this.canvas.append(box);
      this.figures.set(chosen.name, Figure.embed(player.Bokeh, chosen, box));
    }
    const figure = await this.figures.get(chosen.name);
    if (chosen !== this.chosen || this.removed) return;
    const stays = this.figure === figure, motion = (figure.motion = {});
    this.figure = figure;
    this.canvas.title = "Drag to zoom; double-click to zoom out";
    this.legend.parentNode.hidden = false;
    this.table?.remove();
    for (const box of this.canvas.children) box.hidden = box !== figure.box && box !== this.sheet && !(box === this.gauge.node && chosen.name === "gain");
    figure.setInk(player.ink);
    figure.box.classList.toggle("lcd-faint", Boolean(player.frame.faint?.includes(chosen.name)));
    this.annotate();
    const axes = player.axes(chosen.name), layers = (name) => player.columns(name);
    if (moving && stays && figure.axes) {
      figure.glided ||= JSON.stringify(axes) !== JSON.stringify(figure.axes);
      await glide(figure, axes, layers, player.pace.speed);
      if (figure.motion !== motion) return;
    }
    figure.setAxes(axes);
    figure.pour(layers);
  }

  annotate() {
    const { player, chosen } = this;
    this.note.textContent = player.frame.notes?.[chosen.name] ?? "";
    if (chosen.name === "gain") {
      if (!this.gauge.node.isConnected) this.canvas.append(this.gauge.node);
      this.gauge.draw(player.scene, player.frame);
    }
    const entries = chosen.legend.filter(({ name }) => player.columns(name));
    const labels = entries.map(({ name, label }) => player.scene.labels?.[name] ?? label);
    const listed = JSON.stringify([chosen.name, labels]);
    if (listed === this.listed) return;
    this.listed = listed;
    this.legend.replaceChildren(...entries.map((entry, i) => element("span", {}, swatch(entry), labels[i])));
  }

  drawTable(rows) {
    const span = (cells) => (cells.length === 1 ? { colspan: rows[0].length } : {});
    const line = (cells, i) => element("tr", {}, ...cells.map((cell, j) => element(i && j ? "td" : "th", span(cells), cell)));
    this.canvas.removeAttribute("title");
    this.legend.parentNode.hidden = true;
    // The figures are only hidden: each is embedded once, and has to be there when it is chosen again.
    this.table?.remove();
    for (const box of this.canvas.children) box.hidden = true;
    this.table = element("table", {}, ...rows.map(line));
    this.canvas.prepend(this.table);
  }

  remove() {
    this.removed = true;
    for (const pending of this.figures.values()) pending.then((figure) => figure.remove());
  }
}
