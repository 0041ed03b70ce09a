// Divides many tables into a few groups of related ones, for an overview.
//
// Hubs, which a large share of the tables refer to, are set aside first: they
// would pull all the rest into one group. The rest go by schema or by the first
// word of their names if the edges agree with that, and otherwise by the edges.
"use strict";

/**
 * @typedef {object} Group
 * @property {string} name
 * @property {Source[]} tables Those with the most neighbours first.
 * @property {"tables" | "hub" | "unjoined"} kind
 * @property {Source} [anchor] The table outside it after which it is named.
 */

const MAX_GROUPS = 14;
const MIN_GROUP_TABLES = 3;

/** A hub has this many tables that refer to it, and more in a large schema. */
const MIN_HUB_REFERRERS = 8;
const HUB_REFERRERS_PER_ROOT = 1.5;

/** Names divide a schema if they cover so much of it, and keep so many of its edges within groups. */
const NAMED_TABLES_SHARE = 0.75;
const NAMED_EDGES_SHARE = 0.5;

/** @type {(name: string, tables: Source[], kind?: Group["kind"]) => Group} */
const newGroup = (name, tables, kind = "tables") => ({
  name,
  kind,
  tables: ranked(tables, (table) => neighbours(table).length),
});

/** @param {Source[]} tables */
function edgesAmong(tables) {
  const inside = new Set(tables);
  return tables.flatMap((table) => table.edges.filter(({ from, to }) => from === table && inside.has(to)));
}

/** @param {Source[]} tables */
function findHubs(tables) {
  const least = Math.max(MIN_HUB_REFERRERS, HUB_REFERRERS_PER_ROOT * Math.sqrt(tables.length));
  const referrers = (/** @type {Edge[]} */ edges) => distinct(edges.map(({ from }) => from)).length;
  return ranked(
    groupBy(edgesAmong(tables), ({ to }) => to),
    ([, edges]) => referrers(edges),
  )
    .filter(([, edges]) => referrers(edges) >= least)
    .slice(0, MAX_GROUPS / 2)
    .map(([hub]) => hub);
}

/**
 * Each table's schema or, within one, its name up to the first word that not all share.
 * @param {Source[]} tables
 */
function namePrefixes(tables) {
  if (tables.some(({ schema }) => schema !== tables[0].schema))
    return tables.map((table) => (isFile(table) ? "Files" : `${table.schema}.*`));
  const words = tables.map(({ name }) => name.split(/(?<=[_ -])|(?<=\p{Ll})(?=\p{Lu})/u));
  let shared = 0;
  while (words.every((name) => name.length > shared + 1 && name[shared] === words[0][shared])) shared++;
  return words.map(
    (name) =>
      `${name
        .slice(0, shared + 1)
        .join("")
        .replace(/[_ -]$/, "")}*`,
  );
}

/**
 * @param {Source[]} tables
 * @returns {Group[]} None if the names say little of the edges.
 */
function groupsByName(tables) {
  const prefixes = namePrefixes(tables);
  const prefixOf = new Map(tables.map((table, i) => [table, prefixes[i]]));
  const groups = [...groupBy(tables, (table) => prefixOf.get(table) ?? "")]
    .filter(([, members]) => members.length >= MIN_GROUP_TABLES)
    .map(([prefix, members]) => newGroup(prefix, members));
  const edges = edgesAmong(tables).filter(({ from, to }) => from !== to);
  const within = edges.filter(({ from, to }) => prefixOf.get(from) === prefixOf.get(to));

  const covers = sum(groups, (group) => group.tables.length) >= NAMED_TABLES_SHARE * tables.length;
  return groups.length > 1 && covers && within.length >= NAMED_EDGES_SHARE * edges.length ? groups : [];
}

/** @param {Source[]} tables */
function groupsByEdges(tables) {
  const numbers = new Map(tables.map((table, i) => [table, i]));
  const graph = tables.map(
    (table) =>
      new Map(neighbours(table).flatMap((other) => (numbers.has(other) ? [[numbers.get(other) ?? 0, 1]] : []))),
  );
  const community = findCommunities(graph);
  return [...groupBy(tables.keys(), (i) => community[i]).values()]
    .filter((members) => members.length >= MIN_GROUP_TABLES)
    .map((members) => {
      const [centre] = ranked(members, (i) => graph[i].size);
      return newGroup(
        `Around ${tables[centre].label}`,
        members.map((i) => tables[i]),
      );
    });
}

/** @param {Group[]} groups */
const groupOfEach = (groups) => new Map(groups.flatMap((group) => group.tables.map((table) => [table, group])));

/**
 * Puts each stray into a group that has one of its neighbours.
 * @param {Source[]} tables
 * @param {Group[]} groups
 * @returns {Source[]} The tables that are still in none.
 */
function adoptStrays(tables, groups) {
  const groupOf = groupOfEach(groups);
  return tables.filter((table) => {
    if (groupOf.has(table)) return false;
    const host = groupOf.get(neighbours(table).find((other) => groupOf.has(other)) ?? table);
    host?.tables.push(table);
    return !host;
  });
}

/**
 * Gathers tables by the one outside them that they hang from: of several, the least common.
 * @param {Source[]} tables
 */
function groupsByAnchor(tables) {
  const inside = new Set(tables);
  const anchorOf = (/** @type {Source} */ table) =>
    ranked(
      neighbours(table).filter((other) => !inside.has(other)),
      ({ edges }) => -edges.length,
    ).at(0);
  return [...groupBy(tables, anchorOf)].flatMap(([anchor, members]) =>
    anchor && members.length >= MIN_GROUP_TABLES
      ? [{ ...newGroup(`Joined to ${anchor.label}`, members), anchor }]
      : [],
  );
}

/**
 * Merges the smallest group into its closest small one, until few are left.
 * @param {Group[]} groups
 * @returns {Group[]} The largest first.
 */
function mergeSmallest(groups) {
  const roomy = (2 * sum(groups, ({ tables }) => tables.length)) / MAX_GROUPS;
  for (;;) {
    groups = ranked(groups, ({ tables }) => tables.length);
    if (groups.length <= MAX_GROUPS) return groups;

    const [smallest] = groups.splice(-1);
    const near = new Set(smallest.tables.flatMap(neighbours));
    const [host] = ranked(groups.reverse(), ({ tables }) =>
      tables.length + smallest.tables.length > roomy ? 0 : tables.filter((table) => near.has(table)).length,
    );
    const name = `${host.name.replace(/ and more$/, "")} and more`;
    Object.assign(host, newGroup(name, host.tables.concat(smallest.tables)));
  }
}

/**
 * @param {Source[]} tables
 * @returns {Group[]} Each table is in one of them.
 */
function divideTables(tables) {
  const hubs = findHubs(tables);
  const unjoined = tables.filter((table) => !isJoined(table));
  const joined = tables.filter((table) => isJoined(table) && !hubs.includes(table));
  const groups = joined.length > 0 ? groupsByName(joined) : [];

  if (groups.length === 0) groups.push(...groupsByEdges(joined));
  groups.push(...groupsByAnchor(adoptStrays(joined, groups)));
  const others = adoptStrays(joined, groups);
  if (others.length > 0) groups.push(newGroup("Other tables", others));
  return [
    ...mergeSmallest(groups),
    ...hubs.map((hub) => newGroup(hub.label, [hub], "hub")),
    ...(unjoined.length > 0 ? [newGroup("Without joins", unjoined, "unjoined")] : []),
  ];
}
