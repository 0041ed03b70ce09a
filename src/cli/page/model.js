// The data of page.sql as tables, files, edges and families that point to one another.
"use strict";

/**
 * @typedef {object} Source A table or a file.
 * @property {string} id A qualified SQL name, or a full path.
 * @property {string} label Without the schema or the folder that all share.
 * @property {string | null} schema Null for a file.
 * @property {string | null} storedSchema The schema's name in the store, which may have several databases.
 * @property {string} home Stands for its database and schema in every map.
 * @property {string} name
 * @property {number | null} rows
 * @property {string | null} skipped Why it was not read.
 * @property {string} [comment]
 * @property {{name: string, type?: string, comment?: string}[]} columns
 * @property {{name: string, why: string}[]} unjudged Its columns that gave no values to compare.
 * @property {string[]} primary The columns of its primary key.
 * @property {Edge[]} edges In both directions.
 * @property {Edge[]} rejected Likewise.
 * @property {Member[]} members Its columns that are in a family.
 *
 * @typedef {"suggested" | "confirmed" | "declared" | "rejected"} Status
 * @typedef {{select: string[], from: string}} JoinSide
 *
 * @typedef {object} Join Pieces of SQL.
 * @property {string} on
 * @property {JoinSide} source
 * @property {JoinSide} target
 * @property {boolean} is_optional
 * @property {string} [type_column] It joins only the rows in which this column names the target.
 * @property {boolean} [is_array] It joins on the elements, and the counts are of those.
 *
 * @typedef {object} Evidence As suggest_foreign_keys gives it.
 * @property {Status} status
 * @property {number} score
 * @property {string} reason
 * @property {string} cardinality
 * @property {number | null} source_rows
 * @property {number | null} orphan_rows
 * @property {number | null} placeholder_rows
 * @property {string | null} add_constraint
 * @property {string | null} orphan_query
 * @property {Join} [join] An edge that is not in the export has none.
 *
 * @typedef {{id: string, from: Source, fromColumns: string[], to: Source, toColumns: string[]}} Ends
 * @typedef {Evidence & Ends & {mark?: Mark}} Edge
 * @typedef {{pattern: string, to: Source, toColumns: string[]}} RejectedPattern
 * @typedef {{family: Family, source: Source, column: string, values: number, isUnique: boolean}} Member
 * @typedef {{id: string, name: string, members: Member[], sources: Source[]}} Family
 *
 * @typedef {object} Model
 * @property {Source[]} sources
 * @property {Source[]} tables Those that the map draws: every table, and the files that have an edge.
 * @property {Source[]} files
 * @property {Edge[]} edges
 * @property {Edge[]} rejected
 * @property {RejectedPattern[]} rejectedPatterns
 * @property {Edge[]} markable The rejected edges, and all others that are not declared.
 * @property {Family[]} families
 * @property {string} folder The one that has all files.
 * @property {number} minScore
 */

/**
 * @typedef {object} ExportedConstraint
 * @property {string} type
 * @property {string[]} columns
 * @property {string} referenced_table
 * @property {string[]} referenced_columns
 * @property {string} comment Evidence, as JSON.
 *
 * @typedef {[schema: string | null, table: string, columns: string[]]} StoredSide
 * @typedef {Pick<Source, "name" | "comment" | "columns"> & {type: string, constraints: ExportedConstraint[]}} ExportedTable
 *
 * @typedef {object} Data
 * @property {{tables: ExportedTable[]}} schema From export_joins.
 * @property {{schema: string | null, name: string, rows: number | null, skipped: string | null}[]} sources
 * @property {number} min_score
 * @property {{stored: string, shown: string, home: string}[]} schemas
 * @property {[storedSchema: string | null, table: string, column: string, why: string][]} unjudged
 * @property {{from: StoredSide, to: StoredSide, is_pattern: boolean}[]} rejections
 * @property {{family: number, name: string, members: [string | null, string, string, number, boolean][]}[]} families
 */

/** A file's path says which it is. */
const FILES_HOME = "file";

