// The best chain of joins between two tables, as SQL.
//
// The costs are those of src/catalog/export/path.c, which explains them, so that the chain is join_path's. Marks count
// as decisions would. Every piece of the SQL is the extension's own.
"use strict";

/** @typedef {{table: Source, isUp: boolean, cost: number, steps: Step[]}} Arrival */
/** @typedef {{edge: Edge, join: Join, isForward: boolean}} Step */

const CHAIN_COSTS = { join: 1, doubt: 2, turn: 2.5, optional: 0.1, suggested: 0.01 };

/** @param {Step} step */
function stepCost({ edge, join }) {
  const isGuess = edge.status === "suggested" && edge.mark !== "confirmed";
  const doubt = isGuess ? CHAIN_COSTS.suggested - CHAIN_COSTS.doubt * Math.log(edge.score) : 0;
  return CHAIN_COSTS.join + doubt + (join.is_optional ? CHAIN_COSTS.optional : 0);
}

/**
 * Whether several rows may lead to one, and one to several.
 * @param {Step} step
 */
function stepShape({ edge, join, isForward }) {
  const source = edge.cardinality.startsWith("many");
  const target = edge.cardinality.endsWith("many") && !join.is_array;
  return isForward ? { merges: source, spreads: target } : { merges: target, spreads: source };
}

/** @type {(table: Source) => Step[]} */
const stepsFrom = (table) =>
  table.edges.flatMap((edge) =>
    edge.join && edge.mark !== "rejected" ? [{ edge, join: edge.join, isForward: edge.from === table }] : [],
  );

/**
 * Whether the second would need another type in the same rows: no comment is on both a post and a photo.
 * @type {(first: Step | undefined, second: Step | undefined) => boolean}
 */
const typesExclude = (first, second) =>
  first?.isForward === false &&
  second?.isForward === true &&
  first.join.type_column !== undefined &&
  first.join.type_column === second.join.type_column;

/**
 * Dijkstra's search, in which a table is reached on the way up or not, and in the rows of one type or in all.
 * @type {(source: Source, target: Source) => Step[] | undefined}
 */
function bestChain(source, target) {
  if (source === target) {
    const loops = stepsFrom(source).filter(({ edge }) => edge.from === edge.to);
    return loops.length > 0 ? ranked(loops, (step) => -stepCost(step)).slice(0, 1) : undefined;
  }
  /** @type {Arrival[]} */
  const open = [{ table: source, isUp: false, cost: 0, steps: [] }];
  const settled = new Set();
  for (let here; (here = open.shift());) {
    if (here.table === target) return here.steps;
    const last = here.steps.at(-1);
    const way = `${here.isUp} ${last?.isForward === false && last.join.type_column !== undefined} ${here.table.id}`;
    if (settled.has(way)) continue;
    settled.add(way);
    const visited = [here.table, ...here.steps.flatMap(({ edge }) => [edge.from, edge.to])];
    for (const step of stepsFrom(here.table)) {
      const table = step.isForward ? step.edge.to : step.edge.from;
      if (visited.includes(table) || typesExclude(last, step)) continue;
      const { merges, spreads } = stepShape(step);
      const isUp = here.isUp || merges;
      const cost = here.cost + stepCost(step) + (isUp && spreads ? CHAIN_COSTS.turn : 0);
      open.push({ table, isUp: isUp && !spreads, cost, steps: [...here.steps, step] });
    }
    open.sort((a, b) => a.cost - b.cost);
  }
  return undefined;
}

/**
 * A chain's step and the others that could take its place, such as an order's billing and shipping address.
 * @type {(steps: Step[], i: number) => Step[]}
 */
function stepsLike(steps, i) {
  const { from, to } = steps[i].edge;
  const [start, end] = steps[i].isForward ? [from, to] : [to, from];
  return stepsFrom(start)
    .filter(({ edge, isForward }) => (isForward ? edge.to : edge.from) === end)
    .filter((step) => !typesExclude(steps[i - 1], step) && !typesExclude(step, steps[i + 1]));
}

