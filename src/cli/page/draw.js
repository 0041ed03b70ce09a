// Draws a diagram of boxes, rows and lines as SVG. All that can be clicked is a link.
"use strict";

/**
 * @typedef {object} Row
 * @property {string} label
 * @property {string} [note] At its right end.
 * @property {string} [classes]
 * @property {string} [href]
 * @property {Edge} [edge] The one that starts here.
 *
 * @typedef {Row & {rows: Row[]}} Box
 *
 * @typedef {object} Line
 * @property {Box} from
 * @property {Box} to
 * @property {Row} [fromRow] Or else the middle of the box.
 * @property {Row} [toRow]
 * @property {string} label
 * @property {string} classes
 * @property {string} [href]
 * @property {Edge} [edge]
 * @property {boolean} [isArrow]
 * @property {number} [weight] Its width.
 * @property {boolean} [isHidden] It only tells which boxes to light up together.
 *
 * @typedef {{boxes: Box[], lines: Line[]}} Diagram
 * @typedef {Size & {element: SVGElement, centre: Frame, select: (edge?: Edge) => void}} Drawing
 */

const HEADING_HEIGHT = 26;
const ROW_HEIGHT = 19;
const ROWS_MARGIN = 2;
const PADDING = 9;
const MIN_BOX_WIDTH = 90;
const MAX_BOX_WIDTH = 290;
const LOOP_WIDTH = 30;
const ARROW_LENGTH = 8;

/** As page.css has them. */
const FONTS = { heading: "600 14px", row: "13px", note: "11.5px" };

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @type {(text: string, font: string) => number} */
function textWidth(text, font) {
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
}

/**
 * Cuts out the middle, as long names tend to differ at their ends.
 * @type {(text: string, font: string, width: number) => string}
 */
function shortened(text, font, width) {
  const letters = [...text];
  for (let kept = Math.min(letters.length >> 1, MAX_BOX_WIDTH >> 3); kept > 0 && textWidth(text, font) > width; kept--)
    text = `${letters.slice(0, kept).join("")}…${letters.slice(-kept).join("")}`;
  return text;
}

/** @param {Row} row */
const noteWidth = ({ note }) => (note ? textWidth(note, FONTS.note) + PADDING : 0);

/** @type {(box: Box) => Size} */
function boxSize(box) {
  const heading = textWidth(box.label, FONTS.heading) + noteWidth(box);
  const rows = greatest(box.rows, (row) => textWidth(row.label, FONTS.row) + noteWidth(row));
  return {
    width: clamp(Math.max(heading, rows) + 2 * PADDING, MIN_BOX_WIDTH, MAX_BOX_WIDTH),
    height: HEADING_HEIGHT + (box.rows.length > 0 ? box.rows.length * ROW_HEIGHT + 2 * ROWS_MARGIN : 0),
  };
}

/**
 * How far the middle of a row is below the box's top.
 * @type {(box: Box, row: Row) => number}
 */
const rowLevel = (box, row) => HEADING_HEIGHT + ROWS_MARGIN + (box.rows.indexOf(row) + 0.5) * ROW_HEIGHT;

/** @type {(box: Box, row?: Row) => number} */
const endLevel = (box, row) => (row ? rowLevel(box, row) : boxSize(box).height / 2);

/** @type {(row: Row, font: string, y: number, width: number) => Child[]} */
function drawText(row, font, y, width) {
  const room = width - 2 * PADDING;
  const noteRoom = Math.max(room / 2, room - textWidth(row.label, font)) - PADDING;
  const note = row.note && shortened(row.note, FONTS.note, noteRoom);
  return [
    svg("title", {}, [row.label, row.note].join(" ").trim()),
    svg("text", { x: PADDING, y, class: "label" }, shortened(row.label, font, room - noteWidth({ ...row, note }))),
    note && svg("text", { x: width - PADDING, y, class: "note" }, note),
  ];
}

/** @type {(box: Box, row: Row, width: number) => SVGElement} */
function drawRow(box, row, width) {
  const y = rowLevel(box, row);
  return svg(
    "a",
    {
      class: `row ${row.classes ?? ""}`,
      href: row.href ?? box.href,
      tabindex: !row.href && -1,
      ...markAttributes(row.edge),
    },
    svg("rect", { x: 1, y: y - ROW_HEIGHT / 2, width: width - 2, height: ROW_HEIGHT }),
    drawText(row, FONTS.row, y, width),
  );
}

/** @type {(box: Box, frame: Frame, rows: SVGElement[]) => SVGElement} */
const drawBox = (box, { x, y, width, height }, rows) =>
  svg(
    "g",
    { class: `box ${box.classes ?? ""}`, transform: `translate(${x} ${y})` },
    svg("rect", { class: "body", width, height, rx: 5 }),
    svg(
      "a",
      { class: "heading", href: box.href },
      svg("rect", { width, height: HEADING_HEIGHT, rx: 5 }),
      drawText(box, FONTS.heading, HEADING_HEIGHT / 2, width),
    ),
    rows,
    svg("rect", { class: "outline", width, height, rx: 5 }),
  );

/**
 * @param {Line} line
 * @param {Route} route Of two points with the same x, if it returns to its box.
 */
