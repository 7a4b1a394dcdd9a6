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
 * The starts, via points and goals. An end's item is its path, joined by dots.
 * @type {(scenario: Scenario) => End[]}
 */
export const endsOf = (scenario) => looksOf(scenario).flatMap((look) => {
  /** @type {(role: End['role'], label: string, ...keys: (string | number)[]) => End} */
  const end = (role, label, ...keys) => {
    const path = [...look.member, ...keys];
    return { item: path.join('.'), look, role, label: look.name ? `${look.name}: ${label}` : label, path, given: valueAt(scenario, path) };
  };
  /** @type {Pick<Scenario, 'via' | 'goals'>} */
  const { via = [], goals } = valueAt(scenario, look.member);
  return [
    end('start', 'start', 'start'),
    ...via.map((_, i) => end('via', `via ${i + 1}`, 'via', i)),
    ...(goals?.map((_, i) => end('goal', `goals[${i}]`, 'goals', i)) ?? [end('goal', 'goal', 'goal')]),
  ];
});

/**
 * An end's first heading, or undefined if that is free.
 * @type {(end: End) => number | undefined}
 */
export function headingOf({ look, role, given }) {
  const yaw = given[headingsOf(look)[0]];
  return typeof yaw === 'number' ? yaw : yaw === undefined && role !== 'via' ? 0 : undefined;
}

/** @type {(scenario: Scenario, item: string) => End} */
export const endOf = (scenario, item) => /** @type {End} */ (endsOf(scenario).find((end) => end.item === item));

/** @type {(look: Look) => string[]} */
export const headingsOf = (look) => look.states.filter(({ heading }) => heading).map(({ name }) => name);

/**
 * An end's poses: those that the server last gave for the start or the first goal, moved and turned to where the end is.
 * @type {(end: End) => Pose[]}
 */
export function posesAt(end) {
  const { look, role, given } = end;
  const known = role === 'start' ? look.start : look.goal;
  /** @type {(values: VehicleState) => Point} */
  const position = (values) => [0, 1, 2].map((axis) => values[look.position[axis]] ?? known.given[look.position[axis]] ?? 0);
  const [yaw] = headingsOf(look);
  const angle = (headingOf(end) ?? 0) - (known.given[yaw] ?? 0);
  return known.poses.map(readPose).map(({ at, axes }) => ({
    at: add(position(given), turn(subtract(at, position(known.given)), 2, angle)),
    axes: axes.map((axis) => turn(axis, 2, angle)),
  }));
}

/**
 * A via point that has no heading is only a point.
 * @type {(scenario: Scenario, end: End) => Mesh[]}
 */
export const endMeshes = (scenario, end) => (isBare(end) ? [[[posesAt(end)[0].at]]] : vehicleMeshes(scenario, end.look, posesAt(end)));

/** @type {(end: End) => boolean} */
export const isBare = (end) => end.role === 'via' && headingOf(end) === undefined;
