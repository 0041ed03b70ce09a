// Sorts suggestions into the conventions that they follow, so that a person judges each convention once.
"use strict";

/**
 * @typedef {object} Convention
 * @property {string} name
 * @property {Edge[]} edges The least certain first, so that an exception is seen before the rule is confirmed.
 * @property {boolean} [isOneName] All its edges have one column's name and one target.
 */

/** Fewer edges than this are no convention. */
const MIN_CONVENTION = 2;

/** @param {Edge} edge */
const sharedName = ({ fromColumns, to, toColumns }) =>
  `${sideLabel({ label: "*" }, fromColumns)} → ${sideLabel(to, toColumns)}`;

/**
 * Such as "‹table›_id → ‹table›.id", for a column that has its target's name in the singular or the plural.
 * @param {Edge} edge
 */
function nameOfTarget({ fromColumns: [column, ...more], to, toColumns: [key] }) {
  const table = (isFile(to) ? to.name.replace(/^.*\/|\.\w+$/gs, "") : to.name).toLowerCase();
  const name = column.toLowerCase();
  const stem = [table, table.replace(/s$/, ""), table.replace(/es$/, ""), table.replace(/ies$/, "y")].find(
    (stem) => stem.length > 1 && name.includes(stem),
  );
  if (more.length > 0 || !stem) return "";
  const general = (/** @type {string} */ text) => text.toLowerCase().replace(stem, "‹table›");
  return `${general(column)} → ‹table›.${general(key)}`;
}

/** @param {Edge} edge */
const sharedTarget = ({ to, toColumns }) => `Other names → ${sideLabel(to, toColumns)}`;

/**
 * The largest of each kind come first. Each edge is in one of them.
 * @param {Edge[]} suggestions
 * @returns {Convention[]}
 */
function conventionsOf(suggestions) {
  /** @type {Convention[]} */
  const conventions = [];
  const doubt = (/** @type {Edge} */ edge) =>
    (edge.orphan_rows ? 1 : 0) + (edge.score < LIKELY_SCORE ? 2 : 0) - edge.score;
  let rest = ranked(
    suggestions.filter(({ join }) => join),
    doubt,
  );

  for (const nameOf of [sharedName, nameOfTarget, sharedTarget]) {
    const found = [...groupBy(rest, nameOf)].filter(([name, edges]) => name && edges.length >= MIN_CONVENTION);
    const taken = new Set(found.flatMap(([, edges]) => edges));
    for (const [name, edges] of ranked(found, ([, edges]) => edges.length))
      conventions.push({ name, edges, isOneName: nameOf === sharedName });
    rest = rest.filter((edge) => !taken.has(edge));
  }
  return [
    ...conventions,
    { name: "Without a convention", edges: rest },
    { name: "Marked in an older map", edges: suggestions.filter(({ join }) => !join) },
  ].filter(({ edges }) => edges.length > 0);
}
