// The second step of a layout: the order and the heights within each layer.
//
// A link gets a thin slot of its own in each layer that it passes, so it never
// runs behind a box. This is the method of Sugiyama, Tagawa and Toda (1981).
"use strict";

/**
 * @typedef {object} Slot
 * @property {number} height 0 if it is a link's.
 * @property {number} rank Its place in its layer.
 * @property {number} y
 * @property {[Tie[], Tie[]]} ties To the layers on its left and on its right.
 *
 * @typedef {{other: Slot, here: number, there: number}} Tie The numbers are distances from the slots' tops.
 */

const BOX_GAP = 18;

/** Between two links, a link and a box, and two boxes. */
const SLOT_GAPS = [8, 13, BOX_GAP];

const ORDER_SWEEPS = 8;
const HEIGHT_SWEEPS = 24;

/** @type {(height: number) => Slot} */
const newSlot = (height) => ({ height, rank: 0, y: 0, ties: [[], []] });

/**
 * @param {Graph} graph
 * @param {number[]} layerOf
 * @returns {{layers: Slot[][], slots: Slot[], lanes: Slot[][]}} With each box's slot, and each link's.
 */
function makeSlots({ boxes, links }, layerOf) {
  /** @type {Slot[][]} */
  const layers = distinct(layerOf).map(() => []);
  const slots = boxes.map(({ height }) => newSlot(height));
  for (const [box, slot] of slots.entries()) layers[layerOf[box]].push(slot);

  const lanes = links.map(({ from, to, fromY, toY }) => {
    const step = Math.sign(layerOf[to] - layerOf[from]);
    const lane = Array.from({ length: Math.abs(layerOf[to] - layerOf[from]) - 1 }, () => newSlot(0));
    for (const [i, slot] of lane.entries()) layers[layerOf[from] + (i + 1) * step].push(slot);

    const chain = [slots[from], ...lane, slots[to]];
    for (let i = 0; i <= lane.length; i++) {
      const [here, there] = [i === 0 ? fromY : 0, i === lane.length ? toY : 0];
      chain[i].ties[step > 0 ? 1 : 0].push({ other: chain[i + 1], here, there });
      chain[i + 1].ties[step > 0 ? 0 : 1].push({ other: chain[i], here: there, there: here });
    }
    return lane;
  });
  return { layers, slots, lanes };
}

/** @param {Slot[]} layer */
const renumber = (layer) => layer.forEach((slot, rank) => (slot.rank = rank));

/**
 * Where a tie's other end is in the order of its layer.
 * @param {Tie} tie
 */
const farRank = ({ other, there }) => other.rank + there / (other.height + 1);

/**
 * The crossings among their ties on one side, if `upper` is above `lower`.
 * @type {(upper: Slot, lower: Slot, side: number) => number}
 */
function crossingsOf(upper, lower, side) {
  let count = 0;
  for (const a of upper.ties[side])
    for (const b of lower.ties[side]) if (farRank(a) > farRank(b) && (upper !== lower || a.here < b.here)) count++;
  return count;
}

/** @param {Slot[][]} layers */
const countCrossings = (layers) =>
  sum(layers, (layer) => sum(layer, (upper) => sum(layer.slice(upper.rank), (lower) => crossingsOf(upper, lower, 1))));

/** @param {Slot[]} layer */
function swapNeighbours(layer) {
  /** @type {(upper: Slot, lower: Slot) => number} */
  const crossings = (upper, lower) => crossingsOf(upper, lower, 0) + crossingsOf(upper, lower, 1);
  for (let i = 1; i < layer.length; i++)
    for (let j = i; j > 0 && crossings(layer[j], layer[j - 1]) < crossings(layer[j - 1], layer[j]); j--)
      [layer[j - 1], layer[j]] = [layer[j], layer[j - 1]];
  renumber(layer);
}

/**
 * Sweeps to and fro, sorting each layer by where its ties lead, and keeps the best order.
 * @param {Slot[][]} layers
 * @returns {number} The crossings that are left.
 */
function orderSlots(layers) {
  layers.forEach(renumber);
  let best = { crossings: Infinity, layers };
  for (let sweep = 0; sweep < ORDER_SWEEPS && best.crossings > 0; sweep++) {
    const side = sweep % 2;
    for (const layer of side === 0 ? layers : [...layers].reverse()) {
      const tied = layer.filter(({ ties }) => ties[side].length > 0);
      const sorted = ranked(tied, ({ ties }) => -sum(ties[side], farRank) / ties[side].length);
      for (const [i, { rank }] of tied.entries()) layer[rank] = sorted[i];
      renumber(layer);
    }
    layers.forEach(swapNeighbours);
    const crossings = countCrossings(layers);
    if (crossings < best.crossings) best = { crossings, layers: layers.map((layer) => [...layer]) };
  }
  Object.assign(layers, best.layers).forEach(renumber);
  return best.crossings;
}

/**
 * Each slot's top if the layer is packed tight, and last the layer's height.
 * @param {Slot[]} layer
 */
function packedTops(layer) {
  const tops = [0];
  for (const [i, { height }] of layer.entries()) {
    const next = layer[i + 1];
    tops.push(tops[i] + height + (next ? SLOT_GAPS[Math.sign(height) + Math.sign(next.height)] : 0));
  }
  return tops;
}

/**
 * Makes a layer's ties as level as its order allows. Slots that would overlap
 * are pooled, and move as one.
 * @param {Slot[]} layer
 * @param {number} height
 */
function levelLayer(layer, height) {
  const tops = packedTops(layer);
  /** @type {{first: number, pull: number, weight: number}[]} */
  const pools = [];
  for (const [first, slot] of layer.entries()) {
    const ties = slot.ties.flat();
    const pull = sum(ties, ({ other, here, there }) => other.y + there - here - tops[first]);
    let pool = { first, pull, weight: ties.length || 1 };
    for (let last; (last = pools.at(-1)) && last.pull / last.weight > pool.pull / pool.weight; pools.pop())
      pool = { first: last.first, pull: last.pull + pool.pull, weight: last.weight + pool.weight };
    pools.push(pool);
  }
  for (const [i, { first, pull, weight }] of pools.entries()) {
    const shift = Math.round(clamp(pull / weight, 0, height - tops[layer.length]));
    for (const slot of layer.slice(first, pools[i + 1]?.first)) slot.y = tops[slot.rank] + shift;
  }
}

/**
 * @param {Slot[][]} layers
 * @returns {number} The height of the tallest layer, which none exceeds.
 */
function levelSlots(layers) {
  const height = greatest(layers, (layer) => packedTops(layer)[layer.length]);
  for (let sweep = 0; sweep < HEIGHT_SWEEPS; sweep++)
    for (const layer of sweep % 2 ? layers : [...layers].reverse()) levelLayer(layer, height);
  return height;
}
