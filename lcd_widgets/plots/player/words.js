// A frame's headline and sentence. In a run their box has the height of the longest, so the figures never move.

class Words {
  /** @param {Glossary} glossary */
  constructor(glossary) {
    this.glossary = glossary;
    this.story = element("p", { class: "lcd-story", "aria-live": "polite" });
    this.room = element("div", { class: "lcd-room", "aria-hidden": "true" });
    this.node = element("div", { class: "lcd-words" }, this.story, this.room);
  }

  /**
   * Keep room, with unseen copies of the frames that have most to say.
   * @param {{title: string, text: string}[]} frames
   */
  reserve(frames) {
    /** @param {(frame: {title: string, text: string}) => number} size */
    const longest = (size) => [...frames].sort((a, b) => size(b) - size(a)).slice(0, 3);
    const long = [...longest(({ text }) => text.length), ...longest(({ title, text }) => 2 * title.length + text.length)];
    this.room.replaceChildren(...long.map(({ title, text }) => element("p", { "data-title": title, "data-text": text })));
  }

  /**
   * @param {{title: string, text: string}} frame
   * @param {boolean} asHeadline or else in line with the sentence
   */
  tell({ title, text }, asHeadline) {
    this.glossary.hide();
    this.story.replaceChildren(element("strong", {}, title && !asHeadline ? `${title}.` : title), " ", ...this.glossary.marked(text));
  }
}