/** @param {Step[]} steps */
function chainSql(steps) {
  const [first] = steps;
  const start = first.isForward ? first.join.source : first.join.target;
  const ends = steps.map(({ join, isForward }) => (isForward ? join.target : join.source));
  return [
    `SELECT ${[start, ...ends].flatMap(({ select }) => select).join(", ")}`,
    `FROM ${start.from}`,
    ...steps.map(({ join }, i) => `JOIN ${ends[i].from} ON ${join.on}`),
  ].join("\n");
}

/**
 * Two boxes that lead to the chain between the tables that they name.
 * @type {(tables: Source[], ends: (Source | undefined)[]) => HTMLElement}
 */
function chainForm(tables, ends) {
  const inputs = ends.map(
    (end) =>
      /** @type {HTMLInputElement} */ (
        html("input", { list: "table-names", value: end?.label, autocomplete: "off", spellcheck: "false" })
      ),
  );
  const go = () => {
    const [from, to] = inputs.map((input) => {
      const name = input.value.trim();
      const table =
        tables.find(({ label }) => label === input.value) ??
        tables.find((table) => namesOf(table).map(folded).includes(folded(name)));
      input.setCustomValidity(table ? "" : input.value ? "No table has this name." : "Name a table.");
      return table;
    });
    if (inputs.every((input) => input.reportValidity()) && from && to)
      location.hash = address({ from: from.id, to: to.id });
  };
  for (const input of inputs) {
    input.addEventListener("input", () => input.setCustomValidity(""));
    input.addEventListener("keydown", ({ key, isComposing }) => key === "Enter" && !isComposing && go());
  }
  return html(
    "div",
    { id: "ends" },
    inputs.map((input, i) => html("label", {}, i === 0 ? "From" : "To", input)),
    button("Join", go),
    html(
      "datalist",
      { id: "table-names" },
      tables.map(({ label }) => html("option", { value: label })),
    ),
  );
}

/** @type {(steps: Step[], place: Record<string, string>) => Child[]} */
function chainSheet(steps, place) {
  const turn = steps.findIndex(
    (step, i) => stepShape(step).spreads && steps.slice(0, i).some((s) => stepShape(s).merges),
  );
  const shared = turn >= 0 && (steps[turn].isForward ? steps[turn].edge.from : steps[turn].edge.to);
  const others = steps.flatMap((step, i) =>
    stepsLike(steps, i)
      .filter(({ edge }) => edge !== step.edge)
      .map(({ edge }) => html("li", {}, link({ ...place, [`step${i}`]: edge.id }, edgeLabel(edge)), " ", badge(edge))),
  );
  return [
    grid(steps, {
      Join: ({ edge }) => link({ ...place, edge: edge.id }, edgeLabel(edge)),
      Status: ({ edge }) => badge(edge),
      Rows: ({ edge }) => rowsNote(edge),
    }),
    shared && html("p", { class: "warning" }, `This chain pairs all rows that share a row of ${shared.label}.`),
    snippet("SQL", chainSql(steps)),
    others.length > 0 && html("p", {}, "Other joins lead the same way. Click one to use it instead:"),
    others.length > 0 && html("ul", {}, others),
  ];
}

/** @type {(model: Model, place: Record<string, string>) => View} */
function chainView(model, place) {
  const ends = [place.from, place.to].map((id) => model.sources.find((table) => table.id === id));
  const [from, to] = ends;
  const steps = from && to && bestChain(from, to);
  steps?.forEach((step, i) => {
    steps[i] = stepsLike(steps, i).find(({ edge }) => edge.id === place[`step${i}`]) ?? step;
  });
  const title = from && to ? `From ${from.label} to ${to.label}` : "Chain of joins";
  const none = from && to && html("p", {}, `No chain of joins leads from ${from.label} to ${to.label}.`);
  return {
    tab: "chain",
    title,
    followsMarks: true,
    sheet: [chainForm(model.tables, ends), ...(steps ? chainSheet(steps, place) : [none])],
    panel: [
      html("h2", {}, title),
      html("p", {}, "The chain has few joins and sure ones. It avoids those that you have marked as rejected."),
      html("p", { class: "quiet" }, "They are inner joins, so a row without a match drops out. ", leftOut(model)),
      model.files.length > 0 && html("p", { class: "quiet" }, "A query on files runs in “lshensemble sql”."),
    ],
  };
}
