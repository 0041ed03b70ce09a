// A person's marks on edges: kept in the browser, and written as the text of decisions.
//
// Each mark is an item of its own in localStorage, so that two windows lose nothing of each other's. Its key names
// both sides by their homes, which all maps of a database share. The key also has the edge's status, so that a mark
// does not overrule a decision that was made after it.
"use strict";

/** @typedef {"confirmed" | "rejected" | "skipped"} Mark */

const MARK_PREFIX = "lshensemble mark ";

/** @type {Mark[]} */
const MARKS = ["confirmed", "rejected", "skipped"];

/** @type {(edge: Edge, status?: Status) => string} */
const markKey = ({ from, fromColumns, to, toColumns, status: own }, status = own) =>
  MARK_PREFIX + JSON.stringify([status, from.home, from.name, fromColumns, to.home, to.name, toColumns]);

/**
 * As import_decisions reads a name. A path may have bare dots, but needs none.
 * @param {string} name
 */
const nameText = (name) => (/^[\w-]+$/.test(name) ? name : JSON.stringify(name));

/** @type {(source: Source, columns: string[]) => string} */
const sideText = ({ storedSchema, name }, columns) =>
  [
    ...(storedSchema === null ? [] : [nameText(storedSchema)]),
    nameText(name),
    columns.length > 1 ? `(${columns.map(nameText).join(", ")})` : nameText(columns[0]),
  ].join(".");

/** @param {Edge} edge */
const edgeText = (edge) => `${sideText(edge.from, edge.fromColumns)} -> ${sideText(edge.to, edge.toColumns)}`;

/**
 * Whether its mark is one that the catalog has yet to learn.
 * @param {Edge} edge
 */
const isDecided = ({ mark, status }) => mark !== undefined && mark !== "skipped" && mark !== status;

/** Sends "change" when an edge's `mark` has changed. */
class Marks extends EventTarget {
  /** False once the browser has refused to keep a mark. */
  areKept = true;
  /** Of marks on this database whose table or column is not in this map. */
  strayCount = 0;
  /** @type {[Edge, Mark | undefined][][]} */
  #history = [];
  #model;

  /** @param {Model} model It gains the suggestions that were marked in an older map, and that it lacks. */
  constructor(model) {
    super();
    this.#model = model;
    this.#withStorage((storage) => {
      this.#adopt(storage);
      this.#dropRecorded(storage);
      this.#read(storage);
    });

    // Another window sends an event for each of hundreds of marks.
    let frame = 0;
    addEventListener("storage", () => {
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => {
        if (this.areKept) this.#read(localStorage);
        this.#announce();
      });
    });
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  /** Those that `text` has a line for. */
  get decided() {
    return this.#model.markable.filter(isDecided);
  }

  /** The file for `lshensemble decisions --from`. */
  get text() {
    return this.decided
      .map((edge) => `${edge.mark === "confirmed" ? "confirm" : "reject"} ${edgeText(edge)}\n`)
      .join("");
  }

  /**
   * As one step to undo.
   * @param {[Edge, Mark | undefined][]} changes
   */
  set(changes) {
    if (changes.length === 0) return;
    this.#history.push(changes.map(([edge]) => [edge, edge.mark]));
    this.#write(changes);
  }

  /** @returns {Edge | undefined} The first whose mark was taken back. */
  undo() {
    const changes = this.#history.pop() ?? [];
    this.#write(changes);
    return changes[0]?.[0];
  }

  /**
   * Takes the marks of a file that a page has saved.
   * @param {string} text
   * @returns {{taken: number, passed: number}} Counts of its lines.
   */
  load(text) {
    const byText = new Map(this.#model.markable.map((edge) => [edgeText(edge), edge]));
    const lines = text.split(/[\r\n]+/).filter((line) => !/^\s*(#|$)/.test(line));
    /** @type {[Edge, Mark][]} */
    const changes = lines.flatMap((line) => {
      const [, verb, sides] = /^(confirm|reject)\s+(.*)$/s.exec(line.trim()) ?? [];
      const edge = byText.get(sides);
      return edge ? [[edge, verb === "confirm" ? "confirmed" : "rejected"]] : [];
    });
    this.set(changes.filter(([{ status }, mark]) => status !== mark));
    return { taken: changes.length, passed: lines.length - changes.length };
  }

  /** @param {[Edge, Mark | undefined][]} changes */
  #write(changes) {
    for (const [edge, mark] of changes) edge.mark = mark;
    this.#withStorage((storage) => {
      for (const [edge, mark] of changes)
        if (mark) storage.setItem(markKey(edge), mark);
        else storage.removeItem(markKey(edge));
    });
    this.#announce();
  }

  #announce() {
    this.dispatchEvent(new Event("change"));
  }

  /** @param {(storage: Storage) => void} work */
  #withStorage(work) {
    try {
      work(localStorage);
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
      this.areKept = false;
    }
  }

  /** @param {Storage} storage */
  #read(storage) {
    for (const edge of this.#model.markable) {
      const stored = storage.getItem(markKey(edge));
      edge.mark = MARKS.find((mark) => mark === stored);
    }
  }

  /**
   * A mark that has become the edge's status has done its work.
   * @param {Storage} storage
   */
  #dropRecorded(storage) {
    for (const edge of this.#model.markable)
      for (const earlier of /** @type {Status[]} */ (["suggested", "confirmed", "rejected"]))
        if (storage.getItem(markKey(edge, earlier)) === edge.status) storage.removeItem(markKey(edge, earlier));
  }

  /** @param {Storage} storage */
  #adopt(storage) {
    const model = this.#model;
    const known = new Set([...model.edges, ...model.rejected].map((edge) => markKey(edge, "suggested")));
    const homes = groupBy(model.sources, ({ home }) => home);
    /** @type {(home: string, name: string) => Source | undefined} */
    const find = (home, name) => homes.get(home)?.find((source) => source.name === name);

    for (const key of Object.keys(storage).sort()) {
      if (!key.startsWith(`${MARK_PREFIX}["suggested",`) || known.has(key) || storage[key] === "skipped") continue;
      const [, fromHome, fromName, fromColumns, toHome, toName, toColumns] = JSON.parse(key.slice(MARK_PREFIX.length));
      const edge = absentEdge("suggested", find(fromHome, fromName), fromColumns, find(toHome, toName), toColumns);
      if (edge) model.markable.push(edge);
      else if (fromHome !== FILES_HOME && homes.has(fromHome)) this.strayCount++;
    }
  }
}
