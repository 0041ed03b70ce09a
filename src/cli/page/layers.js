// The first step of a layout: which box goes into which layer, from left to right.
//
// No link may stay within a layer. Links should be short and arrows point right,
// but a long chain is folded and a tall layer spread out, to suit a screen.
"use strict";

/** What the search avoids, in units of a link that passes through one layer. */
const COST_WITHIN_LAYER = 12;
const COST_LEFTWARD = 1.5;
const COST_PER_EXCESS_PIXEL = 1 / 25;

const MOVES_PER_BOX = 400;
const START_TEMPERATURE = 3;

/**
 * Numbers from 0 up to 1, the same for the same seed.
 * @param {number} seed
 */
const randomNumbers = (seed) => () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;

/**
 * Layers in which every link points to the right, but for one in each cycle.
 * @param {Graph} graph
 */
function directedLayers({ boxes, links }) {
  const leaving = groupBy(links, ({ from }) => from);
  /** @type {number[]} */
  const depths = [];
  /** @type {(box: number) => number} */
  const depthOf = (box) => {
    if (depths[box] === undefined) {
      depths[box] = -1;
      depths[box] = greatest(leaving.get(box) ?? [], ({ to }) => depthOf(to) + 1);
    }
    return depths[box];
  };
  const deepest = greatest([...boxes.keys()], depthOf);
  return depths.map((depth) => deepest - depth);
}

/**
 * At most `count` layers, by simulated annealing.
 * @param {Graph} graph
 * @param {number} count
 * @param {() => number} random
 * @returns {number[] | null} Null if a link is left within a layer.
 */
function foldedLayers(graph, count, random) {
  const { boxes, links } = graph;
  const linksOf = boxes.map((_, box) => links.filter(({ from, to }) => from === box || to === box));
  const layers = directedLayers(graph).map((layer) => Math.min(layer, count - 1));
  const tall = boxes.map(({ height }) => height + BOX_GAP);
  const room = Math.max(SCREEN.height, sum(tall, (height) => height) / count);
  const heights = Array(count).fill(0);
  for (const [box, layer] of layers.entries()) heights[layer] += tall[box];

  const linkCost = (/** @type {Link} */ { from, to, isArrow }) => {
    const span = layers[to] - layers[from];
    return span === 0 ? COST_WITHIN_LAYER : Math.abs(span) + (isArrow && span < 0 ? COST_LEFTWARD : 0);
  };
  const costAround = (/** @type {number} */ box) =>
    sum(linksOf[box], linkCost) + COST_PER_EXCESS_PIXEL * sum(heights, (height) => Math.max(0, height - room));
  const move = (/** @type {number} */ box, /** @type {number} */ layer) => {
    heights[layers[box]] -= tall[box];
    heights[layer] += tall[box];
    layers[box] = layer;
  };

  const moves = MOVES_PER_BOX * boxes.length;
  for (let left = moves; left > 0; left--) {
    const box = Math.floor(random() * boxes.length);
    const home = layers[box];
    const before = costAround(box);
    move(box, Math.floor(random() * count));
    const temperature = START_TEMPERATURE * (left / moves) ** 2;
    if (costAround(box) - before > -temperature * Math.log(random())) move(box, home);
  }
  if (links.some(({ from, to }) => layers[from] === layers[to])) return null;

  const used = distinct(layers).sort((a, b) => a - b);
  return layers.map((layer) => used.indexOf(layer));
}
