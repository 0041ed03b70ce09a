// Places boxes and routes links, knowing nothing of tables.
//
// Each connected part is laid out in several ways, and the one that reads best
// is kept. The result depends on the graph alone, not on the window or on chance.
"use strict";

/**
 * @typedef {{width: number, height: number}} Size
 * @typedef {Size & {x: number, y: number}} Frame
 * @typedef {{from: number, to: number, fromY: number, toY: number, isArrow: boolean}} Link Y is from a box's top.
 * @typedef {{boxes: Size[], links: Link[]}} Graph No link joins a box to itself.
 * @typedef {[x: number, y: number][]} Route Curves and level stretches, in turn.
 * @typedef {Size & {frames: Frame[], routes: Route[]}} Layout
 */

/** The room for a diagram on a laptop. */
const SCREEN = { width: 1000, height: 620 };

/** The gap between two layers grows with the steepest curve in it. */
const LAYER_GAP = { least: 54, most: 120, perDrop: 0.3 };
const PART_GAP = 36;

/** Each count of layers near the best is tried so many times, and fewer for a large graph. */
const TRIALS = 8;
const BOXES_FOR_ALL_TRIALS = 30;

/** What a layout loses if every link has one such flaw, against the logarithm of its scale. */
const FLAWS = { crossing: 0.35, leftward: 0.45, lane: 0.1 };

/** @param {Size} size */
const scaleOnScreen = ({ width, height }) => Math.min(SCREEN.width / width, SCREEN.height / height);

/** @param {Slot[]} layer */
function gapAfter(layer) {
  const drop = greatest(layer, ({ y, ties }) =>
    greatest(ties[1], (tie) => Math.abs(tie.other.y + tie.there - y - tie.here)),
  );
  return Math.round(clamp(LAYER_GAP.perDrop * drop, LAYER_GAP.least, LAYER_GAP.most));
}

/**
 * @param {Graph} graph
 * @param {number[]} layerOf
 * @returns {Layout & {merit: number}}
 */
function layOutLayers(graph, layerOf) {
  const { layers, slots, lanes } = makeSlots(graph, layerOf);
  const crossings = orderSlots(layers);
  const height = levelSlots(layers);

  const widths = layers.map(() => 0);
  for (const [box, layer] of layerOf.entries()) widths[layer] = Math.max(widths[layer], graph.boxes[box].width);
  const lefts = [0];
  for (const [i, layer] of layers.slice(0, -1).entries()) lefts.push(lefts[i] + widths[i] + gapAfter(layer));
  const width = lefts[layers.length - 1] + widths[layers.length - 1];

  const frames = slots.map(({ y, height }, box) => ({
    x: lefts[layerOf[box]],
    y,
    width: widths[layerOf[box]],
    height,
  }));
  const routes = graph.links.map(({ from, to, fromY, toY }, link) => {
    const step = Math.sign(layerOf[to] - layerOf[from]);
    const levels = [slots[from].y + fromY, ...lanes[link].map(({ y }) => y), slots[to].y + toY];
    return levels
      .flatMap((y, i) => {
        const layer = layerOf[from] + i * step;
        /** @type {Route} */
        const ends = [
          [lefts[layer], y],
          [lefts[layer] + widths[layer], y],
        ];
        return step > 0 ? ends : ends.reverse();
      })
      .slice(1, -1);
  });

  const flaws =
    FLAWS.crossing * crossings +
    FLAWS.leftward * graph.links.filter(({ from, to, isArrow }) => isArrow && layerOf[to] < layerOf[from]).length +
    FLAWS.lane * lanes.flat().length;
  const merit = Math.log(Math.min(1, scaleOnScreen({ width, height }))) - flaws / (graph.links.length || 1);
  return { width, height, frames, routes, merit };
}

/** @param {Graph} graph A connected one. */
function layOutPart(graph) {
  const { boxes } = graph;
  const pitch = sum(boxes, ({ width }) => width) / boxes.length + LAYER_GAP.least;
  const area = pitch * sum(boxes, ({ height }) => height + BOX_GAP);
  const filling = Math.round(Math.sqrt((area * SCREEN.width) / SCREEN.height) / pitch);
  const trials = Math.ceil(TRIALS * Math.min(1, BOXES_FOR_ALL_TRIALS / boxes.length) ** 2);
  const random = randomNumbers(1);

  let best = layOutLayers(graph, directedLayers(graph));
  for (let count = Math.max(2, filling - 1); count <= Math.min(boxes.length, filling + 3); count++)
    for (let trial = 0; trial < trials; trial++) {
      const layers = foldedLayers(graph, count, random);
      const layout = layers && layOutLayers(graph, layers);
      if (layout && layout.merit > best.merit) best = layout;
    }
  return best;
}

/**
 * @param {Graph} graph
 * @returns {number[][]} The boxes of each connected part.
 */
function connectedParts({ boxes, links }) {
  const parents = [...boxes.keys()];
  /** @type {(box: number) => number} */
  const rootOf = (box) => (parents[box] === box ? box : (parents[box] = rootOf(parents[box])));
  for (const { from, to } of links) parents[rootOf(from)] = rootOf(to);
  return [...groupBy(boxes.keys(), rootOf).values()];
}

/**
 * Puts each part as high as it goes, and then as far left.
 * @param {Size[]} parts
 * @param {number} room The width to stay within.
 */
function packWithin(parts, room) {
  /** @type {Frame[]} */
  const frames = [];
  for (const { width, height } of parts) {
    const spots = distinct([0, ...frames.map((frame) => frame.x + frame.width + PART_GAP)])
      .filter((x) => x === 0 || x + width <= room)
      .map((x) => {
        const above = frames.filter((frame) => frame.x < x + width + PART_GAP && x < frame.x + frame.width + PART_GAP);
        return { x, y: greatest(above, (frame) => frame.y + frame.height + PART_GAP), width, height };
      });
    frames.push(spots.sort((a, b) => a.y - b.y || a.x - b.x)[0]);
  }
  return {
    frames,
    width: greatest(frames, ({ x, width }) => x + width),
    height: greatest(frames, ({ y, height }) => y + height),
  };
}

/** @type {(graph: Graph) => Layout} */
function layOut(graph) {
  const parts = ranked(connectedParts(graph), (boxes) => boxes.length).map((boxes) => {
    const own = graph.links.filter(({ from }) => boxes.includes(from));
    const links = own.map((link) => ({ ...link, from: boxes.indexOf(link.from), to: boxes.indexOf(link.to) }));
    return { boxes, own, ...layOutPart({ boxes: boxes.map((box) => graph.boxes[box]), links }) };
  });
  const packings = [1, 1.2, 1.4, 1.7, 2, 2.5, 3, 4].map((screens) => packWithin(parts, screens * SCREEN.width));
  const [packing] = ranked(packings, (size) => Math.min(1, scaleOnScreen(size)));

  /** @type {Layout} */
  const layout = { width: packing.width, height: packing.height, frames: [], routes: [] };
  for (const [i, { boxes, own, frames, routes }] of parts.entries()) {
    const { x: left, y: top } = packing.frames[i];
    frames.forEach((frame, j) => (layout.frames[boxes[j]] = { ...frame, x: frame.x + left, y: frame.y + top }));
    routes.forEach(
      (route, j) => (layout.routes[graph.links.indexOf(own[j])] = route.map(([x, y]) => [x + left, y + top])),
    );
  }
  return layout;
}
