// What the panel at the side says of a set of tables, a source, an edge or a family.
"use strict";

const PARTNERS_SHOWN = 5;

/** @type {(edge: Edge, place: Record<string, string>, text: string) => Child[]} */
const edgeItem = (edge, place, text) => [link({ ...place, edge: edge.id }, text), badge(edge)];

/**
 * What the database says of a table or a column.
 * @type {(comment: string | undefined) => Child}
 */
const remark = (comment) => comment && html("p", { class: "comment" }, comment);

/**
 * Sums up the edges that leave some tables, and lists those that most need a look.
 * @param {Model} model
 * @param {string} title
 * @param {Source[]} tables
 * @param {Child} hint
 * @param {Record<string, string>} [place] Where those edges are shown, if not with their tables.
 * @returns {Child[]}
 */
function tablesPanel(model, title, tables, hint, place) {
  const edges = tables.flatMap((table) => table.edges.filter(({ from }) => from === table));
  const statuses = tally(edges.map(({ status }) => status));
  const doubtful = ranked(
    edges.filter(({ score }) => score < LIKELY_SCORE),
    ({ score }) => -score,
  );
  const orphaned = ranked(
    edges.filter((edge) => edge.orphan_rows),
    (edge) => edge.orphan_rows ?? 0,
  );
  const item = (/** @type {Edge} */ edge) => edgeItem(edge, place ?? sourcePlace(edge.from), edgeLabel(edge));
  return [
    html("h2", {}, title),
    html("p", {}, `${counted(tables.length, "table")} with ${counted(edges.length, "join")}`),
    html(
      "p",
      {},
      statuses.map(([status, count]) => html("span", { class: `badge ${status}` }, `${figure(count)} ${status}`)),
    ),
    html("p", { class: "quiet" }, hint),
    html("p", { class: "quiet" }, leftOut(model)),
    listing("Least certain", doubtful, item),
    listing("With orphans", orphaned, item),
    listing(
      "Without joins",
      tables.filter((table) => !isJoined(table) && table.members.length === 0),
      (table) => [sourceLink(table), quiet(table.rows === 0 && "empty")],
    ),
  ];
}

/**
 * Without this, a list of joins would look complete.
 * @type {(source: Source) => Child}
 */
const unjudgedNote = ({ unjudged, columns }) =>
  unjudged.length > 0 &&
  html(
    "p",
    { class: "warning" },
    `${figure(unjudged.length)} of ${counted(columns.length, "column")} had no values to compare, so joins may be missing.`,
  );

/**
 * @param {Source} source
 * @param {string | null} found The column that a search led to.
 * @param {Child} trail The links to its groups.
 * @returns {Child[]}
 */
function sourcePanel(source, found, trail) {
  const place = sourcePlace(source);
  const size = [source.rows !== null && counted(source.rows, "row"), counted(source.columns.length, "column")];
  const others = neighbours(source).length;
  const column = found ?? source.members[0]?.column;
  return [
    trail,
    html("h2", {}, source.label),
    remark(source.comment),
    html("p", {}, source.skipped ? `It was not read: ${source.skipped}.` : size.filter(Boolean).join(", ")),
    others + source.members.length === 0 && html("p", { class: "quiet" }, "Nothing else was found to join it."),
    unjudgedNote(source),
    others > 0 && html("p", {}, link({ from: source.id }, "Chain of joins to another table")),
    others === 0 &&
      source.members.length > MAX_BOXES &&
      html("p", { class: "quiet" }, `${MAX_BOXES} of its columns in families are drawn. All are listed here.`),
    others > MAX_NEIGHBOURS &&
      html(
        "p",
        { class: "quiet" },
        `${MAX_NEIGHBOURS} of its ${figure(others)} neighbours are drawn. All are listed here.`,
      ),
    listing(
      "Refers to",
      source.edges.filter(({ from }) => from === source),
      (edge) => edgeItem(edge, place, `${edge.fromColumns.join(", ")} → ${edge.to.label}`),
    ),
    listing(
      "Referred to by",
      source.edges.filter(({ to }) => to === source),
      (edge) => edgeItem(edge, place, sideLabel(edge.from, edge.fromColumns)),
    ),
    listing("Rejected", source.rejected, (edge) => edgeItem(edge, place, edgeLabel(edge))),
    listing("Not judged by values", source.unjudged, ({ name, why }) => [html("span", {}, name), quiet(why)]),
    listing("Families", [...groupBy(source.members, ({ family }) => family)], ([family, members]) => [
      link({ family: family.id }, members.map(({ column }) => column).join(", ")),
      quiet(sourcesText(family.sources)),
    ]),
    source.schema === null && column && snippet("Find what joins to it", command("find", source.id, column)),
    listing(
      "Columns",
      ranked(source.columns, ({ name }) => Number(name === found)),
      ({ name, type, comment }) => [
        html(name === found ? "mark" : "span", {}, source.primary.includes(name) ? html("u", {}, name) : name),
        quiet(type),
        remark(comment),
      ],
    ),
  ];
}

