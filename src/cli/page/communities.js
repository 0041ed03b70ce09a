// Communities of a graph, by the Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre, 2008).
"use strict";

/**
 * For each node, the weight of its link to each other. Every link is there in both directions.
 * @typedef {Map<number, number>[]} Weights
 */

/** @type {(weights: Map<number, number>, node: number, weight: number) => void} */
const addWeight = (weights, node, weight) => void weights.set(node, (weights.get(node) ?? 0) + weight);

/**
 * Moves each node to the neighbouring community where it adds most modularity, until none moves.
 * @param {Weights} graph
 * @returns {number[]} Each node's community, numbered from 0.
 */
function settleNodes(graph) {
  const degrees = graph.map((links) => sum([...links.values()], (weight) => weight));
  const total = sum(degrees, (degree) => degree);
  const community = graph.map((_, node) => node);
  const mass = [...degrees];

  for (let hasMoved = total > 0; hasMoved;) {
    hasMoved = false;
    for (const [node, links] of graph.entries()) {
      const pull = new Map([[community[node], 0]]);
      for (const [other, weight] of links) if (other !== node) addWeight(pull, community[other], weight);
      mass[community[node]] -= degrees[node];

      // In whole numbers, so that rounding cannot keep a node moving.
      const [[best]] = ranked(pull, ([to, weight]) => weight * total - mass[to] * degrees[node]);
      hasMoved ||= best !== community[node];
      community[node] = best;
      mass[best] += degrees[node];
    }
  }
  const numbers = new Map(distinct(community).map((name, number) => [name, number]));
  return community.map((name) => numbers.get(name) ?? 0);
}

/**
 * @param {Weights} graph
 * @returns {number[]} Each node's community.
 */
function findCommunities(graph) {
  const community = settleNodes(graph);
  /** @type {Weights} */
  const coarser = distinct(community).map(() => new Map());
  if (coarser.length === graph.length) return community;

  for (const [node, links] of graph.entries())
    for (const [other, weight] of links) addWeight(coarser[community[node]], community[other], weight);
  const merged = findCommunities(coarser);
  return community.map((number) => merged[number]);
}
