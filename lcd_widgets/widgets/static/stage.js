// Ties a Player to its widget. parcels.js is put in front of this file.

export default {
  async render({ model, el }) {
    const opening = globalThis.lcdWidgetsOpening;
    delete globalThis.lcdWidgetsOpening;
    const handOver = await opening;
    await opened(model, "sheet", (text) => {
      document.head.appendChild(document.createElement("style")).textContent = text;
    });
    const { Player, loadBokeh } = await opened(model, "player", (text) =>
      new Function(`"use strict";\n${text}\nreturn { Player, loadBokeh };`)());
    const listeners = {
      onStep(step) {
        model.set("step", step);
        model.save_changes();
      },
      onAction: (action) => model.send(action),
      onView(view) {
        model.set("view", view);
        model.save_changes();
      },
    };
    const player = handOver?.(el, listeners) ?? new Player(el, await opened(model, "bokeh", loadBokeh), listeners);
    if (handOver) listeners.onView(player.view);
    else player.setView(model.get("view"));
    model.on("change:view", () => player.setView(model.get("view")));
    let shown, removed, queue = Promise.resolve();
    const catchUp = async () => {
      const scene = await packedScene(model);
      const text = scene && scene !== shown && (await unpacked(scene)), step = model.get("step");
      if (!scene || removed) return;
      const parsed = text && JSON.parse(text), run = ({ arrays, frames }) => JSON.stringify([arrays, frames]);
      const begun = !shown && handOver && run(parsed) === run(player.scene);
      shown = scene;
      if (begun) step === player.frame.step || listeners.onStep(player.frame.step);
      else if (parsed) player.show(parsed, step);
      else if (step !== player.frame.step) player.seek(step);
    };
    const update = () => (queue = queue.then(catchUp).catch(reportError));
    model.on("msg:custom", () => player.actions.show(player.scene?.action)); // the scene stays as it is
    for (const trait of ["first_scene", "later_scene", "step"]) model.on(`change:${trait}`, update);
    update();
    const keepArrowKeys = ({ target }) =>
      target.closest(".lcd-explorer .noUi-handle")?.setAttribute("data-lm-suppress-shortcuts", true);
    document.addEventListener("focusin", keepArrowKeys);
    return () => {
      document.removeEventListener("focusin", keepArrowKeys);
      removed = true;
      player.remove();
    };
  },
};
