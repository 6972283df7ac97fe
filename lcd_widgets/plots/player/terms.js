// Words that a student may not know: explained on hover, focus or tap.

class Glossary {
  constructor() {
    /** @type {Record<string, string>} */
    this.terms = {};
    this.tip = element("div", { class: "lcd-tip", role: "tooltip" });
  }

  /**
   * A text cut into plain stretches and terms. Only the first use of a term counts.
   * @param {string} text
   * @returns {{words: string, term?: string}[]}
   */
  split(text) {
    const names = Object.keys(this.terms).sort((a, b) => b.length - a.length);
    if (!names.length) return [{ words: text }];
    const forms = names.flatMap((name) => [name, name.length > 4 || name === "knot"
      ? name[0].toUpperCase() + name.slice(1) : name]);
    const pattern = new RegExp(`(?<![\\w-])((?:${forms.join("|").replace(/[()]/g, "\\$&")})s?)(?![\\w-])`);
    const unused = new Set(names);
    return text.split(pattern).map((words, i) => {
      const forms = [words, words.toLowerCase()].flatMap((form) => [form, form.replace(/s$/, "")]);
      const term = i % 2 ? forms.find((form) => form in this.terms) : undefined;
      return term && unused.delete(term) ? { words, term } : { words };
    });
  }

  /**
   * A text whose terms explain themselves on hover, focus or tap.
   * @param {string} text
   * @returns {(Node | string)[]}
   */
  marked(text) {
    return this.split(text).map(({ words, term }) => {
      if (!term) return words;
      const show = () => this.show(node, term), hide = () => this.hide();
      /** @type {HTMLElement} */
      const node = element("span", {
        class: "lcd-term", tabindex: 0, "aria-description": this.terms[term],
        onpointerenter: show, onfocus: show, onclick: show, onblur: hide,
        onpointerleave: (event) => event.pointerType === "mouse" && hide(),
        onkeydown: (event) => event.key === "Escape" && hide(),
      }, words);
      return node;
    });
  }

  /**
   * @param {HTMLElement} node
   * @param {string} term
   */
  show(node, term) {
    const { left, bottom } = node.getBoundingClientRect();
    this.tip.textContent = `${term}: ${this.terms[term]}`;
    document.body.append(this.tip);
    this.tip.style.left = "0";
    this.tip.style.left = `${Math.max(0, Math.min(left, innerWidth - this.tip.offsetWidth - 8))}px`;
    this.tip.style.top = `${bottom + 4}px`;
  }

  hide() {
    this.tip.remove();
  }
}
