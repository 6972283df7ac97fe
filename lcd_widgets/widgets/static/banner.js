// What a served page says about its connection.

class Banner {
  constructor() {
    this.node = element("div", { class: "lcd-banner", role: "alert" });
    document.body.append(this.node);
  }

  get isShown() {
    return this.node.hasChildNodes();
  }

  clear() {
    this.node.replaceChildren();
  }

  sayLost() {
    if (this.isShown) return; // a screen reader would read it out again
    this.say("The connection is lost.", "Trying again… You can still step through this run. Other changes will follow when it is back.");
  }

  /**
   * @param {string} loss what a reload cannot bring back
   * @param {() => void} reload
   */
  sayGone(loss, reload) {
    this.say("The server has stopped working for this page.", loss || "Reloading brings back the same picture.");
    this.node.append(element("button", { type: "button", onclick: reload }, "Reload"));
  }

  /**
   * @param {string} news
   * @param {string} advice
   */
  say(news, advice) {
    this.node.replaceChildren(element("span", {}, element("strong", {}, news), ` ${advice}`));
  }
}
