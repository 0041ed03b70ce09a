// The view for each address: a diagram or a sheet, and the panel beside it.
"use strict";

/**
 * @typedef {object} View
 * @property {string} tab
 * @property {string} title For the window.
 * @property {boolean} [followsMarks] It has to be made again when a mark changes.
 * @property {Child[]} panel
 * @property {Diagram} [diagram]
 * @property {Child[]} [legend]
 * @property {Child[]} [sheet] In place of a diagram.
 */

/** The most tables that are drawn together for one who asks, or if they cannot be divided. */
const MAX_TABLES_DRAWN = 80;

const CARD_LINES = 3;

/** @type {WeakMap<Source[], Group[]>} */
const divisions = new WeakMap();

/**
 * @param {Source[]} tables
 * @returns {Group[]} None if they fit one diagram, or do not divide.
 */
function groupsOf(tables) {
  let groups = divisions.get(tables);
  if (!groups) {
    groups = tables.filter(isJoined).length > MAX_BOXES ? divideTables(tables) : [];
    divisions.set(tables, groups);
  }
  return groups.length > 1 ? groups : [];
}

/**
 * Goes down through the groups within groups.
 * @param {Model} model
 * @param {(groups: Group[], depth: number) => number} choose
 * @returns {{path: string, name: string, tables: Source[]}[]} First the whole schema.
 */
function descend(model, choose) {
  const steps = [{ path: "", name: "All tables", tables: model.tables }];
  for (let depth = 0; ; depth++) {
    const groups = groupsOf(steps[depth].tables);
    const number = choose(groups, depth);
    if (!groups[number] || groups[number].kind === "hub") return steps;
    steps.push({ ...groups[number], path: `${steps[depth].path}${number}.` });
  }
}

/** @param {ReturnType<typeof descend>} steps */
const trail = (steps) =>
  steps.length > 0 &&
  html(
    "p",
    { class: "trail" },
    steps.flatMap(({ path, name }, i) => [i > 0 && " › ", link({ group: path }, name)]),
  );

/** @param {Source[]} sources */
const sourcesSheet = (sources) =>
  grid(sources, {
    Name: sourceLink,
    Rows: ({ rows, skipped }) => (skipped ? quiet(skipped) : rows),
    Columns: ({ columns }) => columns.length,
    ...((sources.some(isJoined) || !sources.every(isFile)) && { Joins: ({ edges }) => edges.length }),
    ...(sources.some(isFile) && { Families: ({ members }) => distinct(members.map(({ family }) => family)).length }),
  });

/** @type {(model: Model, place: Record<string, string>) => View} */
function groupView(model, place) {
  const numbers = place.group?.split(".") ?? [];
  const steps = descend(model, (_, depth) => parseInt(numbers[depth]));
  const { path, name, tables } = steps[steps.length - 1];
  const drawn = tables.length > MAX_BOXES ? tables.filter(isJoined) : tables;
  const mayDraw = drawn.length <= MAX_TABLES_DRAWN;
  const groups = place.whole && mayDraw ? [] : groupsOf(tables);
  /** @type {(hint: string, edgePlace?: Record<string, string>) => Child[]} */
  const panel = (hint, edgePlace) => [trail(steps.slice(0, -1)), ...tablesPanel(model, name, tables, hint, edgePlace)];

  if (groups.length > 0) {
    const hrefOf = (/** @type {Group} */ group) =>
      address(group.kind === "hub" ? sourcePlace(group.tables[0]) : { group: `${path}${groups.indexOf(group)}.` });
    const diagram = overviewDiagram(groups, hrefOf);
    const isPartial = diagram.lines.some(({ isHidden }) => isHidden);
    const legend = [
      legendEntry("bundle", isPartial ? "main joins; point at a group for all" : "joins between groups"),
      groups.some(({ kind }) => kind === "hub") &&
        html("span", {}, html("i", { class: "hub" }), "a table that many refer to"),
      mayDraw && link({ group: path, whole: "1" }, `Draw all ${drawn.length} joined tables`),
    ];
    return {
      tab: "map",
      title: name,
      diagram,
      legend,
      panel: panel("Related tables are grouped. Click a group to open it, or a table for its neighbours."),
    };
  }
  if (!mayDraw || drawn.length === 0)
    return {
      tab: "map",
      title: name,
      sheet: [sourcesSheet(tables)],
      panel: panel("Click a table for its columns and neighbours."),
    };

  const hint =
    "An arrow points from a column to its key. Click one for its reason and SQL, or a table for its neighbours.";
  return {
    tab: "map",
    title: name,
    diagram: groupDiagram(drawn, place),
    legend: edgeLegend(),
    panel: panel(hint, place),
  };
}

