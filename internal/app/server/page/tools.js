// The tools that draw obstacles, and that add points to routes.

import { all, byId } from './dom.js';
import { itemAt, snapped } from './handles.js';
import { addGoal, addVia, addWaypoint, middleAt } from './route.js';
import { addObstacle, focusedLook, sceneExtent } from './scene.js';
import { state, update, watch } from './store.js';
import { distance, extentOf, middle, tidy } from './vector.js';
import { endsOf, inSpace, posesAt } from './vehicle.js';

/** @import {Obstacle, Point} from './types.js' */
/** @import {Pixel, View} from './camera.js' */

const CLOSING_REACH = 8; // pixels

/** @type {Record<string, string>} */
const HINTS = {
  select: 'Drag things to move them, and their handles to turn them. Scroll to zoom.',
  orbit: 'Drag to orbit, and with Shift to pan. Click an obstacle before dragging it.',
  box: 'Drag from one corner to the other.',
  circle: 'Drag from the centre to the rim.',
  polygon: 'Click each corner. Click the last again or press Enter to finish; Esc cancels.',
  polyline: 'Click along the wall. Click the last point again or press Enter to finish; Esc cancels.',
  via: 'Click a place to pass on the way.',
  goal: 'Click a place that will do as well as the goal.',
  waypoint: 'Click an obstacle, and then each place that it goes on to. Esc finishes.',
};

/** The corners clicked so far. @type {Point[]} */
let vertices = [];

export const drawsByClicks = () => state.tool === 'polygon' || state.tool === 'polyline';

export const addsPoints = () => ['via', 'goal', 'waypoint'].includes(state.tool);

/**
 * In space, a point is added at the height of what it goes with.
 * @type {(view: View, pixel: Pixel) => void}
 */
export function addPoint(view, pixel) {
  const { scenario, selection, tool } = state;
  /** @type {(like: Point) => Point} */
  const level = (like) => (view.level ? snapped(view, view.onScreen(pixel)) : snapped(view, view.onFloor(pixel, like[2])).with(2, like[2]));
  if (tool !== 'waypoint') {
    const look = focusedLook();
    const [goal] = endsOf(scenario).filter((end) => end.look === look).slice(-1);
    (tool === 'via' ? addVia : addGoal)(look, level(posesAt(goal)[0].at));
  } else if (typeof selection === 'number') {
    addWaypoint(selection, level(middleAt(scenario.obstacles[selection], Infinity)));
  } else {
    update({ selection: itemAt(view, pixel) });
  }
}

/** @type {(tool: string) => void} */
export function chooseTool(tool) {
  vertices = [];
  update({ tool, draft: null });
  if (drawsByClicks() && inSpace(state.scenario)) update({ tool: 'select' });
}

export function startTools() {
  const buttons = all('[data-tool]');
  for (const button of buttons) button.onclick = () => chooseTool(button.dataset.tool ?? 'select');
  watch(['opened'], () => chooseTool('select'));
  watch(['tool', 'opened'], () => {
    for (const button of buttons) button.ariaPressed = String(button.dataset.tool === state.tool);
    byId('hint').textContent = HINTS[state.tool === 'select' && inSpace(state.scenario) ? 'orbit' : state.tool];
  });
}

/**
 * The box or ball that a drag describes, or null while it is too thin to see. In space, a
 * box reaches from the floor to the ceiling, and a ball floats halfway.
 * @type {(view: View, from: Pixel, to: Pixel) => Obstacle | null}
 */
export function draggedShape(view, from, to) {
  const room = sceneExtent(state.scenario);
  const dim = inSpace(state.scenario) ? 3 : 2;
  const z = (state.tool === 'box' ? room.min : middle(room))[2];
  const [a, b] = [from, to].map((pixel) => snapped(view, view.level ? view.onScreen(pixel) : view.onFloor(pixel, z)));
  const least = 3 / view.scale;
  if (state.tool === 'circle') {
    const [radius] = snapped(view, [distance(a, b)]);
    return radius < least ? null : { [dim === 3 ? 'sphere' : 'circle']: { radius, center: a.slice(0, dim) } };
  }
  const { min, max } = extentOf([a, b]);
  if (dim === 3) {
    const depth = view.level ? Number(Math.abs(view.toEye[1]) > Math.abs(view.toEye[0])) : 2; // the axis that the drag cannot set
    [min[depth], max[depth]] = [room.min[depth], room.max[depth]].map((v) => tidy(snapped(view, [v])[0]));
  }
  const box = { min: min.slice(0, dim), max: max.slice(0, dim) };
  return box.min.some((low, axis) => max[axis] - low < least) ? null : { box };
}

/** @type {(view: View, pixel: Pixel) => Point} */
const vertexAt = (view, pixel) => snapped(view, view.onFloor(pixel, 0).slice(0, 2));

/** @type {(view: View, pixel: Pixel) => void} */
export function previewVertex(view, pixel) {
  if (vertices.length > 0) update({ draft: { [state.tool]: [...vertices, vertexAt(view, pixel)] } });
}

/** @type {(view: View, pixel: Pixel) => void} */
export function addVertex(view, pixel) {
  /** @type {(vertex?: Point) => boolean} */
  const near = (vertex) => vertex !== undefined && distance(view.project(vertex), pixel) < CLOSING_REACH;
  if (near(vertices.at(-1)) || (state.tool === 'polygon' && near(vertices[0]))) {
    finishOutline();
    return;
  }
  vertices = [...vertices, vertexAt(view, pixel)];
  update({ draft: { [state.tool]: vertices } });
}

export function finishOutline() {
  if (vertices.length < (state.tool === 'polygon' ? 3 : 2)) return;
  addObstacle({ [state.tool]: vertices });
  vertices = [];
}
