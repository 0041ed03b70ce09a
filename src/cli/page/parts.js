// The pieces that lists and panels are made of.
"use strict";

/** A list grows by so many items at a time, so that thousands cost nothing. */
const PAGE_LENGTH = 100;

/**
 * @template T
 * @param {HTMLElement} container
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} render
 * @param {HTMLElement} [outer] What the container is in.
 */
function paged(container, items, render, outer = container) {
  const more = html("button", { class: "more" });
  const grow = () => {
    const shown = container.childElementCount;
    container.append(...items.slice(shown, shown + PAGE_LENGTH).map(render));
    more.textContent = `Show more (${figure(items.length - container.childElementCount)} left)`;
    more.hidden = container.childElementCount === items.length;
  };
  more.addEventListener("click", grow);
  grow();
  return html("div", {}, outer, more);
}

/**
 * @template T
 * @param {T[]} items
 * @param {Record<string, (item: T) => Child | number>} columns By their headings. Numbers are set right.
 */
function grid(items, columns) {
  const headings = Object.keys(columns);
  const cells = Object.values(columns);
  const classes = cells.map((cell) => items.some((item) => typeof cell(item) === "number") && "number");
  const row = (/** @type {T} */ item) => {
    const values = cells.map((cell) => cell(item)).map((value) => (typeof value === "number" ? figure(value) : value));
    return html(
      "tr",
      {},
      values.map((value, i) => html("td", { class: classes[i], "data-heading": headings[i] }, value)),
    );
  };
  const head = html(
    "tr",
    {},
    headings.map((heading, i) => html("th", { class: classes[i] }, heading)),
  );
  const body = html("tbody");
  return paged(body, items, row, html("table", {}, html("thead", {}, head), body));
}

/**
 * A titled list, or nothing if it is empty.
 * @type {<T>(title: string, items: T[], render: (item: T) => Child | Child[]) => Child}
 */
const listing = (title, items, render) =>
  items.length > 0 &&
  html(
    "section",
    {},
    html("h3", {}, title, html("span", { class: "count" }, figure(items.length))),
    paged(html("ul"), items, (item) => html("li", {}, render(item))),
  );

/**
 * A long name may break after a dot, a slash or an underscore.
 * @param {string} text
 */
const breakable = (text) => text.split(/(?<=[./_])/).flatMap((part) => [part, html("wbr")]);

/** @type {(place: Record<string, string>, text: string) => HTMLElement} */
const link = (place, text) => html("a", { href: address(place) }, breakable(text));

/**
 * @param {Child | Child[]} label
 * @param {() => void} act
 * @param {Attributes} attributes
 */
function button(label, act, attributes = {}) {
  const element = html("button", attributes, label);
  element.addEventListener("click", act);
  return element;
}

/**
 * A button that shows the key which does the same.
 * @type {(label: string, key: string, act: () => void) => HTMLElement}
 */
const keyButton = (label, key, act) =>
  button([html("span", {}, label), html("kbd", {}, key)], act, { "aria-keyshortcuts": key.replace("⇧", "Shift+") });

/** @param {Model} model */
const leftOut = ({ minScore }) =>
  minScore >= 1
    ? "This map was written without suggestions."
    : `Suggestions that score below ${minScore} are left out.`;

/** @param {Source} source */
const sourceLink = (source) => link(sourcePlace(source), source.label);

/** @type {(...children: Child[]) => HTMLElement} */
const quiet = (...children) => html("span", { class: "quiet" }, children);

/** @param {Edge} edge */
const badge = (edge, text = scoreText(edge) || edge.status) =>
  html("span", { class: `badge ${edgeClasses(edge)}`, ...markAttributes(edge) }, text);

/**
 * Such as "3 files and 1 table".
 * @param {Source[]} sources
 */
const sourcesText = (sources) =>
  tally(sources.map(({ schema }) => (schema === null ? "file" : "table")))
    .map(([noun, count]) => counted(count, noun))
    .join(" and ");

/**
 * Quoted for any POSIX shell. A terminal would obey a pasted control character,
 * even within quotes, so printf makes those.
 * @param {string} word
 */
function shellWord(word) {
  if (/^[\w./-]+$/.test(word)) return word;
  const printed = (/** @type {string} */ control) => `'"$(printf '\\${control.charCodeAt(0).toString(8)}')"'`;
  return `'${word.replaceAll("'", "'\\''").replace(/(?![\n\u0080-\u009f])\p{Cc}/gu, printed)}'`;
}

/** @type {(verb: string, ...operands: string[]) => string} */
const command = (verb, ...operands) =>
  [
    "lshensemble",
    verb,
    ...(operands.some((word) => word.startsWith("-")) ? ["--"] : []),
    ...operands.map(shellWord),
  ].join(" ");

/**
 * Text to copy, or nothing if there is none.
 * @type {(title: string, text: string | null) => Child}
 */
function snippet(title, text) {
  if (!text) return null;
  const code = html("pre", {}, text);
  const copy = html("button", { "aria-label": `Copy: ${title}` }, "Copy");
  copy.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch {
      // A page that is served without TLS has no clipboard.
      getSelection()?.selectAllChildren(code);
      copy.textContent = "Selected";
    }
  });
  copy.addEventListener("blur", () => (copy.textContent = "Copy"));
  return html("section", { class: "snippet" }, html("h3", {}, title, copy), code);
}

/** @type {(classes: string, text: string) => HTMLElement} */
function legendEntry(classes, text) {
  const sample =
    classes === "orphaned"
      ? svg("circle", { class: "orphans", cx: 18, cy: 6, r: 4.5 })
      : svg("path", { class: "stroke", d: "M1 6H24", "stroke-width": classes === "bundle" && 3 });
  return html(
    "span",
    {},
    svg("svg", { class: `line ${classes}`, width: 25, height: 12, "aria-hidden": "true" }, sample),
    text,
  );
}

const edgeLegend = () => [
  legendEntry("declared", "declared"),
  legendEntry("confirmed", "confirmed"),
  legendEntry("suggested", "suggested"),
  legendEntry("suggested doubtful", `score below ${LIKELY_SCORE}`),
  legendEntry("orphaned", "has orphans"),
  html("span", {}, html("u", {}, "primary key")),
];