/** @type {(model: Model, table: Source, found: string | null) => View} */
function tableView(model, table, found) {
  const steps = descend(model, (groups) => groups.findIndex(({ tables }) => tables.includes(table)));
  const panel = sourcePanel(table, found, trail(steps));
  return { tab: "map", title: table.label, diagram: neighboursDiagram(table), legend: edgeLegend(), panel };
}

/** @type {(model: Model) => View} */
function edgesView(model) {
  const place = { list: "joins" };
  const doubt = (/** @type {Edge} */ edge) => Number(edge.status === "suggested") - edge.score;
  const sheet = grid(ranked(model.edges, doubt), {
    Join: (edge) => link({ ...place, edge: edge.id }, edgeLabel(edge)),
    Status: (edge) => badge(edge),
    Orphans: (edge) => edge.orphan_rows,
  });
  return {
    tab: "joins",
    title: "All joins",
    sheet: [sheet],
    panel: tablesPanel(model, "All joins", model.tables, "The least certain come first.", place),
  };
}

/** @type {(model: Model) => View} */
function rejectedView({ rejected, rejectedPatterns }) {
  const edges = grid(rejected, {
    Join: (edge) => link({ list: "rejected", edge: edge.id }, edgeLabel(edge)),
    Status: (edge) => badge(edge),
  });
  const patterns = rejectedPatterns.map(({ pattern, to, toColumns }) =>
    snippet(
      `To take back ${pattern} → ${sideLabel(to, toColumns)}`,
      command("forget", pattern, sideName(to, toColumns)),
    ),
  );
  return {
    tab: "rejected",
    title: "Rejected joins",
    sheet: [rejected.length > 0 && edges, ...patterns],
    panel: [
      html("h2", {}, "Rejected joins"),
      html("p", {}, "No map, export or search has these. Open one to confirm it instead, or to have it judged again."),
      html("p", { class: "quiet" }, "Marks that are not yet recorded are under Review."),
    ],
  };
}

/**
 * Many families have one name, such as "code". The words that most of their
 * sources' names have, and few others do, tell them apart.
 * @param {Source[]} all
 * @returns {(family: Family) => string[]}
 */
function tellingWords(all) {
  const wordsOf = (/** @type {Source} */ { label }) =>
    distinct(
      label
        .toLowerCase()
        .replace(/\.\w+$/, "")
        .match(/\p{L}{4,}/gu) ?? [],
    );
  const everywhere = new Map(tally(all.flatMap(wordsOf)));
  return ({ sources }) =>
    tally(sources.flatMap(wordsOf))
      .filter(([word]) => everywhere.get(word) !== all.length)
      .filter(([word, count]) => 2 * count > Math.max(sources.length, everywhere.get(word) ?? 0, 2))
      .slice(0, CARD_LINES)
      .map(([word]) => word);
}

