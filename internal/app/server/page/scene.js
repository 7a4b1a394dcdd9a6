// The scenario as things on the stage: what they look like, and how they move.

import { linesOf } from './draw-follow.js';
import { gridCorners } from './grid.js';
import { obstacleMeshes, obstaclePose } from './motion.js';
import { bulkOf, octoMapSpecks } from './sensed.js';
import { removeEnd } from './route.js';
import { centreOf, kindOf, moveShape } from './shapes.js';
import { cropped } from './solids.js';
import { commit, looksOf, state, update, withValue } from './store.js';
import { clamp, distance, extentOf, ORIGIN, place, tidy } from './vector.js';
import { bodyExtent, endMeshes, endOf, endsOf, headingOf, headingsOf, inSpace, posesAt } from './vehicle.js';

/** @import {Extent, Item, Look, Mesh, Obstacle, Point, Scenario} from './types.js' */

const AXES = ['x', 'y', 'z'];

/** @type {(extent: Extent, by: number) => Extent} */
const padded = ({ min, max }, by) => ({ min: min.map((v) => v - by), max: max.map((v) => v + by) });

/** @type {(map: Scenario['map']) => Point[]} */
const mapCorners = (map) => (map?.grid ? gridCorners(map.grid) : map ? Object.values(octoMapSpecks(map).extent) : []);

/**
 * The region of interest: the bounds if there are any, or else everything.
 * @type {(scenario: Scenario) => Extent}
 */
export function sceneExtent(scenario) {
  const { bounds, map, obstacles } = scenario;
  const { min, max } = bodyExtent(scenario, looksOf(scenario)[0]);
  const reach = distance(min, max) / 2 || 1;
  if (bounds && inSpace(scenario)) return padded(bounds, reach / 2);
  const ends = endsOf(scenario).flatMap((end) => endMeshes(scenario, end).flat(2));
  const rest = bounds ? [bounds.min, bounds.max] : [...obstacles.flatMap((o) => obstacleMeshes(o, 0).flat(2)), ...mapCorners(map)];
  const extent = padded(extentOf([...ends, ...rest, ...linesOf(scenario).flatMap(({ points }) => points)]), reach / 2);
  return inSpace(scenario) ? extent : { min: extent.min.with(2, 0), max: extent.max.with(2, 0) };
}

/** @type {WeakMap<Mesh, {box: string, part: Mesh}>} */
const crops = new WeakMap();

/**
 * Each obstacle's meshes as they are drawn now. In space, those that reach out of the bounds are cropped. A cloud or a mesh has none.
 * @type {() => Mesh[][]}
 */
export function visibleObstacles() {
  const { scenario, time } = state;
  const whole = scenario.obstacles.map((obstacle) => (bulkOf(obstacle) ? [] : obstacleMeshes(obstacle, time)));
  if (!inSpace(scenario) || !scenario.bounds) return whole;
  const extent = sceneExtent(scenario);
  const box = JSON.stringify(extent);
  return whole.map((meshes) => {
    const parts = meshes.map((mesh) => {
      const known = crops.get(mesh);
      const part = known?.box === box ? known.part : cropped(mesh, extent);
      crops.set(mesh, { box, part });
      return part;
    });
    return parts.some((part) => part.length > 0) ? parts.filter((part) => part.length > 0) : meshes;
  });
}

/** @type {(item: Item) => Mesh[]} */
export const itemMeshes = (item) =>
  typeof item === 'number' ? visibleObstacles()[item] : endMeshes(state.scenario, endOf(state.scenario, item));

/**
 * The vehicle whose end is selected, or else the first.
 * @type {() => Look}
 */
export const focusedLook = () => looksOf(state.scenario).find(({ member }) => String(state.selection).startsWith(`${member.join('.')}.`)) ?? looksOf(state.scenario)[0];

/** @type {(look: Look) => boolean} */
export const isFocused = (look) => look.member.join() === focusedLook().member.join();

/**
 * The point that an item turns about.
 * @type {(scenario: Scenario, item: Item) => Point}
 */
export function pivotOf(scenario, item) {
  if (typeof item !== 'number') return posesAt(endOf(scenario, item))[0].at;
  const obstacle = scenario.obstacles[item];
  return place(obstaclePose(obstacle, state.time), centreOf(obstacle));
}

/**
 * An end stays within the bounds. A moving obstacle takes its whole route along.
 * @type {(scenario: Scenario, item: Item, shift: Point) => Scenario}
 */
export function shifted(scenario, item, shift) {
  const end = typeof item === 'number' ? undefined : endOf(scenario, item);
  const axes = end?.look.position ?? AXES.slice(0, inSpace(scenario) ? 3 : 2);
  /** @type {(values: Record<string, number>, limits?: Extent) => object} */
  const moved = (values, limits) => {
    const position = axes.map((axis, i) => (values[axis] ?? (end ? pivotOf(scenario, item)[i] : 0)) + (shift[i] ?? 0));
    const held = position.map((v, i) => clamp(tidy(v), limits?.min[i] ?? -Infinity, limits?.max[i] ?? Infinity));
    return { ...values, ...Object.fromEntries(axes.map((axis, i) => [axis, held[i]]).filter(([axis], i) => !end || axis in values || shift[i])) };
  };
  if (end) return withValue(scenario, end.path, moved(end.given, scenario.bounds));
  const obstacle = scenario.obstacles[Number(item)];
  if (obstacle.motion) return withValue(scenario, ['obstacles', item, 'motion'], obstacle.motion.map((waypoint) => moved(waypoint)));
  return withValue(scenario, ['obstacles', item], moveShape(obstacle, shift));
}

/** @type {(scenario: Scenario, item: Item, angle: number) => Scenario} */
export function turned(scenario, item, angle) {
  if (typeof item === 'number') {
    const obstacle = scenario.obstacles[item];
    return withValue(scenario, ['obstacles', item], moveShape(obstacle, ORIGIN, angle, centreOf(obstacle)));
  }
  const { look, path, given } = endOf(scenario, item);
  const [first, ...others] = headingsOf(look);
  if (!first) return scenario;
  const yaw = headingOf(endOf(scenario, item)) ?? 0;
  const wrapped = Math.atan2(Math.sin(yaw + angle), Math.cos(yaw + angle));
  const towed = others.filter((name) => name in given).map((name) => [name, tidy(given[name] + wrapped - yaw)]);
  return withValue(scenario, path, { ...given, [first]: tidy(wrapped), ...Object.fromEntries(towed) });
}

/** @type {(obstacle: Obstacle) => void} */
export function addObstacle(obstacle) {
  const { obstacles } = state.scenario;
  const taken = new Set(obstacles.map(({ name }) => name));
  let count = 1;
  while (taken.has(`${kindOf(obstacle)} ${count}`)) count++;
  commit({ ...state.scenario, obstacles: [...obstacles, { name: `${kindOf(obstacle)} ${count}`, ...obstacle }] });
  update({ selection: obstacles.length, tool: 'select', draft: null });
}

export function deleteSelection() {
  const { scenario, selection, dragging } = state;
  if (selection === null || dragging) return;
  if (typeof selection === 'string') removeEnd(selection);
  else commit({ ...scenario, obstacles: scenario.obstacles.toSpliced(selection, 1) });
}

/** @type {(obstacle: Obstacle) => boolean} */
export const isRound = (obstacle) => ['circle', 'sphere', 'point'].includes(kindOf(obstacle));
