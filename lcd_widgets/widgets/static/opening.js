// Plays the opening run on the cover while the kernel starts (see opening.py). The player and parcels.js are put in front of this.

/**
 * @typedef {{onStep?: (step: number) => void, onAction?: (action: any) => void, onView?: (view: string) => void}} Listeners
 * @param {{heading: string, scene: string, step: number, view: string, drawn: string, bokeh: string, digests: {player: string, bokeh: string}}} content
 */
function openEarly({ heading, scene, step, view, drawn, bokeh, digests }) {
  const page = /** @type {any} */ (globalThis);
  const cover = /** @type {Cover} */ (page.lcdWidgetsCover);
  cover.heading.innerHTML = heading;
  cover.hasPicture = true;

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
    const player = new Player(cover.stage, Bokeh, {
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
        requestAnimationFrame(() => {
          const focused = /** @type {HTMLElement | null} */ (document.activeElement);
          parent.append(player.node);
          cover.node.remove();
          if (player.node.contains(focused)) focused?.focus({ preventScroll: true });
          player.draw();
        });
      });
      watcher.observe(parent);
      return player;
    };
  }

  page.lcdWidgetsOpening = begin().catch(() => {
    cover.hasPicture = false;
    if (document.querySelector(".lcd-served")) cover.node.remove();
  });
}
