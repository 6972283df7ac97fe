// Says how the controls are coming on, until they are there (see opening.py). leaving.js is put in front of this.

const GIVE_UP = 180_000; // milliseconds without news or controls
const ASK_EVERY = 1000; // milliseconds between questions about the kernel

class Cover {
  /**
   * @param {string} failed what to say if the kernel is gone
   * @param {boolean} hasTour whether the server's bare address is the tour
   */
  constructor(failed, hasTour) {
    this.failed = failed;
    this.hasTour = hasTour;
    this.node = /** @type {HTMLElement} */ (document.querySelector(".lcd-opening"));
    const [heading, note, stage] = this.node.children;
    this.heading = heading;
    this.note = note;
    this.stage = stage;
    this.hasPicture = false; // with one, the player lifts the cover as it moves into the dashboard
    this.hasStopped = false;
    this.timer = 0;
    this.say(this.note.textContent ?? "");
    document.addEventListener("readystatechange", () => this.awaitControls(), { once: true });
    // Until the page has connected to its kernel, nothing else would end that.
    addEventListener("pagehide", () => {
      if (this.node.isConnected && this.config) endKernel(this.config.baseUrl, this.config.kernelId);
    });
  }

  /**
   * It comes with Voila's part of the page.
   * @returns {{baseUrl: string, kernelId: string} | null}
   */
  get config() {
    return JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "null");
  }

  /** @param {string} sentence */
  say(sentence) {
    this.note.replaceChildren(sentence);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.stop("The controls have not started. Reload the page."), GIVE_UP);
  }

  /** @param {string} sentence why no controls will come, and the way out */
  stop(sentence) {
    if (this.hasStopped) return;
    this.hasStopped = true;
    const alert = document.createElement("p");
    alert.setAttribute("role", "alert");
    const tour = Object.assign(document.createElement("a"), { href: location.pathname, textContent: "the tour" });
    alert.append(sentence, ...(this.hasTour ? ["\n\nMeanwhile you can follow ", tour, "."] : []));
    this.note.replaceChildren(alert);
  }

  /** The server has sent all that it will. */
  async awaitControls() {
    const { config } = this;
    if (!config) return this.stop("The connection was lost before the controls came. Reload the page.");
    const watcher = new MutationObserver(() => {
      if (!document.querySelector(".lcd-served")) return;
      watcher.disconnect();
      if (!this.hasPicture) this.node.remove();
    });
    watcher.observe(document.body, { childList: true, subtree: true });
    while (this.node.isConnected && !this.hasStopped) {
      const answer = await fetch(`${config.baseUrl}api/kernels/${config.kernelId}`, { cache: "no-store" }).catch(() => null);
      if (answer?.status === 404) this.stop(this.failed);
      await new Promise((done) => setTimeout(done, ASK_EVERY));
    }
  }
}
