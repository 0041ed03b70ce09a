// The search box: tables, files, families and columns by any part of their names.
"use strict";

/**
 * @typedef {object} Findable
 * @property {"source" | "family" | "column"} kind
 * @property {string} label
 * @property {string} note
 * @property {Record<string, string>} place
 * @property {string} name Its label, folded.
 * @property {string} context The schema and table that it is in, folded.
 * @property {string[]} wholes Each way to write its whole name, folded.
 */

const HITS_SHOWN = 50;

/**
 * Without case or accents.
 * @param {string} text
 */
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/**
 * As people write it: with or without its schema.
 * @param {Source} source
 */
const namesOf = ({ label, schema, name }) => [label, name, schema === null ? name : `${schema}.${name}`];

/** @type {(model: Model) => Findable[]} */
const findables = ({ sources, families }) => [
  ...sources.flatMap((source) => {
    const place = sourcePlace(source);
    const wholes = namesOf(source).map(folded);
    const context = wholes[isFile(source) ? 0 : 2];
    /** @type {(column: {name: string}) => Findable} */
    const column = ({ name: label }) => {
      const name = folded(label);
      const own = {
        label,
        name,
        place: { ...place, column: label },
        wholes: wholes.map((whole) => `${whole}.${name}`),
      };
      return { kind: "column", note: source.label, context, ...own };
    };
    const note = isFile(source) ? "file" : "table";
    /** @type {Findable} */
    const own = { kind: "source", label: source.label, note, place, name: wholes[0], context, wholes };
    return [own, ...source.columns.map(column)];
  }),
  ...families.map(({ id, name: label, sources, members }) => {
    const note = `family in ${sourcesText(sources)}`;
    const name = distinct([label, ...members.map(({ column }) => column)].map(folded)).join("\n");
    return /** @type {Findable} */ ({
      kind: "family",
      label,
      note,
      place: { family: id },
      name,
      context: "family",
      wholes: [folded(label)],
    });
  }),
];

/**
 * Each word has to be in the name, or in that of its table or schema. A family answers to all its columns' names. Whole
 * names come first, then tables, files and families, then names that start so.
 * @type {(all: Findable[], query: string) => Findable[]}
 */
function findMatches(all, query) {
  const whole = folded(query).replaceAll('"', "").trim();
  const words = whole.split(/[\s.]+/).filter(Boolean);
  const matches = all.filter(
    ({ name, context }) =>
      words.some((word) => name.includes(word)) && words.every((word) => name.includes(word) || context.includes(word)),
  );
  return ranked(matches, ({ kind, name, wholes }) => {
    if (wholes.includes(whole)) return kind === "source" ? 7 : 6;
    if (kind !== "column") return name.startsWith(whole) ? 5 : 4;
    return words.includes(name) ? 3 : name.startsWith(whole) ? 2 : 1;
  });
}

/** @type {(hit: Findable, number: number) => HTMLElement} */
const hitItem = ({ kind, label, note, place }, number) =>
  html(
    "a",
    { id: `hit-${number}`, role: "option", tabindex: -1, href: address(place) },
    html(kind === "column" ? "span" : "b", {}, label),
    quiet(note),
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
    if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    input.focus();
  });
}
