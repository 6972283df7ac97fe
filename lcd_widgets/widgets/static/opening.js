// Plays the opening run while the kernel starts (see opening.py). The player, parcels.js and leaving.js are put in front of this.

const GIVE_UP = 180_000; // milliseconds without controls

/**
 * @typedef {{onStep?: (step: number) => void, onAction?: (action: any) => void, onView?: (view: string) => void}} Listeners
 * @param {{scene: string, step: number, view: string, drawn: string, bokeh: string, digests: {player: string, bokeh: string}}} content
 */
function openEarly({ scene, step, view, drawn, bokeh, digests }) {
  const page = /** @type {any} */ (globalThis);
  const cover = /** @type {HTMLElement} */ (document.querySelector(".lcd-opening"));
  const [, note, stage] = cover.children;
  const timer = setTimeout(() => note.replaceChildren("The controls have not started. Reload the page."), GIVE_UP);

  // Until the page has connected to its kernel, nothing else would end that.
  addEventListener("pagehide", () => {
    const config = document.getElementById("jupyter-config-data")?.textContent;
    if (!cover.isConnected || !config) return;
    const { baseUrl, kernelId } = JSON.parse(config);
    endKernel(baseUrl, kernelId);
  });

  async function begin() {
    // As a script of its own, it is compiled while it arrives.
    const loaded = new Promise((onload, onerror) => document.head.append(element("script", { src: bokeh, onload, onerror })));
    const [text] = await Promise.all([unpacked(scene), loaded]);
    const { Bokeh } = page;
    Bokeh.set_log_level("warn");
    // The live stage then has no need to unpack these again.
    page.lcdWidgetsParcels = {
      ...page.lcdWidgetsParcels,
      [digests.player]: Promise.resolve({ Player, loadBokeh }),
      [digests.bokeh]: Promise.resolve(Bokeh),
    };
    /** @type {Listeners} */
    const listeners = {};
    const player = new Player(stage, Bokeh, {
      onStep: (reached) => listeners.onStep?.(reached),
      onAction: (action) => listeners.onAction?.(action),
      onView: (chosen) => listeners.onView?.(chosen),
    });
    player.setView(view);
    player.show(JSON.parse(text), step);
    const told = new MutationObserver(() => {
      told.disconnect();
      fetch(drawn, { cache: "no-store" }).catch(() => {}); // the server does not wait for ever
    });
    told.observe(player.node, { attributeFilter: ["data-drawn"] });

    /**
     * The player moves into its new place once that is on the page, so the picture never disappears.
     * @param {HTMLElement} parent
     * @param {Listeners} live
     */
    return function handOver(parent, live) {
      Object.assign(listeners, live);
      const watcher = new ResizeObserver(() => {
        if (!parent.offsetParent) return;
        watcher.disconnect();
        clearTimeout(timer);
        requestAnimationFrame(() => {
          const focused = /** @type {HTMLElement | null} */ (document.activeElement);
          parent.append(player.node);
          cover.remove();
          if (player.node.contains(focused)) focused?.focus({ preventScroll: true });
          player.draw();
        });
      });
      watcher.observe(parent);
      return player;
    };
  }

  page.lcdWidgetsOpening = begin().catch(() => cover.remove());
}
