// Where a vehicle's bodies are. The server works that out, and the page only carries them along.

import { meshesOf, placeMesh } from './shapes.js';
import { looksOf, valueAt } from './store.js';
import { add, extentOf, poseOf, subtract, turn } from './vector.js';

/** @import {End, Extent, Look, Mesh, Point, Pose, Scenario, Shape, VehicleState} from './types.js' */

/** @type {(scenario: Scenario) => boolean} */
export const inSpace = (scenario) => looksOf(scenario)[0].dim === 3;

/** @type {(scenario: Scenario, look: Look) => Shape[]} */
export const bodiesOf = (scenario, look) => look.bodies.map((path) => valueAt(scenario, [...look.vehicle, ...path]));

/** @type {(numbers: number[]) => Pose} */
export const readPose = ([x, y, yaw, z = 0, pitch = 0, roll = 0]) => poseOf([x, y, z], [roll, pitch, yaw]);

/** @type {(scenario: Scenario, look: Look, poses: Pose[]) => Mesh[]} */
export const vehicleMeshes = (scenario, look, poses) =>
  bodiesOf(scenario, look).flatMap((body, i) => meshesOf(body).map((mesh) => placeMesh(mesh, poses[i])));

/**
 * The box around the first body, in its own frame.
 * @type {(scenario: Scenario, look: Look) => Extent}
 */
export const bodyExtent = (scenario, look) => extentOf(meshesOf(bodiesOf(scenario, look)[0]).flat(2));

/**
 * The starts and goals. An end's item is its path, joined by dots.
 * @type {(scenario: Scenario) => End[]}
 */
export const endsOf = (scenario) => looksOf(scenario).flatMap((look) => /** @type {const} */ (['start', 'goal']).map((role) => {
  const path = [...look.member, role];
  return { item: path.join('.'), look, role, path, given: valueAt(scenario, path) };
}));

/** @type {(scenario: Scenario, item: string) => End} */
export const endOf = (scenario, item) => /** @type {End} */ (endsOf(scenario).find((end) => end.item === item));

/** @type {(look: Look) => string[]} */
export const headingsOf = (look) => look.states.filter(({ heading }) => heading).map(({ name }) => name);

/**
 * An end's poses: those that the server last gave, moved and turned as the end has been since.
 * @type {(end: End) => Pose[]}
 */
export function posesAt({ look, role, given }) {
  const known = look[role];
  /** @type {(values: VehicleState) => Point} */
  const position = (values) => [0, 1, 2].map((axis) => values[look.position[axis]] ?? 0);
  const [yaw] = headingsOf(look);
  const angle = (given[yaw] ?? 0) - (known.given[yaw] ?? 0);
  return known.poses.map(readPose).map(({ at, axes }) => ({
    at: add(position(given), turn(subtract(at, position(known.given)), 2, angle)),
    axes: axes.map((axis) => turn(axis, 2, angle)),
  }));
}

/** @type {(scenario: Scenario, end: End) => Mesh[]} */
export const endMeshes = (scenario, end) => vehicleMeshes(scenario, end.look, posesAt(end));
