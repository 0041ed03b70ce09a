// The data of page.sql as tables, files, edges and families that point to one another.
"use strict";

/**
 * @typedef {object} Source A table or a file.
 * @property {string} id As the command takes it: a qualified SQL name, or a full path.
 * @property {string} label Without the schema or the folder that all share.
 * @property {string | null} schema Null for a file.
 * @property {string} name
 * @property {number | null} rows
 * @property {string | null} skipped Why it was not read.
 * @property {{name: string, type?: string}[]} columns
 * @property {string[]} primary The columns of its primary key.
 * @property {Edge[]} edges In both directions.
 * @property {Member[]} members Its columns that are in a family.
 *
 * @typedef {object} Evidence As suggest_foreign_keys gives it.
 * @property {"suggested" | "confirmed" | "declared"} status
 * @property {number} score
 * @property {string} reason
 * @property {string} cardinality
 * @property {number | null} source_rows
 * @property {number | null} orphan_rows
 * @property {number | null} placeholder_rows
 * @property {string | null} add_constraint
 * @property {string | null} orphan_query
 *
 * @typedef {Evidence & {id: string, from: Source, fromColumns: string[], to: Source, toColumns: string[]}} Edge
 * @typedef {{family: Family, source: Source, column: string, values: number, isUnique: boolean}} Member
 * @typedef {{id: string, name: string, members: Member[], sources: Source[]}} Family
 * @typedef {{tables: Source[], files: Source[], edges: Edge[], families: Family[], folder: string}} Model
 */

/**
 * @typedef {object} ExportedConstraint
 * @property {string} type
 * @property {string[]} columns
 * @property {string} referenced_table
 * @property {string[]} referenced_columns
 * @property {string} comment Evidence, as JSON.
 *
 * @typedef {{name: string, columns: Source["columns"], constraints: ExportedConstraint[]}} ExportedTable
 *
 * @typedef {object} Data
 * @property {{tables: ExportedTable[]} | null} schema From export_joins.
 * @property {{schema: string, name: string, rows: number | null, skipped: string | null}[]} tables
 * @property {{path: string, rows: number | null, skipped: string | null, columns: string[]}[]} files
 * @property {{family: number, name: string, members: [string | null, string, string, number, boolean][]}[]} families
 */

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
  name,
  rows: null,
  skipped: null,
  columns: [],
  primary: [],
  edges: [],
  members: [],
});

/** @param {Data} data */
function readTables(data) {
  const sketched = new Map(data.tables.map((table) => [sourceId(table.schema, table.name), table]));
  const tables = (data.schema?.tables ?? []).map((exported) => {
    const [schema, name] = splitTableName(exported.name);
    const table = newSource(schema, name);
    table.rows = sketched.get(table.id)?.rows ?? null;
    table.skipped = sketched.get(table.id)?.skipped ?? null;
    table.columns = exported.columns;
    table.primary = exported.constraints.find(({ type }) => type === "PRIMARY KEY")?.columns ?? [];
    return table;
  });
  if (tables.some(({ schema }) => schema !== tables[0].schema))
    for (const table of tables) table.label = `${table.schema}.${table.name}`;
  return tables;
}

/**
 * @param {ExportedTable[]} exported
 * @param {Source[]} tables In the same order.
 */
function readEdges(exported, tables) {
  const byName = new Map(exported.map(({ name }, i) => [name, tables[i]]));
  return tables.flatMap((from, i) =>
    exported[i].constraints.flatMap(({ columns, referenced_table, referenced_columns, comment }) => {
      const to = byName.get(referenced_table);
      if (!to) return [];
      const id = `${sideName(from, columns)} ${sideName(to, referenced_columns)}`;
      /** @type {Edge} */
      const edge = { ...JSON.parse(comment), id, from, fromColumns: columns, to, toColumns: referenced_columns };
      for (const table of distinct([from, to])) table.edges.push(edge);
      return [edge];
    }),
  );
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
  const folder = sharedFolder(data.files.map(({ path }) => path));
  const tables = readTables(data);
  const files = data.files.map(({ path, rows, skipped, columns }) => ({
    ...newSource(null, path),
    label: path.slice(folder.length),
    rows,
    skipped,
    columns: columns.map((name) => ({ name })),
  }));
  const edges = readEdges(data.schema?.tables ?? [], tables);
  return { tables, files, folder, edges, families: readFamilies(data, [...tables, ...files]) };
}

/**
 * One side of an edge, as the command takes it.
 * @type {(source: Source, columns: string[]) => string}
 */
const sideName = (source, columns) =>
  `${source.id}.${columns.length > 1 ? `(${columns.map(quoteIdentifier).join(", ")})` : columns[0]}`;

/**
 * The same, to read.
 * @type {(source: Source, columns: string[]) => string}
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

/** @param {Source} table */
const isJoined = ({ edges }) => edges.length > 0;

/**
 * The other tables that an edge joins to it.
 * @param {Source} table
 */
const neighbours = (table) =>
  distinct(table.edges.map(({ from, to }) => (from === table ? to : from))).filter((other) => other !== table);

/** @param {Source} source */
const sourcePlace = (source) => ({ [source.schema === null ? "file" : "table"]: source.id });