/** @type {(family: Family, widest: number, words: string[]) => HTMLElement} */
function familyCard(family, widest, words) {
  const { id, name, members, sources } = family;
  const step = Math.max(1, Math.floor(sources.length / CARD_LINES));
  const samples = sources.filter((_, i) => i % step === 0).slice(0, CARD_LINES);
  return html(
    "a",
    { class: "card", href: address({ family: id }) },
    html("h3", {}, name, quiet(words.join(", "))),
    svg("svg", { class: "bar" }, svg("rect", { width: `${(100 * sources.length) / widest}%`, height: "100%" })),
    html("p", {}, html("b", {}, sourcesText(sources)), `, up to ${counted(members[0]?.values ?? 0, "value")}`),
    samples.map(({ label }) => html("p", { class: "quiet", title: label }, label.replace(/^.*\//s, ""))),
  );
}

/** @type {(model: Model) => View} */
function familiesView(model) {
  const widest = greatest(model.families, ({ sources }) => sources.length);
  const wordsOf = tellingWords(model.sources);
  const card = (/** @type {Family} */ family) => familyCard(family, widest, wordsOf(family));
  const cards = paged(html("div", { class: "cards" }), model.families, card);
  const none = html("p", { class: "empty" }, "No columns of these files were found to join.");
  return { tab: "families", title: "Families", sheet: [widest > 0 ? cards : none], panel: filesPanel(model) };
}

/** @type {(family: Family) => View} */
function familyView(family) {
  const sheet = grid(family.members, {
    In: ({ source }) => sourceLink(source),
    Column: ({ column }) => column,
    Values: ({ values }) => values,
    Rows: ({ source }) => source.rows,
    Unique: ({ isUnique }) => isUnique && "yes",
  });
  return { tab: "families", title: `Family ${family.name}`, sheet: [sheet], panel: familyPanel(family) };
}

/** @type {(file: Source, found: string | null) => View} */
const fileView = (file, found) => ({
  tab: "files",
  title: file.label,
  diagram: fileDiagram(file),
  legend: [legendEntry("bundle", "from a column to its family")],
  panel: sourcePanel(file, found, html("p", { class: "trail" }, link({ list: "files" }, "Files"))),
});

/** @type {() => View} */
const emptyView = () => ({
  tab: "",
  title: "Nothing to show",
  sheet: [html("p", { class: "empty" }, "There are no tables or files to show.")],
  panel: [snippet("Add some, then write the map again", command("add", "FOLDER"))],
});

/**
 * A database's exports are few, and most have a key. A lake is better seen by its families.
 * @param {Model} model
 */
const opensOnMap = ({ tables, files }) =>
  !tables.every(isFile) || (tables.length <= MAX_TABLES_DRAWN && 2 * tables.length > files.length);

/**
 * An address that leads nowhere, as an old one may, gives the first view.
 * @type {(model: Model, review: Review, place: Record<string, string>) => View}
 */
function viewAt(model, review, place) {
  const { tables, files } = model;
  const table = tables.find(({ id }) => id === (place.table ?? place.file));
  const file = files.find(({ id }) => id === place.file);
  const family = model.families.find(({ id }) => id === place.family);

  if (table) return tableView(model, table, place.column ?? null);
  if (file) return fileView(file, place.column ?? null);
  if (family) return familyView(family);
  if (place.list === "review") return { tab: "review", title: "Review", sheet: [review.sheet], panel: [review.panel] };
  if (place.list === "chain" || place.from) return chainView(model, place);
  if (place.list === "joins") return edgesView(model);
  if (place.list === "rejected") return rejectedView(model);
  if (place.list === "tables") {
    const panel = tablesPanel(model, "All tables", tables, null);
    return { tab: "tables", title: "Tables", sheet: [sourcesSheet(tables)], panel };
  }
  if (place.list === "files")
    return { tab: "files", title: "Files", sheet: [sourcesSheet(files)], panel: filesPanel(model) };
  if (tables.length > 0 && (place.list ? place.list === "map" : "group" in place || opensOnMap(model)))
    return groupView(model, place);
  return files.length > 0 ? familiesView(model) : emptyView();
}