function drawLine(line, route) {
  const [[startX, startY], [endX, endY]] = [route[0], route[route.length - 1]];
  const back = endX > startX ? -ARROW_LENGTH : ARROW_LENGTH;
  let d = `M${startX} ${startY}`;
  for (let i = 1; i < route.length; i++) {
    const [[lastX, lastY], [, y]] = [route[i - 1], route[i]];
    const x = route[i][0] + (line.isArrow && i === route.length - 1 ? back : 0);
    const bend = startX === endX ? startX + LOOP_WIDTH : (lastX + x) / 2;
    d += i % 2 ? `C${bend} ${lastY} ${bend} ${y} ${x} ${y}` : `H${x}`;
  }
  const weight = line.weight && `${line.weight}px`;
  return svg(
    "a",
    // The row where it starts is the same link, and takes the keyboard's focus.
    {
      class: `line ${line.classes}`,
      href: line.href,
      tabindex: -1,
      "stroke-width": weight,
      ...markAttributes(line.edge),
    },
    svg("title", {}, line.label),
    svg("path", { class: "reach", d }),
    svg("path", { class: "stroke", d }),
    line.isArrow && svg("path", { class: "arrow", d: `M${endX} ${endY}l${back} -4v8z` }),
    line.classes.includes("orphaned") && svg("circle", { class: "orphans", cx: startX, cy: startY, r: 4.5 }),
  );
}

/**
 * @param {Diagram} diagram
 * @returns {Layout} With a route for each line that is not hidden.
 */
function layOutDiagram({ boxes, lines }) {
  const all = lines
    .filter(({ isHidden }) => !isHidden)
    .map(({ from, to, fromRow, toRow, isArrow = false }) => ({
      from: boxes.indexOf(from),
      to: boxes.indexOf(to),
      fromY: endLevel(from, fromRow),
      toY: endLevel(to, toRow),
      isArrow,
    }));
  const links = all.filter(({ from, to }) => from !== to);
  const layout = layOut({ boxes: boxes.map(boxSize), links });
  /** @type {(link: Link) => Route} */
  const loop = ({ from, fromY, toY }) => {
    const { x, y, width } = layout.frames[from];
    return [
      [x + width, y + fromY],
      [x + width, y + toY],
    ];
  };
  return { ...layout, routes: all.map((link) => layout.routes[links.indexOf(link)] ?? loop(link)) };
}

/**
 * Sorts each box's rows by where their lines go, so that those do not cross at the box.
 * @param {Diagram} diagram
 * @param {Layout} layout Its routes are corrected.
 */
function untangleRows({ boxes, lines }, { frames, routes }) {
  const ends = lines
    .filter(({ isHidden }) => !isHidden)
    .flatMap(({ from, to, fromRow, toRow }, i) => [
      { box: from, row: fromRow, point: routes[i][0], next: routes[i][1] },
      { box: to, row: toRow, point: routes[i][routes[i].length - 1], next: routes[i][routes[i].length - 2] },
    ]);
  for (const [i, box] of boxes.entries()) {
    const own = ends.filter((end) => end.box === box);
    const byRow = groupBy(own, ({ row }) => row);
    const movable = box.rows.filter((row) => byRow.has(row) && !row.classes?.includes("primary"));
    const sorted = ranked(movable, (row) => {
      const together = byRow.get(row) ?? [];
      return -sum(together, ({ next }) => next[1]) / together.length;
    });
    box.rows = box.rows.map((row) => sorted[movable.indexOf(row)] ?? row);
    for (const { row, point } of own) point[1] = frames[i].y + endLevel(box, row);
  }
}

/** @type {(diagram: Diagram) => Drawing} */
function draw(diagram) {
  const { boxes, lines } = diagram;
  const layout = layOutDiagram(diagram);
  const { width, height, frames, routes } = layout;
  untangleRows(diagram, layout);

  /** @type {Map<Row | Line | undefined, SVGElement>} */
  const drawn = new Map();
  /** @type {(item: Row | Line, element: SVGElement) => SVGElement} */
  const keep = (item, element) => (drawn.set(item, element), element);

  const element = svg(
    "g",
    {},
    boxes.map((box, i) =>
      keep(
        box,
        drawBox(
          box,
          frames[i],
          box.rows.map((row) => keep(row, drawRow(box, row, frames[i].width))),
        ),
      ),
    ),
    lines.filter(({ isHidden }) => !isHidden).map((line, i) => keep(line, drawLine(line, routes[i]))),
  );

  /** @type {(name: string, items: (Row | Line | undefined)[]) => void} */
  const mark = (name, items) => {
    const chosen = new Set(items);
    for (const [item, shape] of drawn) shape.classList.toggle(name, chosen.has(item));
    element.classList.toggle(`has-${name}`, items.length > 0);
  };
  /** @type {(line: Line) => (Row | Line | undefined)[]} */
  const withEnds = (line) => [line, line.from, line.to, line.fromRow, line.toRow];

  for (const item of [...boxes, ...lines]) {
    const near = [item, ...lines.filter((line) => withEnds(line).includes(item)).flatMap(withEnds)];
    drawn.get(item)?.addEventListener("pointerenter", () => mark("near", near));
    drawn.get(item)?.addEventListener("pointerleave", () => mark("near", []));
  }
  const select = (/** @type {Edge | undefined} */ edge) => {
    const own = (/** @type {Row | Line} */ item) => edge !== undefined && item.edge === edge;
    mark("near", []);
    mark("selected", [...lines.filter(own).flatMap(withEnds), ...boxes.flatMap(({ rows }) => rows.filter(own))]);
  };
  const [centre] = ranked(boxes, (box) =>
    box.classes === "centre" ? Number.MAX_VALUE : lines.filter(({ from, to }) => from === box || to === box).length,
  );
  return { width, height, element, centre: frames[boxes.indexOf(centre)], select };
}
