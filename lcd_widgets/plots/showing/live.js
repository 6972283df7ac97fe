// Puts a Bokeh figure in the place of its static picture, as soon as any output on the page brings BokehJS.

/** @typedef {{ set_log_level(level: string): void, embed: { embed_item(item: object, box: Element): Promise<unknown> } }} PlotLibrary */
/** @typedef {{ library: Promise<PlotLibrary>, provide(library: Promise<PlotLibrary>): void, provided: boolean }} PlotSlot */

/**
 * The page's one place for this version of BokehJS. Outputs may ask before the one that brings it has run.
 * @param {string} version
 * @returns {PlotSlot}
 */
function plotSlot(version) {
  const key = Symbol.for(`lcd-widgets plots ${version}`);
  if (!Reflect.has(window, key)) {
    let provide;
    const library = new Promise((resolve) => (provide = resolve));
    Reflect.set(window, key, { library, provide, provided: false });
  }
  return Reflect.get(window, key);
}

/**
 * BokehJS gets a root of its own, so that a notebook's other Bokeh plots are not disturbed.
 * @param {string} packed its source, as gzip in base64
 * @returns {Promise<PlotLibrary>}
 */
async function unpackPlotLibrary(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const source = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  const root = /** @type {{ Bokeh: PlotLibrary }} */ ({});
  new Function(source).call(root);
  root.Bokeh.set_log_level("warn");
  return root.Bokeh;
}

/**
 * @param {HTMLElement} box the element with the static picture
 * @param {{ version: string, packed: string, item: object }} content
 */
async function showPlot(box, { version, packed, item }) {
  const slot = plotSlot(version);
  if (packed && !slot.provided) {
    slot.provided = true;
    slot.provide(unpackPlotLibrary(packed));
  }
  const library = await slot.library;
  const place = document.createElement("div");
  box.replaceChildren(place);
  await library.embed.embed_item(item, place);
  box.dataset.drawn = "";
}
