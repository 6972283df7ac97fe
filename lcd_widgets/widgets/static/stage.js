// Ties a Player to its widget. The player's own script is put in front of this file.

/** One BokehJS of each version serves the whole page, whichever widget brings it. */
function library(version) {
  const libraries = (globalThis.lcdWidgetsBokeh ??= {});
  if (!libraries[version]) {
    const entry = (libraries[version] = {});
    entry.ready = new Promise((resolve) => (entry.provide = resolve));
  }
  return libraries[version];
}

export default {
  initialize({ model }) {
    const entry = library(model.get("bokeh_version"));
    if (entry.provide && model.get("bokeh_source")) {
      entry.provide(loadBokeh(model.get("bokeh_source")));
      entry.provide = null;
    }
  },

  async render({ model, el }) {
    const player = new Player(el, await library(model.get("bokeh_version")).ready, {
      onStep(step) {
        model.set("step", step);
        model.save_changes();
      },
      onAction: (action) => model.send(action),
    });
    let shown;
    const update = () => {
      const scene = model.get("scene"), step = model.get("step");
      if (!scene) return;
      if (scene !== shown) player.show(JSON.parse((shown = scene)), step);
      else if (step !== player.frame.step) player.seek(step);
    };
    model.on("msg:custom", () => player.actions.show(player.scene?.action)); // the scene stays as it is
    model.on("change:scene", update);
    model.on("change:step", update);
    update();
    return () => player.remove();
  },
};
