// The review queue: every suggestion under its convention, with a key for each verdict.
//
// Only the convention in hand has its rows in the document, so a key costs the same in a map of any size.
"use strict";

/** @type {Record<string, Mark>} */
const MARK_KEYS = { c: "confirmed", r: "rejected", s: "skipped" };

/** @type {Record<string, number>} */
const MOVE_KEYS = { j: 1, arrowdown: 1, k: -1, arrowup: -1 };

/** @param {Edge} edge */
const isUnmarked = ({ mark }) => mark === undefined;

/** @param {Edge[]} edges */
const marksText = (edges) =>
  MARKS.map((mark) => ({ mark, count: edges.filter((edge) => edge.mark === mark).length }))
    .filter(({ count }) => count > 0)
    .map(({ mark, count }) => html("span", { class: `badge ${mark}` }, `${figure(count)} ${mark}`));

/**
 * What the rows say of it, in a few words.
 * @param {Edge} edge
 */
function rowsNote({ source_rows: rows, orphan_rows: orphans, join }) {
  const all = counted(rows ?? 0, join?.is_array ? "element" : "row");
  if (orphans) return html("span", { class: "warning" }, `${figure(orphans)} of ${all} orphaned`);
  return quiet(rows === null ? "not counted" : rows === 0 ? "no values" : all);
}

class Review {
  panel = html("div");
  /** @type {HTMLElement} */
  sheet;
  #model;
  #marks;
  /** @type {Edge[]} */
  #queue;
  /** @type {(Convention & {element: HTMLElement, tally: HTMLElement, tallied: string})[]} */
  #conventions;
  /**
   * None once all are marked, so that a key too many changes nothing.
   * @type {Edge | undefined}
   */
  #current;
  /** @type {Convention | undefined} */
  #opened;
  #body = html("div");
  #progress = html("p", { id: "progress", role: "status" });
  #news = html("div", { id: "news", role: "status" });
  #undoButton = keyButton("Undo", "u", () => this.#undo());
  #saveButton = keyButton("Download", "d", () => this.#save());

  /**
   * @param {Model} model
   * @param {Marks} marks
   */
  constructor(model, marks) {
    this.#model = model;
    this.#marks = marks;
    this.#conventions = conventionsOf(model.markable.filter(({ status }) => status === "suggested")).map(
      (convention) => {
        const { name, edges } = convention;
        const tally = html("span", { class: "tally" });
        const heading = button([html("b", {}, breakable(name)), tally, quiet(figure(edges.length))], () =>
          this.#go(edges.find(isUnmarked) ?? edges[0]),
        );
        const element = html("section", { class: "convention" }, html("h3", {}, heading));
        return { ...convention, element, tally, tallied: "" };
      },
    );
    this.#queue = this.#conventions.flatMap(({ edges }) => edges);
    this.#current = this.#queue.find(isUnmarked);

