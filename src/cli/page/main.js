// Starts the page, and shows the view that its address names.
//
// All that the user chooses is in the address, so the back button and bookmarks work.
"use strict";

/**
 * A view as it was left, to return to.
 * @typedef {{tab: string, panel: HTMLElement, content: HTMLElement, drawing?: Drawing, scroll: number}} Visit
 */

/** @type {(view: View) => Visit} */
const newVisit = ({ tab, panel, diagram, legend, sheet }) => ({
  tab,
  panel: html("div", {}, panel),
  content: html("div", {}, legend ?? sheet),
  drawing: diagram && draw(diagram),
  scroll: 0,
});

/** @param {Model} model */
function showTabs({ tables, edges, families, files }) {
  /** @type {(title: string, count: number) => Child} */
  const tab = (title, count) => {
    const list = title.toLowerCase();
    return count > 0 && html("a", { href: address({ list }), "data-tab": list }, title, quiet(figure(count)));
  };
  fill(byId("tabs"), {}, [
    tables.length > 0 && html("a", { href: address({ list: "map" }), "data-tab": "map" }, "Map"),
    !tables.every(isFile) && tab("Tables", tables.length),
    tab("Joins", edges.length),
    tab("Families", families.length),
    tab("Files", files.length),
  ]);
}

/** @type {(visit: Visit, viewport: Viewport) => void} */
function showVisit({ tab, content, drawing, scroll }, viewport) {
  for (const link of byId("tabs").children)
    link.setAttribute("aria-current", String(link.getAttribute("data-tab") === tab));
  byId("stage").hidden = !drawing;
  byId("sheet").hidden = Boolean(drawing);
  byId(drawing ? "legend" : "sheet").replaceChildren(content);
  if (drawing) viewport.show(drawing);
  else byId("sheet").scrollTop = scroll;
}

function start() {
  const model = readModel(JSON.parse(byId("data").textContent ?? ""));
  const viewport = new Viewport();
  /** @type {Map<string, Visit>} */
  const visits = new Map();
  /** @type {Visit | undefined} */
  let shown;

  const readAddress = () => {
    const { edge, ...place } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    return { place, edge: model.edges.find(({ id }) => id === edge) };
  };
  const show = () => {
    const { place, edge } = readAddress();
    const visit = visits.get(address(place)) ?? newVisit(viewAt(model, place));
    visits.set(address(place), visit);
    if (shown) shown.scroll = byId("sheet").scrollTop;
    if (visit !== shown) showVisit(visit, viewport);

    visit.drawing?.select(edge);
    byId("panel").replaceChildren(edge ? html("div", {}, edgePanel(edge, place)) : visit.panel);
    byId("panel").scrollTop = 0;

    // The link that had the keyboard's focus may be gone.
    if (!document.activeElement?.closest("main") || visit !== shown)
      byId(visit.drawing ? "canvas" : "sheet").focus({ preventScroll: true });
    shown = visit;
  };

  addEventListener("hashchange", show);
  addEventListener("keydown", ({ key }) => {
    const { place, edge } = readAddress();
    if (key === "Escape" && edge) location.hash = address(place);
  });
  showTabs(model);
  startSearch(model);
  show();
}

addEventListener("DOMContentLoaded", start);
