// What the mouse, a pen or fingers do on the stage.

import { orbited, panned } from './camera.js';
import { handleAt, itemAt, snapped } from './handles.js';
import { addObstacle, pivotOf, shifted } from './scene.js';
import { currentView, stage, zoom } from './stage.js';
import { commit, state, update } from './store.js';
import { addPoint, addsPoints, addVertex, draggedShape, drawsByClicks, previewVertex } from './tools.js';
import { between, distance, subtract } from './vector.js';
import { inSpace } from './vehicle.js';

/** @import {Item, Scenario} from './types.js' */
/** @import {Pixel} from './camera.js' */

/** @typedef {{drag: (pixel: Pixel, event: PointerEvent) => void, drop?: () => void, click?: () => void}} Gesture */

const CLICK_SLACK = 3; // pixels

/** @type {(Gesture & {from: Pixel, moved: boolean}) | null} */
let gesture = null;
/** Where each pressed pointer is. Two make a pinch. @type {Map<number, Pixel>} */
const pressed = new Map();

/** @type {(event: MouseEvent) => Pixel} */
function pixelOf(event) {
  const { left, top } = stage.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

export function startPointer() {
  stage.onpointerdown = press;
  stage.onpointermove = move;
  stage.onpointerup = stage.onpointercancel = release;
  stage.oncontextmenu = (event) => event.preventDefault();
  stage.addEventListener('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    if (!state.dragging) zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.0015)), pixelOf(event)); // a touchpad's pinch sets ctrlKey
  }, { passive: false });
}

/** @type {(event: PointerEvent) => void} */
function press(event) {
  const from = pixelOf(event);
  stage.focus(); // first, since leaving a field may change the scenario
  stage.setPointerCapture(event.pointerId);
  pressed.set(event.pointerId, from);
  gesture = pressed.size === 1 ? { ...gestureAt(from, event), from, moved: false } : null;
}

/** @type {(event: PointerEvent) => void} */
function move(event) {
  const pixel = pixelOf(event);
  const before = pressed.get(event.pointerId);
  if (!before) {
    hover(pixel);
    return;
  }
  const other = [...pressed.values()].find((finger) => finger !== before);
  pressed.set(event.pointerId, pixel);
  if (other) {
    update({ camera: panned(state.camera, subtract(pixel, before).map((v) => v / 2)) });
    zoom(distance(pixel, other) / (distance(before, other) || 1), between(pixel, other, 0.5));
  } else if (gesture && (gesture.moved ||= distance(pixel, gesture.from) > CLICK_SLACK)) {
    gesture.drag(pixel, event);
  }
}

/** @type {(event: PointerEvent) => void} */
function release(event) {
  pressed.delete(event.pointerId);
  if (event.type === 'pointerup') (gesture?.moved ? gesture.drop : gesture?.click)?.();
  gesture = null;
  update({ dragging: false, draft: drawsByClicks() ? state.draft : null });
}

/** @type {(pixel: Pixel) => void} */
function hover(pixel) {
  const view = currentView();
  if (drawsByClicks()) previewVertex(view, pixel);
  if (state.tool !== 'select') stage.style.cursor = 'crosshair';
  else if (handleAt(view, pixel)) stage.style.cursor = 'pointer';
  else stage.style.cursor = movable(itemAt(view, pixel)) ? 'move' : 'grab';
}

/**
 * In space, walls fill the view, and dragging one must orbit until it is selected.
 * @type {(item: Item | null) => boolean}
 */
const movable = (item) => item !== null && (typeof item !== 'number' || !inSpace(state.scenario) || item === state.selection);

/** @type {(from: Pixel, event: PointerEvent) => Gesture} */
function gestureAt(from, event) {
  const view = currentView();
  if (event.button !== 0) return moveCamera(from, panned);
  if (drawsByClicks()) return { ...moveCamera(from, panned), click: () => addVertex(view, from) };
  if (addsPoints()) return { ...moveCamera(from, panned), click: () => addPoint(view, from) };
  if (state.tool !== 'select') {
    return { drag: (pixel) => update({ draft: draggedShape(view, from, pixel) }), drop: () => state.draft && addObstacle(state.draft) };
  }
  const handle = handleAt(view, from);
  if (handle) return edit(handle.item, handle.drag);
  const item = itemAt(view, from);
  if (item === null || !movable(item)) {
    return { ...moveCamera(from, inSpace(state.scenario) && !event.shiftKey ? orbited : panned), click: () => update({ selection: item }) };
  }
  const { scenario } = state;
  const z = pivotOf(scenario, item)[2];
  /** @type {(pixel: Pixel) => number[]} */
  const under = (pixel) => (view.level ? view.onScreen(pixel) : view.onFloor(pixel, z));
  return edit(item, (pixel) => shifted(scenario, item, snapped(view, subtract(under(pixel), under(from)))));
}

/** @type {(from: Pixel, moved: typeof panned) => Gesture} */
function moveCamera(from, moved) {
  const { camera } = state;
  return { drag: (pixel) => update({ camera: { ...moved(camera, subtract(pixel, from)), scale: state.camera.scale } }) };
}

/** @type {(item: Item, scenarioAt: (pixel: Pixel, coarse: boolean) => Scenario) => Gesture} */
function edit(item, scenarioAt) {
  const before = state.scenario;
  update({ selection: item });
  return {
    drag(pixel, event) {
      update({ dragging: true });
      commit(scenarioAt(pixel, event.shiftKey), before);
    },
  };
}
