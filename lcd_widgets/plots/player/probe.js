// A place t that the viewer moves: H(t) as an area between two distribution functions, and as a bend.

/** @typedef {{at: number, symbol: string, sign: number, summed?: number[]}} Probe */

/**
 * The area between two lines over the stretch that H(t) sums, split by which line is on top.
 * @param {Columns} gap the fit's CDF less the data's, level from each place to the next
 * @param {number[]} stretch
 * @param {(x: number, middle: number, gap: number) => number[]} lines the data's height and the fit's
 * @returns {Columns[]} what adds to H, and what subtracts
 */
function shaded(gap, [low, high], lines) {
  /** @type {Record<string, number[]>[]} */
  const parts = [{ x: [], y1: [], y2: [] }, { x: [], y1: [], y2: [] }];
  for (let i = 0; i + 1 < gap.x.length; i++) {
    const left = Math.max(gap.x[i], low), right = Math.min(gap.x[i + 1], high);
    if (!(left < right) || Number.isNaN(gap.y[i])) continue;
    for (const x of [left, right]) {
      const [data, fit] = lines(x, (left + right) / 2, gap.y[i]);
      parts.forEach((part, which) => {
        part.x.push(x);
        part.y1.push(data);
        part.y2.push(which ? Math.min(data, fit) : Math.max(data, fit));
      });
    }
  }
  return parts;
}

/**
 * Two wings on the curve, which show how a knot at t would bend it.
 * @param {Columns} curve
 * @param {{x: number[], y: number[]}} axes
 * @param {number} t
 * @param {number} sign of a permitted change of slope
 * @returns {Columns}
 */
function wings(curve, axes, t, sign) {
  const reach = (axes.x[1] - axes.x[0]) / 9, turn = (sign * (axes.y[1] - axes.y[0])) / 4.5;
  const x = [Math.max(t - reach, curve.x[0]), t, Math.min(t + reach, curve.x[curve.x.length - 1])];
  return { x, y: x.map((place) => heightAt(curve.x, curve.y, place) + (turn * Math.abs(place - t)) / reach) };
}

/**
 * The stretch over which t can move: where H is drawn.
 * @param {Player} player
 */
function probeRange(player) {
  const gain = /** @type {Columns} */ (player.own("gain")), [low, high] = player.axes("gain").x;
  const places = Array.from(gain.x).filter((_, i) => !Number.isNaN(gain.y[i]));
  return [Math.max(low, places[0]), Math.min(high, places[places.length - 1])];
}

/**
 * @param {Player} player
 * @param {Probe} probe
 * @param {number} t
 * @param {boolean} marked whether t and its bend are drawn, or only the area
 * @returns {{layers: Record<string, Columns>, words: string}}
 */
function probed(player, { at, symbol, sign, summed }, t, marked) {
  const [gain, logGain, gap, cdf, ecdf, curve] = ["gain", "log_gain", "gap", "cdf", "ecdf", "curve"].map(
    (name) => /** @type {Columns} */ (player.own(name)));
  // H is zero at a knot, so a magnified picture leaves out the area beyond the last one, which cancels.
  const [first, last] = summed && t >= summed[0] && t <= summed[1] ? summed : [-Infinity, Infinity];
  const stretch = sign < 0 ? [first, t] : [t, last], height = heightAt(gain.x, gain.y, t);
  /** @type {Record<string, Columns>} */
  const layers = {};
  if (gap) [layers.gap_adds, layers.gap_takes] = shaded(gap, stretch, (x, middle, level) => [0, level]);
  if (ecdf) {
    [layers.cdf_adds, layers.cdf_takes] = shaded(
      gap, stretch, (x, middle) => [heightAt(ecdf.x, ecdf.y, middle), heightAt(cdf.x, cdf.y, x)]);
  }
  if (marked) layers.bend = wings(curve, player.axes("curve"), t, sign);
  if (t !== at || (marked && !player.own("gain_entering"))) {
    layers.probe = { x: [t] };
    layers.gain_probe = { x: [t], y: [height] };
    if (logGain) layers.log_gain_probe = { x: [t], y: [heightAt(logGain.x, logGain.y, t)] };
  }
  const [low, high] = player.axes("gain").x, [bottom, top] = player.axes("gain").y;
  const place = t.toFixed(Math.max(0, Math.min(20, 2 - Math.floor(Math.log10(high - low)))));
  const flat = Math.abs(height) < (top - bottom) / 300, rate = flat ? 0 : Number(height.toPrecision(2));
  const effect = flat ? "would change next to nothing" : `would ${height > 0 ? "raise" : "lower"} the score`;
  return { layers, words: `${symbol}(${signed(place)}) ${flat ? "≈" : "="} ${signed(rate)}: a bend here ${effect}` };
}
