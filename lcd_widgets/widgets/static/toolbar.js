// The row of tabs, and the menu of things to take away. A file is made in the kernel when it is asked for.

function save(name, content) {
  const url = URL.createObjectURL(new Blob([content]));
  const anchor = element("a", { href: url, download: name, hidden: "" });
  document.body.append(anchor);
  anchor.click();
  anchor.remove();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

function render({ model, el }) {
  const tabs = model.get("tabs").map((title, index) =>
    element("button", {
      type: "button",
      role: "tab",
      onclick() {
        model.set("tab", index);
        model.save_changes();
      },
    }, title));
  const items = element("div", { class: "lcd-menu" });
  const menu = element("details", {}, element("summary", {}, "Take away"), items);
  const message = element("div", { class: "lcd-menu", role: "status", hidden: "" });
  let asked = null;

  function update() {
    tabs.forEach((tab, index) => tab.setAttribute("aria-selected", index === model.get("tab")));
    items.replaceChildren(...model.get("offers").map((title) =>
      element("button", {
        type: "button",
        onclick() {
          menu.open = false;
          model.send({ title, id: (asked = Math.random()) });
        },
      }, title)));
  }

  function showLink(query) {
    const url = `${location.origin}${location.pathname}?${query}`;
    const field = element("input", { readonly: "", value: url, "aria-label": "Link" });
    message.replaceChildren("This link opens the same picture:", field);
    message.hidden = false;
    field.select();
  }

  model.on("msg:custom", ({ id, name, query, problem }, buffers) => {
    if (id !== asked) return;
    if (name) return save(name, buffers[0]);
    if (query) return showLink(query);
    message.replaceChildren(problem);
    message.hidden = false;
  });
  const close = (event) => {
    if (event.key && event.key !== "Escape") return;
    if (event.key || !menu.contains(event.target)) menu.open = false;
    if (event.key || !message.contains(event.target)) message.hidden = true;
  };
  for (const type of ["pointerdown", "keydown"]) document.addEventListener(type, close);
  model.on("change:tab", update);
  model.on("change:offers", update);
  update();
  el.append(element("div", { class: "lcd-toolbar" }, element("div", { role: "tablist" }, ...tabs), menu, message));
  return () => ["pointerdown", "keydown"].forEach((type) => document.removeEventListener(type, close));
}

export default { render };
