// What each kind of diagram shows: its boxes, their rows and the lines between them.
"use strict";

/** More boxes than this are too small to read on a laptop. */
const MAX_BOXES = 24;
const MAX_NEIGHBOURS = 40;

/** Beyond this, an overview leaves lines out, and a group's edges to tables outside it become notes. */
const LINES_PER_BOX = 1.3;

/** The rows that the boxes of an overview share, and the least and the most for each. */
const LISTED_ROWS = { all: 72, least: 3, most: 12 };

/** @param {Edge} edge */
const scoreText = (edge) => (edge.status === "suggested" && edge.join ? edge.score.toFixed(2) : "");

/**
 * A table has a row for its primary key, and for each side of an edge.
 * @param {Source[]} tables Each shows all the edges that leave it: those that are not drawn, as notes.
 * @param {Edge[]} edges Those to draw. Any other table that they touch gets a box with just their rows.
 * @param {Record<string, string>} place Where the diagram is.
 * @returns {Diagram}
 */
function tablesDiagram(tables, edges, place) {
  /** @type {Map<Source, Box>} */
  const boxes = new Map();
  const boxOf = (/** @type {Source} */ table) => {
    const classes = table.id === place.table ? "centre" : tables.includes(table) || place.table ? "" : "outside";
    const box = boxes.get(table) ?? { label: table.label, href: address(sourcePlace(table)), classes, rows: [] };
    boxes.set(table, box);
    return box;
  };
  /** @type {(table: Source, columns: string[], edge?: Edge) => Row} */
  const rowOf = (table, columns, edge) => {
    const { rows } = boxOf(table);
    const label = columns.join(", ");
    let row = rows.find((row) => row.label === label && !(edge && row.edge));
    if (!row) rows.push((row = { label, classes: label === table.primary.join(", ") ? "primary" : "" }));
    if (!edge) return row;

    const note = edges.includes(edge) ? scoreText(edge) : `${scoreText(edge)} → ${edge.to.label}`.trim();
    const classes = `${row.classes} ${edgeClasses(edge)}`;
    return Object.assign(row, { edge, note, classes, href: address({ ...place, edge: edge.id }) });
  };

  for (const table of tables) {
    boxOf(table);
    if (table.primary.length > 0) rowOf(table, table.primary);
  }
  const toRows = edges.map((edge) => rowOf(edge.to, edge.toColumns));
  const lines = edges.map((edge, i) => {
    const fromRow = rowOf(edge.from, edge.fromColumns, edge);
    const ends = { from: boxOf(edge.from), to: boxOf(edge.to), fromRow, toRow: toRows[i] };
    return { ...ends, edge, isArrow: true, label: edgeLabel(edge), classes: edgeClasses(edge), href: fromRow.href };
  });
  for (const table of tables)
    for (const edge of table.edges)
      if (edge.from === table && !edges.includes(edge)) rowOf(table, edge.fromColumns, edge);
  return { boxes: [...boxes.values()], lines };
}

/** @type {(tables: Source[], place: Record<string, string>) => Diagram} */
function groupDiagram(tables, place) {
  const leaving = tables.flatMap((table) => table.edges.filter(({ from }) => from === table));
  const boxCount = distinct([...tables, ...leaving.map(({ to }) => to)]).length;
  const hasRoom = boxCount <= MAX_BOXES && leaving.length <= LINES_PER_BOX * boxCount;
  return tablesDiagram(tables, hasRoom ? leaving : edgesAmong(tables), place);
}

/** @param {Source} table */
function neighboursDiagram(table) {
  const targets = new Set(table.edges.map(({ to }) => to));
  const others = ranked(neighbours(table), (other) => (targets.has(other) ? Number.MAX_VALUE : other.edges.length));
  const shown = new Set([table, ...others.slice(0, MAX_NEIGHBOURS)]);
  const edges = table.edges.filter(({ from, to }) => shown.has(from) && shown.has(to));
  return tablesDiagram([table], edges, sourcePlace(table));
}

/**
 * @param {Source[]} sources
 * @param {number} boxCount How many such lists share the screen.
 * @returns {Row[]}
 */
