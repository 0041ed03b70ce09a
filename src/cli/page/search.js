// The search box: tables, files and columns by any part of their names.
"use strict";

/**
 * `name` is its own and `context` its source's, both folded.
 * @typedef {{source: Source, column: string | null, name: string, context: string}} Findable
 */

const HITS_SHOWN = 50;

/**
 * Without case or accents.
 * @param {string} text
 */
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/** @type {(model: Model) => Findable[]} */
const findables = ({ sources }) =>
  sources.flatMap((source) => {
    const context = folded(source.label);
    const columns = source.columns.map(({ name }) => ({ source, column: name, name: folded(name), context }));
    return [{ source, column: null, name: context, context }, ...columns];
  });

/**
 * Each word has to be in the name or, for a column, in its table's. Whole names
 * come first, then tables and files, then names that start so.
 * @type {(all: Findable[], query: string) => Findable[]}
 */
function findMatches(all, query) {
  const whole = folded(query).trim();
  const words = whole.split(/[\s.]+/).filter(Boolean);
  const matches = all.filter(
    ({ name, context }) =>
      words.some((word) => name.includes(word)) && words.every((word) => name.includes(word) || context.includes(word)),
  );
  return ranked(matches, ({ source, column, name, context }) => {
    if (column === null) return name === whole || folded(source.name) === whole ? 7 : name.startsWith(whole) ? 5 : 4;
    return `${context}.${name}` === whole ? 6 : words.includes(name) ? 3 : name.startsWith(whole) ? 2 : 1;
  });
}

/** @type {(hit: Findable, number: number) => HTMLElement} */
const hitItem = ({ source, column }, number) =>
  html(
    "a",
    {
      id: `hit-${number}`,
      role: "option",
      tabindex: -1,
      href: address(column === null ? sourcePlace(source) : { ...sourcePlace(source), column }),
    },
    html(column === null ? "b" : "span", {}, column ?? source.label),
    quiet(column !== null ? source.label : source.schema === null ? "file" : "table"),
  );

/** @param {Model} model */
function startSearch(model) {
  const input = /** @type {HTMLInputElement} */ (byId("search"));
  const list = byId("hits");
  /** @type {Findable[] | undefined} */
  let all;
  /** @type {HTMLElement[]} */
  let items = [];
  let current = 0;

  const setOpen = (/** @type {boolean} */ isOpen) => {
    list.hidden = !isOpen;
    input.setAttribute("aria-expanded", String(isOpen));
  };
  const choose = (/** @type {number} */ number) => {
    current = clamp(number, 0, items.length - 1);
    items.forEach((item, i) => item.setAttribute("aria-selected", String(i === current)));
    input.setAttribute("aria-activedescendant", items[current]?.id ?? "");
    items[current]?.scrollIntoView({ block: "nearest" });
  };
  const search = () => {
    const hits = findMatches((all ??= findables(model)), input.value);
    const left = hits.length - HITS_SHOWN;
    const note =
      hits.length === 0 ? "Nothing has such a name." : left > 0 && `${figure(left)} more. Add a word to narrow them.`;
    items = hits.slice(0, HITS_SHOWN).map(hitItem);
    list.replaceChildren(...items, ...(note ? [html("p", { class: "quiet" }, note)] : []));
    setOpen(input.value.trim() !== "");
    choose(0);
  };

  input.addEventListener("input", search);
  input.addEventListener("focus", () => (input.select(), search()));
  input.addEventListener("blur", () => setOpen(false));
  input.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    if (event.key === "Enter") items[current]?.click();
    else if (event.key === "Escape") input.blur();
    else if (event.key === "ArrowDown") choose(current + 1);
    else if (event.key === "ArrowUp") choose(current - 1);
    else return;
    event.preventDefault();
    event.stopPropagation();
  });

  // The box keeps the focus, or the list would close before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", () => input.blur());
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === input) return;
    event.preventDefault();
    input.focus();
  });
}
