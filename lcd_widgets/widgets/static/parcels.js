// Reads what parcels.py has packed.

/**
 * @param {string} packed
 * @returns {Promise<string>}
 */
function unpacked(packed) {
  const binary = atob(packed), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
}

/**
 * The model of the parcel that a widget's trait refers to.
 * @param {any} model
 * @param {string} trait
 * @returns {Promise<{get(name: "content" | "digest"): string}>}
 */
function parcelOf(model, trait) {
  return model.widget_manager.get_model(model.get(trait).replace("IPY_MODEL_", ""));
}

/**
 * What `use` makes of a parcel's text. It is made once for the whole page, even if the kernel is restarted.
 * @template Made
 * @param {any} model
 * @param {string} trait
 * @param {(text: string) => Made} use
 * @returns {Promise<Made>}
 */
async function opened(model, trait, use) {
  const made = (/** @type {any} */ (globalThis).lcdWidgetsParcels ??= {});
  const parcel = await parcelOf(model, trait);
  return (made[parcel.get("digest")] ??= unpacked(parcel.get("content")).then(use));
}

/**
 * A stage's scene, still packed. It is empty if there is none yet.
 * @param {any} model
 * @returns {Promise<string>}
 */
async function packedScene(model) {
  // The kernel closes the first scene's parcel when it sends a later one, which may be just now.
  const first = model.get("first_scene") && (await Promise.resolve(parcelOf(model, "first_scene")).catch(() => null));
  return model.get("later_scene") || (first?.get("content") ?? "");
}
