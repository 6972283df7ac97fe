// The tour's chapters, always in sight, and the way out: to the dashboard, or to a site's index.

class Chapters {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.node = element("nav", { class: "lcd-chapters", "aria-label": "Chapters" });
  }

  /** @param {{chapters?: string[], exit?: [string, string], frames: any[]}} scene */
  show({ chapters = [], exit, frames }) {
    const { player } = this;
    this.node.hidden = !chapters.length;
    this.node.replaceChildren(...chapters.map((title, number) => {
      const onclick = () => player.move(frames.findIndex(({ chapter }) => chapter === number) - player.position);
      return element("button", { type: "button", onclick }, title);
    }));
    if (!exit) return;
    // To the dashboard, the page's own query goes along, for its theme.
    const [label, address] = exit, query = address.includes("?") ? location.search.replace("?", "&") : "";
    this.node.append(element("a", { href: address + query }, label));
  }

  /** @param {number | undefined} chapter */
  mark(chapter) {
    [...this.node.children].forEach((link, number) => link.setAttribute("aria-current", String(number === chapter)));
  }
}
