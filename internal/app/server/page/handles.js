// What lies under the pointer, and the handles that turn, lift and reshape things.

import { obstaclePose } from './motion.js';
import { middleAt, movedTo } from './route.js';
import { isRound, itemMeshes, pivotOf, shifted, turned, visibleObstacles } from './scene.js';
import { bulkOf } from './sensed.js';
import { kindOf, meshesOf } from './shapes.js';
import { state, withValue } from './store.js';
import { add, bearing, between, clamp, distance, dot, extentOf, heading, middle, ORIGIN, place, roundStep, subtract, tidy, turn, UP } from './vector.js';
import { bodyExtent, endMeshes, endOf, endsOf, headingOf, headingsOf, inSpace, isBare, posesAt } from './vehicle.js';

/** @import {Item, Mesh, Obstacle, Point, Scenario} from './types.js' */
/** @import {Pixel, View} from './camera.js' */

/**
 * @typedef {object} Handle
 * @property {Item} item
 * @property {'turn' | 'lift' | 'reshape' | 'waypoint'} role
 * @property {Point} at
 * @property {Point} [stem]  where a line to it begins
 * @property {(pixel: Pixel, coarse: boolean) => Scenario} drag  the scenario with the handle at the pixel
 */

const REACH = 9; // pixels
const STEM = 26;
const MOST_VERTEX_HANDLES = 100;
const DEGREE = Math.PI / 180;

/**
 * Rounds to about a pixel, so that dragged things get short coordinates.
 * @type {(view: View, point: Point) => Point}
 */
export function snapped(view, point) {
  const step = roundStep(0.5 / view.scale);
  return point.map((v) => tidy(Math.round(v / step) * step));
}

/** @type {(view: View) => Handle[]} */
export function handlesOf(view) {
  const { scenario, selection } = state;
  const ends = endsOf(scenario).map(({ item }) => item);
  const items = typeof selection === 'number' && !bulkOf(scenario.obstacles[selection]) ? [selection, ...ends] : ends;
  return items.flatMap((item) => {
    const faces = typeof item === 'number' ? !isRound(scenario.obstacles[item]) : headingsOf(endOf(scenario, item).look).length > 0;
    const free = typeof item !== 'number' && headingOf(endOf(scenario, item)) === undefined;
    const turns = !view.level && faces && ((!inSpace(scenario) && !free) || item === selection);
    return [
      ...(turns ? [turnHandle(view, item)] : []),
      ...(inSpace(scenario) && view.up[2] > 0.2 ? [liftHandle(view, item)] : []),
      ...(typeof item === 'number' && !inSpace(scenario) ? reshapeHandles(view, item) : []),
      ...(typeof item === 'number' && !view.level ? waypointHandles(view, item) : []),
    ];
  });
}

/** @type {(view: View, item: Item) => Handle} */
function turnHandle(view, item) {
  const { scenario } = state;
  const pivot = pivotOf(scenario, item);
  const isEnd = typeof item !== 'number';
  const facing = isEnd
    ? bearing(ORIGIN, posesAt(endOf(scenario, item))[0].axes[0])
    : (scenario.obstacles[item][kindOf(scenario.obstacles[item])].yaw ?? 0) + Math.PI / 2;
  const reach = isEnd
    ? (isBare(endOf(scenario, item)) ? 0 : bodyExtent(scenario, endOf(scenario, item).look).max[0])
    : extentOf(itemMeshes(item).flat(2).map((point) => turn(subtract(point, pivot), 2, -facing))).max[0];
  const stem = add(pivot, heading(facing), reach);
  return {
    item, role: 'turn', stem, at: add(stem, heading(facing), STEM / view.scale),
    drag(pixel, coarse) {
      const step = coarse ? 15 * DEGREE : DEGREE;
      return turned(scenario, item, Math.round(bearing(pivot, view.onFloor(pixel, pivot[2])) / step) * step - facing);
    },
  };
}

/** @type {(view: View, item: Item) => Handle} */
function liftHandle(view, item) {
  const { scenario } = state;
  const extent = extentOf(itemMeshes(item).flat(2));
  const stem = middle(extent).with(2, extent.max[2]);
  const at = add(stem, UP, STEM / view.scale);
  /** @type {Handle['drag']} */
  const drag = (pixel) => shifted(scenario, item, snapped(view, [0, 0, (view.project(at)[1] - pixel[1]) / view.scale / view.up[2]]));
  return { item, role: 'lift', stem, at, drag };
}

/** @type {(view: View, item: number) => Handle[]} */
function reshapeHandles(view, item) {
  const { scenario, time } = state;
  const obstacle = scenario.obstacles[item];
  const pose = obstaclePose(obstacle, time);
  return gripsOf(obstacle).map(({ at, fieldsWith }) => ({
    item, role: 'reshape', at: place(pose, at),
    drag(pixel) {
      const offset = subtract(view.onFloor(pixel, 0), pose.at);
      const local = snapped(view, pose.axes.slice(0, 2).map((axis) => dot(axis, offset)));
      return withValue(scenario, ['obstacles', item, kindOf(obstacle)], fieldsWith(local));
    },
  }));
}

