// The button that names a table's layout, and the dialog in which the user recognises another by its example.

/**
 * @typedef {{name: string, title: string, meaning: string, rows: string[][]}} Layout
 * @typedef {{
 *   get: ((name: "layouts") => Layout[]) & ((name: "value") => string) & ((name: "own_rows") => string[][]),
 *   set: (name: "value", value: string) => void,
 *   save_changes: () => void,
 *   on: (event: string, listener: () => void) => void,
 * }} LayoutModel
 */

/** @param {string[][]} rows The first is the header. */
function smallTable(rows) {
  const lines = rows.map((cells, index) =>
    element("tr", {}, ...cells.map((cell) => element(index ? "td" : "th", {}, cell))));
  return element("table", {}, ...lines);
}

/** @param {{model: LayoutModel, el: HTMLElement}} widget */
function render({ model, el }) {
  const layouts = model.get("layouts");
  const dialog = document.createElement("dialog");
  const cards = layouts.map(({ name, title, meaning, rows }) =>
    element("button", {
      type: "button",
      "aria-label": title,
      "aria-description": meaning,
      onclick() {
        dialog.close();
        model.set("value", name);
        model.save_changes();
      },
    }, element("strong", {}, title), smallTable(rows), element("span", {}, meaning)));
  const opener = element("button", { type: "button", "aria-haspopup": "dialog", onclick: open });
  const own = element("div", { class: "lcd-own-rows" });
  const question = "Which of these is your table like?";

  function open() {
    own.replaceChildren("Yours begins:", smallTable(model.get("own_rows")));
    dialog.showModal();
    cards.find((card) => card.getAttribute("aria-current") === "true")?.focus();
  }

  function update() {
    const chosen = layouts.findIndex(({ name }) => name === model.get("value"));
    cards.forEach((card, index) => card.setAttribute("aria-current", String(index === chosen)));
    const title = chosen < 0 ? [] : [element("strong", {}, layouts[chosen].title), " "];
    opener.replaceChildren(...title, element("span", {}, chosen < 0 ? "Choose a layout…" : "Change layout…"));
  }

  dialog.setAttribute("aria-label", question);
  dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
  dialog.addEventListener("keydown", (event) => event.stopPropagation());
  const close = element("button", { type: "button", onclick: () => dialog.close() }, "Close");
  dialog.append(element("div", {},
    element("header", {}, element("h2", {}, question), close),
    own,
    element("div", { class: "lcd-cards" }, ...cards)));
  model.on("change:value", update);
  update();
  // Without that attribute, JupyterLab would take Enter and Escape for itself.
  el.append(element("div", { class: "lcd-layouts", "data-lm-suppress-shortcuts": "true" }, opener, dialog));
}

export default { render };
