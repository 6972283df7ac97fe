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
    if (axes === this.axes) return;
    this.axes = axes;
    this.resetRanges();
    this.plot.below[0].axis_label = axes.xLabel;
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
    document.clear();
    this.view.remove();
  }
}

class Panel {
  constructor(player, views) {
    Object.assign(this, { player, views, figures: new Map() });
    this.buttons = views.map((view) =>
      views.length > 1
        ? element("button", { type: "button", onclick: () => this.choose(view, true) }, view.title)
        : element("span", {}, view.title));
    this.legend = element("div", { class: "lcd-legend" });
    this.canvas = element("div", { class: "lcd-canvas", title: "Drag to zoom; double-click to zoom out" });
    const heading = element("div", { class: "lcd-heading" }, ...this.buttons);
    this.node = element("section", { class: "lcd-panel" }, heading, this.legend, this.canvas);
    this.choose(views.find(({ name }) => player.scene.featured?.includes(name))
      ?? views.find(({ name }) => player.preferred.has(name)) ?? views[0], false);
  }

  choose(view, byUser) {
    this.chosen = view;
    this.node.dataset.view = view.name;
    this.views.forEach((other, i) => this.buttons[i].setAttribute("aria-pressed", other === view));
    if (!byUser) return;
    for (const other of this.views) this.player.preferred.delete(other.name);
    this.player.preferred.add(view.name);
    this.player.draw();
  }

  async draw() {
    const { player, chosen } = this;
    if (!chosen.figure) return this.drawTable(player.scene.tables[chosen.name]);
    if (!this.figures.has(chosen.name)) {
      const box = element("div", { role: "img", "aria-label": chosen.title });
      this.canvas.append(box);
      this.figures.set(chosen.name, Figure.embed(player.Bokeh, chosen, box));
    }
    const figure = await this.figures.get(chosen.name);
    if (chosen !== this.chosen || this.removed) return;
    this.figure = figure;
    for (const box of this.canvas.children) box.hidden = box !== figure.box && box !== this.sheet;
    figure.setInk(player.ink);
    figure.setAxes(player.scene.axes[chosen.name]);
    figure.pour((name) => player.columns(name));
    const entries = chosen.legend.filter(({ name }) => player.columns(name));
    const labels = entries.map(({ name, label }) => player.scene.labels?.[name] ?? label);
    const listed = JSON.stringify([chosen.name, labels]);
    if (listed === this.listed) return;
    this.listed = listed;
    this.legend.replaceChildren(...entries.map((entry, i) => element("span", {}, swatch(entry), labels[i])));
  }

  drawTable(rows) {
    const line = (cells, i) => element("tr", {}, ...cells.map((cell, j) => element(i && j ? "td" : "th", {}, cell)));
    this.canvas.removeAttribute("title");
    this.legend.hidden = true;
    this.canvas.replaceChildren(element("table", {}, ...rows.map(line)));
  }

  remove() {
    this.removed = true;
    for (const pending of this.figures.values()) pending.then((figure) => figure.remove());
  }
}
