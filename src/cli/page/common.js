// Small tools for elements, lists and words.
//
// The scripts of this folder are joined into one, in the order of their names.
// They only declare; main.js starts the page once all are read.
"use strict";

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | false | undefined>} Attributes */

/**
 * A string among the children becomes text, so no name is ever read as markup.
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes))
    if (value !== false && value !== undefined) element.setAttribute(name, String(value));
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/** @type {(tag: string, attributes?: Attributes, ...children: (Child | Child[])[]) => HTMLElement} */
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: (Child | Child[])[]) => SVGElement} */
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * The address of a view, which main.js reads back.
 * @param {Record<string, string>} place
 */
const address = (place) => "#" + new URLSearchParams(place);

/** @type {<T>(items: Iterable<T>) => T[]} */
const distinct = (items) => [...new Set(items)];

/** @type {<T>(items: T[], value: (item: T) => number) => number} */
const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);

/** @type {<T>(items: T[], value: (item: T) => number) => number} */
const greatest = (items, value) => items.reduce((most, item) => Math.max(most, value(item)), 0);

/**
 * A copy with the highest first. Ties keep their order.
 * @type {<T>(items: Iterable<T>, value: (item: T) => number) => T[]}
 */
const ranked = (items, value) =>
  Array.from(items, (item) => ({ item, value: value(item) }))
    .sort((a, b) => b.value - a.value)
    .map(({ item }) => item);

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/**
 * @template T, K
 * @param {Iterable<T>} items
 * @param {(item: T) => K} keyOf
 */
function groupBy(items, keyOf) {
  /** @type {Map<K, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/**
 * The distinct items with their counts, the commonest first.
 * @type {<T>(items: Iterable<T>) => [T, number][]}
 */
const tally = (items) =>
  ranked(
    groupBy(items, (item) => item),
    ([, same]) => same.length,
  ).map(([item, same]) => [item, same.length]);

/** @param {number | null} number */
const figure = (number) => number?.toLocaleString("en") ?? "";

/** @type {(count: number, noun: string, plural?: string) => string} */
const counted = (count, noun, plural = noun + "s") => `${figure(count)} ${count === 1 ? noun : plural}`;