/**
 * The waypoint at which the obstacle now is has none, as dragging it there moves its whole route.
 * @type {(view: View, item: number) => Handle[]}
 */
function waypointHandles(view, item) {
  const { scenario, time } = state;
  const obstacle = scenario.obstacles[item];
  const now = view.project(middleAt(obstacle, time));
  return (obstacle.motion ?? []).slice(0, MOST_VERTEX_HANDLES).flatMap((waypoint, i) => {
    const at = middleAt(obstacle, waypoint.t);
    /** @type {Handle['drag']} */
    const drag = (pixel) => withValue(scenario, ['obstacles', item, 'motion', i], movedTo(obstacle, waypoint, snapped(view, view.onFloor(pixel, at[2]))));
    return distance(view.project(at), now) > REACH ? [{ item, role: /** @type {const} */ ('waypoint'), at, drag }] : [];
  });
}

/**
 * The points of a planar shape that can be pulled, each with the shape's fields for a new place.
 * @type {(obstacle: Obstacle) => {at: Point, fieldsWith: (to: Point) => unknown}[]}
 */
function gripsOf(obstacle) {
  const { box, circle } = obstacle;
  /** @type {Point[] | undefined} */
  const vertices = obstacle.polygon ?? obstacle.polyline;
  if (vertices && vertices.length <= MOST_VERTEX_HANDLES) return vertices.map((at, i) => ({ at, fieldsWith: (to) => vertices.with(i, to) }));
  if (circle) {
    const centre = circle.center ?? ORIGIN;
    return [{ at: add(centre, [circle.radius, 0]), fieldsWith: (to) => ({ ...circle, radius: Number(distance(centre, to).toPrecision(3)) }) }];
  }
  if (!box) return [];
  const [[outline]] = meshesOf(obstacle);
  return outline.map((at, i) => ({ at, fieldsWith: (to) => boxBetween(outline[(i + 2) % 4], to, box.yaw ?? 0) }));
}

/** @type {(a: Point, b: Point, yaw: number) => object} */
function boxBetween(a, b, yaw) {
  /** @type {(point: Point) => Point} */
  const planar = (point) => point.slice(0, 2).map(tidy);
  const { min, max } = extentOf([a, b]);
  if (yaw === 0) return { min: planar(min), max: planar(max) };
  return { size: planar(turn(subtract(a, b), 2, -yaw).map(Math.abs)), center: planar(between(a, b, 0.5)), yaw };
}

/** @type {(view: View, pixel: Pixel) => Handle | undefined} */
export const handleAt = (view, pixel) => handlesOf(view).find(({ at }) => distance(view.project(at), pixel) <= REACH);

/**
 * The ends come first, then the selected obstacle, then the latest.
 * @type {(view: View, pixel: Pixel) => Item | null}
 */
export function itemAt(view, pixel) {
  /** @type {(meshes: Mesh[]) => boolean} */
  const hit = (meshes) => meshes.some((mesh) => mesh.some((face) => covers(face.map(view.project), pixel)));
  const end = endsOf(state.scenario).findLast((each) => isBare(each) && distance(view.project(posesAt(each)[0].at), pixel) <= REACH)
    ?? endsOf(state.scenario).findLast((each) => hit(endMeshes(state.scenario, each)));
  if (end) return end.item;
  const obstacles = visibleObstacles();
  if (typeof state.selection === 'number' && hit(obstacles[state.selection])) return state.selection;
  const hits = obstacles.flatMap((meshes, i) => (hit(meshes) ? [{ i, depth: dot(middle(extentOf(meshes.flat(2))), view.toEye) }] : []));
  return hits.sort((a, b) => Math.round(1e6 * (a.depth - b.depth))).at(-1)?.i ?? null;
}

/**
 * Whether the pixel is inside the outline, or nearly on it.
 * @type {(outline: Pixel[], pixel: Pixel) => boolean}
 */
function covers(outline, pixel) {
  let inside = false;
  for (const [i, a] of outline.entries()) {
    const b = outline[(i + 1) % outline.length];
    const edge = subtract(b, a);
    const share = clamp(dot(subtract(pixel, a), edge) / (dot(edge, edge) || 1), 0, 1);
    if (distance(between(a, b, share), pixel) < REACH / 2) return true;
    if (a[1] > pixel[1] !== b[1] > pixel[1] && pixel[0] < a[0] + ((pixel[1] - a[1]) / edge[1]) * edge[0]) inside = !inside;
  }
  return inside;
}
