// Watches a served page's connection, and mends it. banner.js, resume.js and leaving.js are put in front of this file.

const PAUSE = 1000; // milliseconds between checks
const PATIENCE = 3000; // milliseconds for which a check waits for each answer
const MISSES = 3; // unanswered checks after which a socket that seems open is replaced
const POOL = 6; // connections that a browser keeps open to one server

/** @param {number} milliseconds */
function pause(milliseconds) {
  return new Promise((done) => setTimeout(done, milliseconds));
}

/**
 * Asks on the control channel, which a kernel answers even while it computes.
 *
 * @param {any} kernel
 * @returns {Promise<boolean>}
 */
async function kernelAnswers(kernel) {
  if (kernel.isDisposed || kernel.connectionStatus !== "connected") return false;
  const header = {
    msg_id: `check-${Math.random()}`,
    msg_type: "kernel_info_request",
    session: kernel.clientId,
    username: "",
    date: new Date().toISOString(),
    version: "5.3",
  };
  const message = { channel: "control", header, parent_header: {}, metadata: {}, content: {}, buffers: [] };
  const request = kernel.sendControlMessage(message, true);
  const answered = await Promise.race([request.done.then(() => true, () => false), pause(PATIENCE)]);
  request.dispose();
  return answered === true;
}

/**
 * What the server says of the kernel. Any other answer than its own, such as a network's login page, is silence.
 *
 * @param {any} kernel
 * @returns {Promise<"alive" | "gone" | "silent">}
 */
async function askServer(kernel) {
  const address = `${kernel.serverSettings.baseUrl}api/kernels/${kernel.id}`;
  const headers = { "X-XSRFToken": xsrfToken() };
  const ask = async () => {
    const response = await fetch(address, { headers, cache: "no-store", signal: AbortSignal.timeout(PATIENCE) });
    if (response.status === 404) return "gone";
    if ((await response.json()).id !== kernel.id) throw new Error("This is not the server's answer.");
    return kernel.isDisposed ? "gone" : "alive"; // a client that has given the kernel up cannot be revived
  };
  // After a break the whole pool may be dead, and asking on one connection at a time would take half a minute.
  return Promise.any(Array.from({ length: POOL }, ask)).catch(() => "silent");
}

/**
 * Voila ends the kernel on "beforeunload", which not every way of closing a page fires.
 *
 * @param {any} kernel
 */
function endWithPage(kernel) {
  addEventListener("pagehide", (event) => {
    if (event.persisted || kernel.isDisposed) return;
    endKernel(kernel.serverSettings.baseUrl, kernel.id);
  });
}

class Watch {
  /**
   * @param {any} manager
   * @param {Banner} banner
   */
  constructor(manager, banner) {
    this.manager = manager;
    this.kernel = manager.kernel;
    this.banner = banner;
    this.outbox = new Outbox(this.kernel);
    this.behind = false; // the socket is new, and the page has yet to catch up
    this.restarted = false;
    this.misses = 0;
    this.allowedMisses = MISSES;
    this.kernel.connectionStatusChanged.connect((/** @type {any} */ _, /** @type {string} */ status) => {
      if (status !== "connected") return;
      this.outbox.resend();
      this.behind = true;
      this.banner.clear();
    });
    this.kernel.statusChanged.connect((/** @type {any} */ _, /** @type {string} */ status) => {
      if (status.endsWith("restarting")) this.restarted = true;
    });
  }

  async untilGone() {
    while (!this.restarted) {
      if (await kernelAnswers(this.kernel)) {
        this.resume();
      } else {
        const state = await askServer(this.kernel);
        if (state === "gone") return;
        if (state === "silent") this.wait();
        else this.mend();
      }
      await pause(PAUSE);
    }
  }

  wait() {
    this.misses = 0;
    this.allowedMisses = MISSES;
    this.banner.sayLost();
  }

  resume() {
    this.misses = 0;
    this.allowedMisses = MISSES;
    this.banner.clear();
    if (!this.behind || this.outbox.waiting.size > 0) return;
    this.behind = false;
    catchUp(this.manager).then((found) => (this.restarted ||= !found), console.warn);
  }

  /** The server answers and the kernel does not: the socket is dead, or else something is merely slow. */
  mend() {
    const closed = this.kernel.connectionStatus !== "connected";
    if (closed && this.misses > 0) this.banner.sayLost();
    this.misses += 1;
    // After a break there is no reason to wait: the old socket is hardly ever still of use.
    const firstTry = this.misses === 1 && (closed || this.banner.isShown);
    if (!firstTry && this.misses < this.allowedMisses) return;
    // A new socket starts a large message afresh, so each one gets longer than the last, up to about a minute.
    if (!firstTry) this.allowedMisses = this.misses + Math.min(this.misses * 2, 15);
    this.kernel.reconnect().catch(console.warn);
  }
}

/**
 * @param {any} model
 * @param {any} manager
 */
async function reloadToPicture(model, manager) {
  const query = new URLSearchParams(model.get("query"));
  const stageId = model.get("stage_id");
  // The player may have stepped on since the kernel last heard of it.
  if (stageId) query.set("step", (await manager.get_model(stageId)).get("step"));
  const theme = new URLSearchParams(location.search).get("theme");
  if (theme) query.set("theme", theme);
  history.replaceState(null, "", `?${query}`);
  location.reload();
}

/** @param {any} model */
async function watchConnection(model) {
  const page = /** @type {any} */ (window);
  while (!page.jupyterapp?.widgetManager) await pause(50); // Voila sets this once it has started
  const manager = page.jupyterapp.widgetManager;
  const banner = new Banner();
  endWithPage(manager.kernel);
  let leaving = false; // Voila ends the kernel then, which is no news
  addEventListener("beforeunload", () => {
    leaving = true;
    setTimeout(() => (leaving = false), PATIENCE);
  });
  await new Watch(manager, banner).untilGone();
  while (leaving) await pause(PAUSE);
  banner.sayGone(model.get("loss"), () => reloadToPicture(model, manager));
}

export default {
  /** @param {{model: any}} widget */
  initialize({ model }) {
    watchConnection(model);
  },
};