    const verdicts = [
      keyButton("Confirm", "c", () => this.#mark("confirmed")),
      keyButton("Reject", "r", () => this.#mark("rejected")),
      keyButton("Skip", "s", () => this.#mark("skipped")),
    ];
    const bar = html(
      "div",
      { id: "verdicts" },
      verdicts,
      this.#undoButton,
      this.#saveButton,
      this.#progress,
      this.#news,
    );
    new ResizeObserver(() => this.sheet.style.setProperty("--bar", `${bar.offsetHeight}px`)).observe(bar);
    this.sheet = html(
      "div",
      { id: "review" },
      bar,
      this.#conventions.map(({ element }) => element),
      html("p", { class: "quiet" }, leftOut(model), " Confirmed and declared joins are under Joins."),
      html("p", {}, this.#loader()),
    );
  }

  /**
   * @param {string} key In lower case.
   * @param {boolean} hasShift
   * @returns {boolean} Whether it is one of the queue's.
   */
  press(key, hasShift) {
    if (key in MARK_KEYS) this.#mark(MARK_KEYS[key], hasShift);
    else if (key in MOVE_KEYS) this.#move(MOVE_KEYS[key], hasShift);
    else if (key === "x") this.#marks.set(this.#current?.mark ? [[this.#current, undefined]] : []);
    else if (key === "u") this.#undo();
    else if (key === "d") this.#save();
    else return false;
    return true;
  }

  /** Shows the marks as they are now. */
  paint() {
    const marks = this.#marks;
    const current = this.#current;
    const left = this.#queue.filter(isUnmarked).length;
    const groups = this.#conventions.filter(({ edges }) => edges.some(isUnmarked)).length;
    this.#progress.replaceChildren(
      html("span", {}, `${figure(left)} of ${figure(this.#queue.length)} left, in ${counted(groups, "group")}`),
      ...marksText(this.#queue),
    );
    this.#undoButton.toggleAttribute("disabled", !marks.canUndo);
    this.#saveButton.toggleAttribute("disabled", marks.decided.length === 0);
    for (const convention of this.#conventions) {
      const tallied = convention.edges.map(({ mark }) => mark).join();
      if (tallied !== convention.tallied) convention.tally.replaceChildren(...marksText(convention.edges));
      convention.tallied = tallied;
    }

    this.#open(this.#conventionOf(current));
    this.#body.querySelector("[aria-current]")?.removeAttribute("aria-current");
    this.#row?.setAttribute("aria-current", "true");
    this.panel.replaceChildren(html("div", {}, current ? this.#facts(current) : this.#summary()));
  }

  /** Scrolls to the suggestion in hand. */
  reveal() {
    this.#row?.scrollIntoView({ block: "nearest" });
  }

  get #row() {
    const place = this.#current && this.#opened?.edges.indexOf(this.#current);
    return place === undefined ? undefined : this.#body.querySelector("ol")?.children[place];
  }

  /** @param {Edge | undefined} edge */
  #conventionOf(edge) {
    return edge && this.#conventions.find(({ edges }) => edges.includes(edge));
  }

  /** @param {(Convention & {element: HTMLElement}) | undefined} convention */
  #open(convention) {
    if (convention === this.#opened) return;
    this.#opened = convention;
    this.#body.parentElement?.classList.remove("open");
    this.#body.remove();
    if (!convention) return;

    const { edges, isOneName } = convention;
    const rows = edges.map((edge) => {
      const name = breakable(isOneName ? sideLabel(edge.from, edge.fromColumns) : edgeLabel(edge));
      const row = html(
        "li",
        markAttributes(edge),
        html("span", {}, name),
        html("span", {}, rowsNote(edge), badge(edge)),
      );
      row.addEventListener("click", () => this.#go(edge));
      return row;
    });
    const empty = edges.filter(({ source_rows }) => source_rows === 0).length;
    const orphaned = edges.filter(({ orphan_rows }) => orphan_rows).length;
    const whole = html(
      "div",
      { class: "whole" },
      keyButton("Confirm the rest", "⇧C", () => this.#mark("confirmed", true)),
      keyButton("Reject the rest", "⇧R", () => this.#mark("rejected", true)),
      keyButton("Skip the rest", "⇧S", () => this.#mark("skipped", true)),
      quiet(`Of these ${figure(edges.length)}: ${figure(orphaned)} with orphans, ${figure(empty)} without values`),
    );
    this.#body = html("div", {}, edges.length > 1 && whole, html("ol", {}, rows));
    convention.element.classList.add("open");
    convention.element.append(this.#body);
  }

  /** @param {Edge | undefined} edge */
  #go(edge) {
    const before = this.#opened;
    this.#current = edge;
    this.#news.textContent = "";
    this.paint();
    byId("panel").scrollTop = 0;

    // A convention is read from its heading. A button that had the focus may be gone.
    if (this.#opened !== before) this.#conventionOf(edge)?.element.scrollIntoView({ block: "start" });
    if (document.activeElement === document.body) byId("sheet").focus({ preventScroll: true });
    this.reveal();
  }

  /**
   * @param {number} step
   * @param {boolean} isWhole By conventions.
   */
  #move(step, isWhole) {
    const stops = isWhole ? this.#conventions.map(({ edges }) => edges[0]) : this.#queue;
    const here = isWhole ? this.#opened?.edges[0] : this.#current;
    this.#go(stops[here ? clamp(stops.indexOf(here) + step, 0, stops.length - 1) : step > 0 ? 0 : stops.length - 1]);
  }

  /**
   * @param {Mark} mark
   * @param {boolean} [isWhole] Also the others of its convention that have no verdict.
   */
  #mark(mark, isWhole = false) {
    const current = this.#current;
    if (!current) return;
    const isOpen = (/** @type {Edge} */ edge) =>
      isUnmarked(edge) || (edge.mark === "skipped" && current.mark === "skipped");
    const edges = isWhole ? (this.#opened?.edges.filter(isOpen) ?? []) : [current];
    const place = this.#queue.indexOf(current);
    const later = [...this.#queue.slice(place + 1), ...this.#queue.slice(0, place)];

    // One who has come back to the skipped ones goes on with those.
    const isSecondRound = current.mark === "skipped";
    this.#marks.set(edges.map((edge) => [edge, mark]));
    this.#go(later.find((edge) => isUnmarked(edge) || (isSecondRound && edge.mark === "skipped")));
  }

  #undo() {
    const edge = this.#marks.undo();
    if (edge && this.#queue.includes(edge)) this.#go(edge);
  }

  #save() {
    const count = this.#marks.decided.length;
    if (count === 0) return;
    const href = URL.createObjectURL(new Blob([this.#marks.text], { type: "text/plain" }));

    // Under one name, a browser would number the later files, and the command would read the first.
    const download = `decisions-${new Date().toLocaleString("sv").replaceAll(":", "").replace(" ", "-")}.txt`;
    html("a", { href, download }).click();
    const title = `To record ${counted(count, "decision")}, run this where the file was saved`;
    this.#news.replaceChildren(html("div", {}, snippet(title, `lshensemble decisions --from ${download}`)));
  }

  #loader() {
    const input = /** @type {HTMLInputElement} */ (html("input", { type: "file", hidden: "" }));
    input.addEventListener("change", async () => {
      const [file] = input.files ?? [];
      input.value = "";
      if (!file) return;
      const { taken, passed } = this.#marks.load(await file.text());
      this.#go(this.#queue.find(isUnmarked));
      this.#news.textContent =
        `${counted(taken, "mark")} loaded.` +
        (passed > 0 ? ` ${counted(passed, "line")} passed over: this map has no join that is written so.` : "");
    });
    return [input, button("Load a downloaded file", () => input.click())];
  }

  /**
   * @param {Edge} edge
   * @returns {Child[]}
   */
  #facts(edge) {
    const [column, ...more] = edge.fromColumns;
    const isException = (/** @type {Edge} */ other) =>
      other.fromColumns.includes(column) && (other.to !== edge.to || other.mark === "rejected");
    const isPattern =
      this.#opened?.isOneName && more.length === 0 && !column.includes("*") && !this.#model.edges.some(isException);
    const pattern = command("confirm", `*.${column}`, sideName(edge.to, edge.toColumns));
    return [
      ...edgeFacts(edge),
      isPattern && snippet("For every such column, now and later", pattern),
      html("p", { class: "quiet" }, "j and k move, or with Shift go by groups. x takes a mark off."),
    ];
  }

  /** @returns {Child[]} */
  #summary() {
    const { decided, strayCount } = this.#marks;
    const skipped = this.#queue.filter(({ mark }) => mark === "skipped");
    const hint = "Nothing is recorded until you download the marks and give the file to the command.";
    return [
      html("h2", {}, this.#queue.length > 0 ? "Every suggestion is marked" : "There is no suggestion to review"),
      skipped.length > 0 && button(`Go through the ${figure(skipped.length)} skipped`, () => this.#go(skipped[0])),
      decided.length > 0 && html("p", {}, hint),
      listing(
        "Changes to earlier decisions",
        decided.filter(({ status }) => status !== "suggested"),
        (edge) => edgeItem(edge, sourcePlace(edge.from), edgeLabel(edge)),
      ),
      strayCount > 0 &&
        html("p", {}, `The file leaves out ${counted(strayCount, "older mark")} on columns that are not in this map.`),
      html("p", { class: "quiet" }, leftOut(this.#model)),
    ];
  }
}