/** @param {string} name */
const quoteIdentifier = (name) => (/^[a-z_][a-z0-9_]*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`);

/** @type {(schema: string | null, name: string) => string} */
const sourceId = (schema, name) => (schema === null ? name : `${quoteIdentifier(schema)}.${quoteIdentifier(name)}`);

/**
 * The export quotes a name as SQL does only if it has a dot or a quote.
 * @param {string} exported
 */
function splitTableName(exported) {
  const parts = /^("(?:[^"]|"")*"|[^.]*)\.(.*)$/s.exec(exported) ?? [];
  return parts.slice(1).map((part) => (part.startsWith('"') ? part.slice(1, -1).replaceAll('""', '"') : part));
}

/** @type {(schema: string | null, name: string) => Source} */
const newSource = (schema, name) => ({
  id: sourceId(schema, name),
  label: name,
  schema,
  storedSchema: schema,
  home: schema ?? FILES_HOME,
  name,
  rows: null,
  skipped: null,
  columns: [],
  unjudged: [],
  primary: [],
  edges: [],
  rejected: [],
  members: [],
});

/**
 * @param {Data} data
 * @returns {Source[]} First those of the export, in its order; then the files that were not read.
 */
function readSources(data) {
  /** @type {Map<string, Source>} */
  const sources = new Map();
  for (const { name, type, comment, columns, constraints } of data.schema.tables) {
    const [schema, table] = type === "FILE" ? [null, name] : splitTableName(name);
    const primary = constraints.find(({ type }) => type === "PRIMARY KEY")?.columns ?? [];
    sources.set(sourceId(schema, table), { ...newSource(schema, table), comment, columns, primary });
  }
  for (const { schema, name, rows, skipped } of data.sources) {
    const source = sources.get(sourceId(schema, name)) ?? (schema === null && newSource(null, name));
    if (source) sources.set(source.id, Object.assign(source, { rows, skipped }));
  }
  for (const source of sources.values()) {
    const schema = data.schemas.find(({ shown }) => shown === source.schema);
    if (schema) Object.assign(source, { storedSchema: schema.stored, home: schema.home });
  }
  return [...sources.values()];
}

/**
 * @param {ExportedTable[]} exported
 * @param {Source[]} tables In the same order.
 */
function readEdges(exported, tables) {
  const byName = new Map(exported.map(({ name }, i) => [name, tables[i]]));
  return exported.flatMap(({ constraints }, i) =>
    constraints.flatMap(({ columns, referenced_table, referenced_columns, comment }) => {
      const from = tables[i];
      const to = byName.get(referenced_table);
      if (!to) return [];
      /** @type {Edge} */
      const edge = { ...JSON.parse(comment), ...endsOf(from, columns, to, referenced_columns) };
      for (const table of distinct([from, to])) table.edges.push(edge);
      return [edge];
    }),
  );
}

/** @type {(from: Source, fromColumns: string[], to: Source, toColumns: string[]) => Ends} */
function endsOf(from, fromColumns, to, toColumns) {
  const id = `${from.id}.${keyName(fromColumns)} ${to.id}.${keyName(toColumns)}`;
  return { id, from, fromColumns, to, toColumns };
}

/**
 * An edge that the export lacks, known by its names alone. There is none if one of its columns is not in the map.
 * @param {"suggested" | "rejected"} status
 * @param {Source | undefined} from
 * @param {string[]} fromColumns
 * @param {Source | undefined} to
 * @param {string[]} toColumns
 * @returns {Edge | undefined}
 */
function absentEdge(status, from, fromColumns, to, toColumns) {
  /** @type {(source: Source, names: string[]) => boolean} */
  const has = ({ columns }, names) => names.every((name) => columns.some((column) => column.name === name));
  if (!from || !to || !has(from, fromColumns) || !has(to, toColumns)) return undefined;
  return {
    ...endsOf(from, fromColumns, to, toColumns),
    status,
    score: NaN,
    reason: status === "rejected" ? "A person has rejected it." : "An older map suggested it, and this one does not.",
    cardinality: "",
    source_rows: null,
    orphan_rows: null,
    placeholder_rows: null,
    add_constraint: null,
    orphan_query: null,
  };
}

/**
 * @param {Data} data
 * @param {Map<string, Source>} byStoredId
 */
function readRejections({ rejections }, byStoredId) {
  /** @type {Pick<Model, "rejected" | "rejectedPatterns">} */
  const found = { rejected: [], rejectedPatterns: [] };
  for (const { from, to, is_pattern } of rejections) {
    const [source, target] = [from, to].map(([schema, table]) => byStoredId.get(sourceId(schema, table)));
    const edge = absentEdge("rejected", source, from[2], target, to[2]);
    if (is_pattern && target)
      found.rejectedPatterns.push({ pattern: `${from[1]}.${from[2][0]}`, to: target, toColumns: to[2] });
    else if (edge) {
      found.rejected.push(edge);
      for (const table of distinct([edge.from, edge.to])) table.rejected.push(edge);
    }
  }
  return found;
}

/**
 * With its last slash.
 * @param {string[]} paths
 */
function sharedFolder(paths) {
  let folder = paths[0]?.replace(/[^/]*$/, "") ?? "";
  for (const path of paths) while (!path.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, "");
  return folder;
}

/**
 * @param {Data} data
 * @param {Source[]} sources
 */
function readFamilies(data, sources) {
  const byName = new Map(sources.map((source) => [source.id, source]));
  return data.families.map(({ family: number, name, members }) => {
    /** @type {Family} */
    const family = { id: String(number), name, members: [], sources: [] };
    for (const [schema, table, column, values, isUnique] of members) {
      const source = byName.get(sourceId(schema, table));
      if (!source) continue;
      const member = { family, source, column, values, isUnique };
      family.members.push(member);
      source.members.push(member);
    }
    family.sources = distinct(family.members.map(({ source }) => source));
    return family;
  });
}

/** @type {(data: Data) => Model} */
function readModel(data) {
  const sources = readSources(data);
  const files = sources.filter(isFile);
  const folder = sharedFolder(files.map(({ name }) => name));
  const hasSchemas = distinct(sources.filter((source) => !isFile(source)).map(({ schema }) => schema)).length > 1;
  for (const source of sources)
    if (isFile(source)) source.label = source.name.slice(folder.length);
    else if (hasSchemas) source.label = `${source.schema}.${source.name}`;

  const byStoredId = new Map(sources.map((source) => [storedId(source), source]));
  for (const [schema, table, name, why] of data.unjudged)
    byStoredId.get(sourceId(schema, table))?.unjudged.push({ name, why });

  const edges = readEdges(data.schema.tables, sources);
  const rejections = readRejections(data, byStoredId);
  const markable = [...edges.filter(({ status }) => status !== "declared"), ...rejections.rejected];
  const tables = sources.filter((source) => !isFile(source) || isJoined(source));
  const families = readFamilies(data, sources);
  return { sources, tables, files, folder, edges, ...rejections, markable, families, minScore: data.min_score };
}

/**
 * As the command takes it.
 * @param {Source} source
 */
const storedId = ({ storedSchema, name }) => sourceId(storedSchema, name);

/** @param {string[]} columns */
const keyName = (columns) => (columns.length > 1 ? `(${columns.map(quoteIdentifier).join(", ")})` : columns[0]);

/**
 * One side of an edge, as the command takes it.
 * @type {(source: Source, columns: string[]) => string}
 */
const sideName = (source, columns) => `${storedId(source)}.${keyName(columns)}`;

/**
 * The same, to read.
 * @type {(source: {label: string}, columns: string[]) => string}
 */
const sideLabel = (source, columns) =>
  columns.length > 1 ? `${source.label} (${columns.join(", ")})` : `${source.label}.${columns[0]}`;

/** @param {Edge} edge */
const edgeLabel = (edge) => `${sideLabel(edge.from, edge.fromColumns)} → ${sideLabel(edge.to, edge.toColumns)}`;

/** A suggestion that scores less is marked as doubtful. */
const LIKELY_SCORE = 0.9;

/**
 * The classes that give an edge its look.
 * @param {Edge} edge
 */
const edgeClasses = (edge) =>
  edge.status + (edge.score < LIKELY_SCORE ? " doubtful" : "") + (edge.orphan_rows ? " orphaned" : "");

/**
 * For an element that shows an edge. main.js keeps its mark up to date.
 * @param {Edge | undefined} edge
 */
const markAttributes = (edge) => ({ "data-edge": edge?.id, "data-mark": edge && (edge.mark ?? "") });

/** @param {Source} source */
const isFile = ({ schema }) => schema === null;

/** @param {Source} table */
const isJoined = ({ edges }) => edges.length > 0;

/**
 * The other tables that an edge joins to it.
 * @param {Source} table
 */
const neighbours = (table) =>
  distinct(table.edges.map(({ from, to }) => (from === table ? to : from))).filter((other) => other !== table);

/** @param {Source} source */
const sourcePlace = (source) => ({ [isFile(source) ? "file" : "table"]: source.id });
