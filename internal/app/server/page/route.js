// Adds and removes via points, further goals, and an obstacle's waypoints.

import { obstaclePose } from './motion.js';
import { centreOf } from './shapes.js';
import { commit, state, update, valueAt, withValue } from './store.js';
import { add, distance, place, subtract, tidy } from './vector.js';
import { endOf, endsOf, posesAt } from './vehicle.js';

/** @import {End, Look, Obstacle, Point, Scenario, Waypoint} from './types.js' */

// An obstacle that is given its first waypoint walks there at this speed, m/s.
const WALKING_SPEED = 1;

/** @type {(look: Look, point: Point) => Record<string, number>} */
const positionAt = (look, point) => Object.fromEntries(look.position.map((axis, i) => [axis, tidy(point[i])]));

/**
 * Replaces some keys of the object that has a vehicle's route.
 * @type {(look: Look, keys: object) => Scenario}
 */
const withRoute = (look, keys) =>
  Object.entries(keys).reduce((scenario, [key, value]) => withValue(scenario, [...look.member, key], value), state.scenario);

/** @type {(look: Look, role: End['role']) => End[]} */
const endsWith = (look, role) => endsOf(state.scenario).filter((end) => end.look === look && end.role === role);

/**
 * Puts a via point where it lengthens the route least.
 * @type {(look: Look, point: Point) => void}
 */
export function addVia(look, point) {
  const via = endsWith(look, 'via');
  const places = [endsWith(look, 'start')[0], ...via, endsWith(look, 'goal')[0]].map((end) => posesAt(end)[0].at);
  const detours = places.slice(1).map((to, i) => distance(places[i], point) + distance(point, to) - distance(places[i], to));
  const index = detours.indexOf(Math.min(...detours));
  commit(withRoute(look, { via: via.map(({ given }) => given).toSpliced(index, 0, positionAt(look, point)) }));
  update({ selection: [...look.member, 'via', index].join('.'), tool: 'select' });
}

/**
 * Adds a goal like the last.
 * @type {(look: Look, point: Point) => void}
 */
export function addGoal(look, point) {
  const goals = endsWith(look, 'goal').map(({ given }) => given);
  commit(withRoute(look, { goal: undefined, goals: [...goals, { ...goals.at(-1), ...positionAt(look, point) }] }));
  update({ selection: [...look.member, 'goals', goals.length].join('.'), tool: 'select' });
}

/**
 * Whether an end is a via point, or one goal of several.
 * @type {(end: End) => boolean}
 */
export const isRemovable = ({ role, look }) => role === 'via' || (role === 'goal' && endsWith(look, 'goal').length > 1);

/** @type {(item: string) => void} */
export function removeEnd(item) {
  const end = endOf(state.scenario, item);
  if (!isRemovable(end)) return;
  const rest = endsWith(end.look, end.role).filter((other) => other.item !== item).map(({ given }) => given);
  if (end.role === 'via') commit(withRoute(end.look, { via: rest.length > 0 ? rest : undefined }));
  else commit(withRoute(end.look, rest.length > 1 ? { goals: rest } : { goals: undefined, goal: rest[0] }));
}

/**
 * Where the middle of an obstacle is at a time.
 * @type {(obstacle: Obstacle, t: number) => Point}
 */
export const middleAt = (obstacle, t) => place(obstaclePose(obstacle, t), centreOf(obstacle));

/**
 * The waypoint that puts an obstacle's middle at a point.
 * @type {(obstacle: Obstacle, waypoint: Waypoint, point: Point) => Waypoint}
 */
export function movedTo(obstacle, waypoint, point) {
  const [x, y] = add([waypoint.x ?? 0, waypoint.y ?? 0], subtract(point, middleAt(obstacle, waypoint.t))).map((v) => Number(v.toFixed(3)));
  return { ...waypoint, x, y };
}

/**
 * Sends an obstacle on to a point, as fast as it last moved.
 * @type {(index: number, point: Point) => void}
 */
export function addWaypoint(index, point) {
  const obstacle = state.scenario.obstacles[index];
  const motion = obstacle.motion?.length ? obstacle.motion : [{ t: 0, x: 0, y: 0 }];
  const [last, before = last] = motion.toReversed();
  const from = middleAt(obstacle, last.t);
  const speed = distance(middleAt(obstacle, before.t), from) / (last.t - before.t) || WALKING_SPEED;
  const t = tidy(last.t + Math.max(Math.round((10 * distance(from, point)) / speed) / 10, 0.1));
  commit(withValue(state.scenario, ['obstacles', index, 'motion'], [...motion, { ...movedTo(obstacle, last, point), t }]));
}

/**
 * Takes an obstacle's last waypoint away. With one left, it stands there.
 * @type {(index: number) => void}
 */
export function removeWaypoint(index) {
  const path = ['obstacles', index, 'motion'];
  const rest = valueAt(state.scenario, path).slice(0, -1);
  const unmoved = rest.length === 1 && Object.entries(rest[0]).every(([key, value]) => key === 't' || value === 0);
  commit(withValue(state.scenario, path, unmoved || rest.length === 0 ? undefined : rest));
}
