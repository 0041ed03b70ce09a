// Moves and zooms the diagram, by pointer, wheel, pinch and keyboard.
"use strict";

/** @typedef {{x: number, y: number, scale: number}} Camera */

const MARGIN = 28;
const SCALES = { least: 0.05, mostFitted: 1.2, most: 4 };

/** On a canvas as narrow as a phone's, a diagram opens large enough to read, on its main box. */
const NARROW = { width: 600, scale: 0.85 };

const ZOOM_STEP = 1.25;
const KEY_STEP = 80;

/** A pointer that moves less has clicked. */
const DRAG_PIXELS = 4;

class Viewport {
  /** @type {Drawing | null} */
  #drawing = null;
  /**
   * Only of drawings that the user has moved. The others are fitted to the window.
   * @type {WeakMap<Drawing, Camera>}
   */
  #cameras = new WeakMap();
  /** @type {Map<number, PointerEvent>} */
  #pointers = new Map();
  #dragged = 0;
  #canvas = byId("canvas");

  constructor() {
    const canvas = this.#canvas;
    canvas.addEventListener("pointerdown", (event) => {
      this.#dragged = 0;
      if (event.button === 0) this.#pointers.set(event.pointerId, event);
    });
    addEventListener("pointermove", (event) => this.#drag(event));
    addEventListener("pointerup", (event) => this.#pointers.delete(event.pointerId));
    addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    canvas.addEventListener("dragstart", (event) => event.preventDefault());
    canvas.addEventListener("click", (event) => {
      if (event.detail > 0 && this.#dragged > DRAG_PIXELS) event.preventDefault();
    });
    canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    byId("stage").addEventListener("keydown", (event) => this.#key(event));
    byId("stage").addEventListener("focusin", ({ target }) => {
      if (target instanceof SVGAElement && this.#pointers.size === 0) this.#reveal(target);
    });
    byId("zoom-in").addEventListener("click", () => this.#zoom(ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => this.#zoom(1 / ZOOM_STEP));
    byId("zoom-fit").addEventListener("click", () => this.#fit());
    addEventListener("resize", () => this.#paint());
  }

  /** @param {Drawing} drawing */
  show(drawing) {
    if (drawing !== this.#drawing) byId("drawing").replaceChildren(drawing.element);
    this.#drawing = drawing;
    this.#paint();
  }

  /** @returns {Camera} */
  get #camera() {
    const drawing = this.#drawing;
    return (drawing && this.#cameras.get(drawing)) ?? this.#fitted(this.#isNarrow ? NARROW.scale : SCALES.least);
  }

  get #isNarrow() {
    return this.#canvas.getBoundingClientRect().width < NARROW.width;
  }

  /**
   * @param {number} least The scale below which the drawing is not shown whole.
   * @returns {Camera}
   */
  #fitted(least) {
    const room = this.#canvas.getBoundingClientRect();
    const { width, height } = this.#drawing ?? SCREEN;
    const centre = this.#drawing?.centre ?? { x: 0, y: 0, width, height };
    const fitting = Math.min((room.width - 2 * MARGIN) / width, (room.height - 2 * MARGIN) / height);
    const scale = clamp(fitting, least, SCALES.mostFitted);
    /** @type {(space: number, length: number, middle: number) => number} */
    const offset = (space, length, middle) =>
      scale * length <= space
        ? (space - scale * length) / 2
        : clamp(space / 2 - scale * middle, space - scale * length - MARGIN, MARGIN);
    return {
      x: offset(room.width, width, centre.x + centre.width / 2),
      y: offset(room.height, height, centre.y + Math.min(centre.height, room.height - MARGIN) / 2),
      scale,
    };
  }

  #fit() {
    this.#set(this.#isNarrow ? this.#fitted(SCALES.least) : null);
  }

  #paint() {
    const { x, y, scale } = this.#camera;
    byId("drawing").setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
  }

  /** @param {Camera | null} camera */
  #set(camera) {
    if (!this.#drawing) return;
    if (camera) this.#cameras.set(this.#drawing, camera);
    else this.#cameras.delete(this.#drawing);
    this.#paint();
  }

  /** @type {(right: number, down: number) => void} */
  #pan = (right, down) => {
    const { x, y, scale } = this.#camera;
    if (right !== 0 || down !== 0) this.#set({ x: x + right, y: y + down, scale });
  };

  /**
   * @param {number} factor
   * @param {MouseEvent} [around] The point that stays still; or else the middle.
   */
  #zoom(factor, around) {
    const room = this.#canvas.getBoundingClientRect();
    const [left, top] = around ? [around.clientX - room.x, around.clientY - room.y] : [room.width / 2, room.height / 2];
    const { x, y, scale } = this.#camera;
    const change = clamp(scale * factor, SCALES.least, SCALES.most) / scale;
    this.#set({ x: left + (x - left) * change, y: top + (y - top) * change, scale: scale * change });
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const last = this.#pointers.get(event.pointerId);
    if (!last) return;
    const other = [...this.#pointers.values()].find((pointer) => pointer !== last);
    /** @type {(a: PointerEvent, b: PointerEvent) => number} */
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

    this.#pointers.set(event.pointerId, event);
    this.#dragged += apart(event, last);
    if (other) this.#zoom(apart(event, other) / (apart(last, other) || 1), other);
    else if (this.#dragged > DRAG_PIXELS) this.#pan(event.clientX - last.clientX, event.clientY - last.clientY);
  }

  /** @param {WheelEvent} event A touchpad's pinch comes as small turns with Ctrl. */
  #wheel(event) {
    event.preventDefault();
    const isInPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
    const steps = event.deltaY / (!isInPixels ? 3 : event.ctrlKey ? 20 : 100);
    this.#zoom(ZOOM_STEP ** -clamp(steps, -1, 1), event);
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.#pan(KEY_STEP, 0),
      ArrowRight: () => this.#pan(-KEY_STEP, 0),
      ArrowUp: () => this.#pan(0, KEY_STEP),
      ArrowDown: () => this.#pan(0, -KEY_STEP),
      "+": () => this.#zoom(ZOOM_STEP),
      "=": () => this.#zoom(ZOOM_STEP),
      "-": () => this.#zoom(1 / ZOOM_STEP),
      0: () => this.#fit(),
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  }

  /** @param {Element} element */
  #reveal(element) {
    const room = this.#canvas.getBoundingClientRect();
    const { left, right, top, bottom } = element.getBoundingClientRect();
    this.#pan(clamp(0, room.left - left, room.right - right), clamp(0, room.top - top, room.bottom - bottom));
  }
}
