// Starts the page, and shows the view that its address names.
//
// All that the user chooses is in the address, so the back button and bookmarks work.
"use strict";

/**
 * A view as it was left, to return to.
 * @typedef {object} Visit
 * @property {View} view
 * @property {HTMLElement} panel
 * @property {HTMLElement} content
 * @property {Drawing} [drawing]
 * @property {number} sheetScroll
 * @property {number} [panelScroll]
 * @property {HTMLElement | SVGElement} [focus]
 */

/** @type {(view: View) => Visit} */
const newVisit = (view) => ({
  view,
  panel: html("div", {}, view.panel),
  content: html("div", {}, view.legend ?? view.sheet),
  drawing: view.diagram && draw(view.diagram),
  sheetScroll: 0,
});

/** @param {Model} model */
function showTabs({ tables, edges, markable, rejected, rejectedPatterns, families, files }) {
  /** @type {(title: string, isShown: boolean, count?: number) => Child} */
  const tab = (title, isShown, count) => {
    const list = title.toLowerCase();
    return isShown && html("a", { href: address({ list }), "data-tab": list }, title, quiet(figure(count ?? null)));
  };
  const rejections = rejected.length + rejectedPatterns.length;
  fill(byId("tabs"), {}, [
    tab("Map", tables.length > 0),
    tab("Review", markable.length > 0),
    tab("Chain", edges.length > 0),
    tab("Tables", !tables.every(isFile), tables.length),
    tab("Joins", edges.length > 0, edges.length),
    tab("Rejected", rejections > 0, rejections),
    tab("Families", families.length > 0, families.length),
    tab("Files", files.length > 0, files.length),
  ]);
}

/**
 * An address may be that of an older map.
 * @type {(model: Model, place: Record<string, string>, edge: Edge | undefined) => string}
 */
function missingText({ sources, families }, place, edge) {
  const name = [place.table, place.file, place.from, place.to].find(
    (id) => id && !sources.some((source) => source.id === id),
  );
  if (name) return `${name} is not in this map.`;
  if (place.family && !families.some(({ id }) => id === place.family)) return "That family is not in this map.";
  return place.edge && !edge ? `The join ${place.edge} is not in this map.` : "";
}

class Page {
  #model = readModel(JSON.parse(byId("data").textContent ?? ""));
  #marks = new Marks(this.#model);
  #review = new Review(this.#model, this.#marks);
  #edges = new Map([...this.#model.edges, ...this.#model.markable].map((edge) => [edge.id, edge]));
  #viewport = new Viewport();
  #name = document.title;
  /** @type {Map<string, Visit>} */
  #visits = new Map();
  /** @type {Visit | undefined} */
  #shown;
  #shownHash = "";

  constructor() {
    addEventListener("hashchange", () => this.#follow());
    addEventListener("keydown", (event) => this.#key(event));
    addEventListener("beforeunload", (event) => {
      if (!this.#marks.areKept && this.#marks.decided.length > 0) event.preventDefault();
    });
    this.#marks.addEventListener("change", () => {
      for (const [key, { view }] of this.#visits) if (view.followsMarks) this.#visits.delete(key);
      if (this.#shown?.view.followsMarks) this.#show();
      else this.#paintMarks();
    });
    showTabs(this.#model);
    startSearch(this.#model);
    this.#show();
  }

  get #address() {
    const whole = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    const { edge: id, ...place } = whole;
    const edge = this.#edges.get(id);
    return { place, edge, missing: missingText(this.#model, whole, edge) };
  }

  get #isReviewing() {
    return this.#shown?.view.tab === "review";
  }

  #follow() {
    if (location.hash !== this.#shownHash) this.#show();
  }

  #show() {
    this.#shownHash = location.hash;
    const { place, edge } = this.#address;
    const visit = this.#visits.get(address(place)) ?? newVisit(viewAt(this.#model, this.#review, place));
    const isNew = visit !== this.#shown;
    this.#visits.set(address(place), visit);
    if (this.#shown) this.#leave(this.#shown);
    if (isNew) this.#enter(visit);
    this.#shown = visit;

    const opened = this.#isReviewing ? undefined : edge;
    document.title = `${opened ? edgeLabel(opened) : visit.view.title} · ${this.#name}`;
    visit.drawing?.select(opened);
    byId("panel").replaceChildren(opened ? html("div", {}, edgePanel(opened, place, this.#marks)) : visit.panel);
    this.#paintMarks();

    byId("panel").scrollTop = opened ? 0 : (visit.panelScroll ?? 0);
    if (visit.panelScroll === undefined) byId("panel").querySelector("mark")?.scrollIntoView({ block: "center" });
    if (isNew) byId("sheet").scrollTop = visit.sheetScroll;
    if (this.#isReviewing) this.#review.reveal();
    (visit.focus?.isConnected ? visit.focus : byId(visit.drawing ? "canvas" : "sheet")).focus({ preventScroll: true });
  }

  /** @param {Visit} visit */
  #leave(visit) {
    const focus = /** @type {HTMLElement | null} */ (document.activeElement);
    visit.sheetScroll = byId("sheet").scrollTop;
    if (visit.panel.isConnected) visit.panelScroll = byId("panel").scrollTop;
    if (focus && [visit.panel, visit.content, visit.drawing?.element].some((part) => part?.contains(focus)))
      visit.focus = focus;
  }

  /** @param {Visit} visit */
  #enter({ view, content, drawing }) {
    for (const link of byId("tabs").children)
      link.setAttribute("aria-current", String(link.getAttribute("data-tab") === view.tab));
    byId("sheet").className = view.tab;
    byId("stage").hidden = !drawing;
    byId("sheet").hidden = Boolean(drawing);
    byId(drawing ? "legend" : "sheet").replaceChildren(content);
    if (drawing) this.#viewport.show(drawing);
  }

  #paintMarks() {
    const { markable } = this.#model;
    const left = markable.filter(({ status, mark }) => status === "suggested" && !mark).length;
    const unkept = "This browser keeps no marks. Download them under Review before you leave the page.";
    byId("notice").textContent = this.#address.missing || (this.#marks.areKept ? "" : unkept);
    byId("tabs").querySelector("[data-tab=review] .quiet")?.replaceChildren(figure(left));

    if (this.#isReviewing) this.#review.paint();
    for (const element of document.querySelectorAll("[data-edge]")) {
      const mark = this.#edges.get(element.getAttribute("data-edge") ?? "")?.mark ?? "";
      if (element.getAttribute("data-mark") !== mark) element.setAttribute("data-mark", mark);
    }
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLInputElement) return;

    // A quick key can arrive before the event of the address that the last one set.
    this.#follow();
    const key = event.key.toLowerCase();
    const { place, edge } = this.#address;

    // A key that is held down would mark what nobody has read.
    if (event.repeat && !(key in MOVE_KEYS)) return;
    if (this.#isReviewing && this.#review.press(key, event.shiftKey)) event.preventDefault();
    else if (key === "q" && this.#model.markable.length > 0) location.hash = address({ list: "review" });
    else if (key === "escape" && edge) location.hash = address(place);
    else if (edge)
      for (const button of byId("panel").querySelectorAll("button"))
        if (button.getAttribute("aria-keyshortcuts") === key) button.click();
  }
}

addEventListener("DOMContentLoaded", () => new Page());