/** @type {(edge: Edge, place: Record<string, string>, marks: Marks) => Child[]} */
function edgePanel(edge, place, marks) {
  const { status } = edge;
  const sides = [sideName(edge.from, edge.fromColumns), sideName(edge.to, edge.toColumns)];
  /** @type {(label: string, key: string, mark?: Mark) => Child} */
  const verdict = (label, key, mark) => mark !== status && keyButton(label, key, () => marks.set([[edge, mark]]));
  const verdicts = [verdict("Confirm", "c", "confirmed"), verdict("Reject", "r", "rejected"), verdict("Unmark", "x")];
  const hint = html("span", { class: "quiet" }, "Marks are downloaded under ", link({ list: "review" }, "Review"), ".");
  return [
    html("p", { class: "trail" }, link(place, "Close")),
    ...edgeFacts(edge, status !== "declared" && html("p", { class: "verdicts" }, verdicts, hint)),
    status === "suggested" && snippet("If it is right", command("confirm", ...sides)),
    status === "rejected"
      ? snippet("To have it judged again", command("forget", ...sides))
      : status !== "declared" && snippet("If it is wrong", command("reject", ...sides)),
  ];
}

/** @type {(source: Source, names: string[]) => string} */
const typesText = ({ columns }, names) =>
  names.map((name) => columns.find((column) => column.name === name)?.type).join(", ");

/**
 * @param {Edge} edge
 * @param {Child} [verdicts]
 * @returns {Child[]}
 */
function edgeFacts(edge, verdicts) {
  const { status, source_rows: rows, orphan_rows: orphans, placeholder_rows: placeholders } = edge;
  const noOrphans = rows === 0 ? "no values to check" : orphans === 0 ? "none" : "not counted";
  /** @type {(name: string, value: Child) => Child[]} */
  const fact = (name, value) => (value ? [html("dt", {}, name), html("dd", {}, value)] : []);
  return [
    html(
      "h2",
      {},
      link(sourcePlace(edge.from), sideLabel(edge.from, edge.fromColumns)),
      html("br"),
      "→ ",
      link(sourcePlace(edge.to), sideLabel(edge.to, edge.toColumns)),
    ),
    html("p", {}, badge(edge, `${status} ${scoreText(edge)}`.trim())),
    html("p", {}, edge.reason),
    verdicts,
    ...edge.fromColumns.map((column) => remark(edge.from.columns.find(({ name }) => name === column)?.comment)),
    html(
      "dl",
      {},
      fact("Types", `${typesText(edge.from, edge.fromColumns)} → ${typesText(edge.to, edge.toColumns)}`),
      fact("Cardinality", edge.cardinality),
      fact(edge.join?.is_array ? "Elements" : "Rows", figure(rows)),
      fact("Orphans", orphans ? html("b", { class: "warning" }, figure(orphans)) : noOrphans),
      fact("Placeholders", placeholders ? figure(placeholders) : null),
    ),
    snippet("Constraint", edge.add_constraint),
    snippet("Orphan query", edge.orphan_query),
  ];
}

/**
 * The other families that its sources have, with how many have each. Such a
 * pair is often one key, as a country and a year are.
 * @param {Family} family
 */
const partnersOf = (family) =>
  tally(family.sources.flatMap(({ members }) => distinct(members.map((member) => member.family))))
    .filter(([other, count]) => other !== family && count > 1)
    .slice(0, PARTNERS_SHOWN);

/** @type {(family: Family) => Child[]} */
function familyPanel(family) {
  const [largest] = family.members;
  return [
    html("p", { class: "trail" }, link({ list: "families" }, "Families")),
    html("h2", {}, family.name),
    html("p", {}, `${counted(family.members.length, "column")} in ${sourcesText(family.sources)}`),
    html("p", { class: "quiet" }, "They share their values, though not every pair need overlap. Nothing was verified."),
    largest && snippet("Verify what joins to the largest", command("find", storedId(largest.source), largest.column)),
    listing("Most often beside", partnersOf(family), ([other, count]) => [
      link({ family: other.id }, other.name),
      quiet(`in ${figure(count)} of them`),
    ]),
    listing("Names", tally(family.members.map(({ column }) => column)), ([name, count]) => [
      html("span", {}, name),
      quiet(figure(count)),
    ]),
  ];
}

/** @type {(model: Model) => Child[]} */
function filesPanel({ sources, files, families, folder }) {
  const joined = files.filter(({ members }) => members.length > 0);
  const hint =
    "A family is a set of columns that share their values. Files that have one in common can be joined on it.";
  return [
    html("h2", {}, counted(files.length, "file")),
    folder && html("p", { class: "quiet" }, folder),
    html("p", {}, `${figure(joined.length)} of them in ${counted(families.length, "family", "families")}`),
    html("p", { class: "quiet" }, hint),
    sources.length > files.length && html("p", { class: "quiet" }, "A family that has only tables is left out."),
    listing(
      "Not read",
      files.filter(({ skipped }) => skipped),
      sourceLink,
    ),
    listing(
      "In no family",
      files.filter(({ skipped, members }) => !skipped && members.length === 0),
      sourceLink,
    ),
  ];
}
