// The method in pseudo-code, with the current step's line marked.

class Listing {
  constructor(glossary) {
    this.glossary = glossary;
    this.lines = element("ol");
    const formulas = element("input", {
      type: "checkbox",
      onchange: () => this.node.classList.toggle("lcd-with-formulas", formulas.checked),
    });
    const heading = element("header", {}, element("strong", {}, "Algorithm"), element("label", {}, formulas, "formulas"));
    this.node = element("section", { class: "lcd-listing" }, heading, this.lines);
  }

  draw(listing, kind) {
    this.node.hidden = !listing;
    if (!listing) return;
    if (listing !== this.listing) {
      this.listing = listing;
      this.lines.replaceChildren(...listing.map(([, code, formula]) =>
        element("li", code.startsWith(" ") ? { class: "lcd-inner" } : {}, ...this.glossary.marked(code.trim()), element("small", {}, formula))));
    }
    listing.forEach(([kinds], i) => this.lines.children[i].setAttribute("aria-current", kinds.split(" ").includes(kind)));
  }
}