function listedRows(sources, boxCount) {
  const room = clamp(Math.floor(LISTED_ROWS.all / boxCount), LISTED_ROWS.least, LISTED_ROWS.most);
  const shown = sources.length > room ? sources.slice(0, room - 1) : sources;
  const rows = shown.map((source) => ({ label: source.label, href: address(sourcePlace(source)) }));
  return shown === sources
    ? rows
    : [...rows, { label: `and ${figure(sources.length - shown.length)} more`, classes: "more" }];
}

/**
 * Hides the last lines, but none that alone connects two parts.
 * @param {Box[]} boxes
 * @param {Line[]} lines Those to keep first.
 */
function hideSpareLines(boxes, lines) {
  let parts = boxes.map((_, i) => i);
  const spare = lines.filter(({ from, to }) => {
    const [one, other] = [parts[boxes.indexOf(from)], parts[boxes.indexOf(to)]];
    parts = parts.map((part) => (part === one ? other : part));
    return one === other;
  });
  const room = Math.floor(LINES_PER_BOX * boxes.length) - (lines.length - spare.length);
  for (const line of spare.slice(room)) line.isHidden = true;
}

/**
 * An empty table has only its names to go by, which often explains why so many have no joins.
 * @param {Group} group
 */
function emptyNote({ kind, tables }) {
  const empty = tables.filter(({ rows }) => rows === 0).length;
  return kind === "unjoined" && empty > 0 ? ` (${figure(empty)} empty)` : "";
}

/**
 * @param {Group[]} groups
 * @param {(group: Group) => string} hrefOf
 * @returns {Diagram}
 */
function overviewDiagram(groups, hrefOf) {
  const listCount = groups.filter(({ kind }) => kind !== "hub").length;
  const boxes = groups.map((group) => {
    const { name: label, tables, kind } = group;
    const box = { label, href: hrefOf(group), classes: `group ${kind}` };
    return kind === "hub"
      ? { ...box, rows: [{ label: `joins ${counted(neighbours(tables[0]).length, "table")}`, classes: "more" }] }
      : { ...box, note: figure(tables.length) + emptyNote(group), rows: listedRows(tables, listCount) };
  });

  const numbers = new Map(groups.flatMap(({ tables }, i) => tables.map((table) => [table, i])));
  const crossing = edgesAmong([...numbers.keys()])
    .map(({ from, to }) => [numbers.get(from) ?? 0, numbers.get(to) ?? 0])
    .filter(([from, to]) => from !== to);
  const bundles = groupBy(crossing, (ends) => [...ends].sort().join()).values();

  // That a group joins a hub is no news, so those lines are the first to go, unless its name promises one.
  const interest = (/** @type {number[][]} */ bundle) => {
    const ends = bundle[0].map((i) => groups[i]);
    if (ends.some(({ anchor }, i) => anchor && ends[1 - i].tables.includes(anchor))) return crossing.length;
    return bundle.length - (ends.some(({ kind }) => kind === "hub") ? crossing.length : 0);
  };
  const lines = ranked(bundles, interest).map((bundle) => {
    const [from, to] = bundle[0];
    const label = `${counted(bundle.length, "join")} between ${groups[from].name} and ${groups[to].name}`;
    return { from: boxes[from], to: boxes[to], label, classes: "bundle", weight: 1 + Math.log2(bundle.length) };
  });
  hideSpareLines(boxes, lines);
  return { boxes, lines };
}

/**
 * A file, with a line from each of its columns to the family that it is in.
 * @type {(file: Source) => Diagram}
 */
function fileDiagram(file) {
  const members = file.members.slice(0, MAX_BOXES);
  const families = distinct(members.map(({ family }) => family));
  const boxes = families.map(({ id, name, sources }) => ({
    label: name,
    note: sourcesText(sources),
    href: address({ family: id }),
    classes: "group",
    rows: listedRows(
      sources.filter((source) => source !== file),
      2 * families.length,
    ),
  }));
  const rows = members.map(({ column, values }) => ({ label: column, note: counted(values, "value") }));
  const from = { label: file.label, classes: "centre", rows };
  const lines = members.map(({ family, column }, i) => {
    const to = boxes[families.indexOf(family)];
    return {
      from,
      fromRow: rows[i],
      to,
      isArrow: true,
      label: `${column} is in the family ${family.name}`,
      classes: "bundle",
      weight: 2,
    };
  });
  return { boxes: [from, ...boxes], lines };
}
