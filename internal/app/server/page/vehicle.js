// Where a vehicle's bodies are in a given state.

import { meshesOf, placeMesh } from './shapes.js';
import { add, extentOf, heading, poseOf } from './vector.js';

/** @import {Extent, Mesh, Point, Pose, Scenario, Shape, Vehicle, VehicleState} from './types.js' */

/** @type {(scenario: Scenario) => boolean} */
export const inSpace = (scenario) => 'z' in scenario.start;

/** @type {(state: VehicleState) => Point} */
export const positionOf = ({ x, y, z = 0 }) => [x, y, z];

/** @type {(vehicle: Vehicle) => Shape[]} */
export const bodiesOf = (vehicle) => [vehicle.shape, vehicle.trailer_shape].filter(Boolean);

/**
 * One pose for each body. The quadcopter's attitude is Rz·Rx·Ry.
 * @type {(vehicle: Vehicle, state: VehicleState) => Pose[]}
 */
export function posesOf(vehicle, state) {
  const { roll = 0, pitch = 0, yaw = 0, trailer_yaw: towed = yaw } = state;
  const own = poseOf(positionOf(state), [roll, pitch, yaw], [1, 0, 2]);
  if (!vehicle.trailer_shape) return [own];
  const hitch = add(own.at, heading(yaw), -(vehicle.hitch_offset ?? 0));
  return [own, poseOf(add(hitch, heading(towed), -vehicle.trailer_length), [0, 0, towed])];
}

/** @type {(vehicle: Vehicle, state: VehicleState) => Mesh[]} */
export function vehicleMeshes(vehicle, state) {
  const poses = posesOf(vehicle, state);
  return bodiesOf(vehicle).flatMap((body, i) => meshesOf(body).map((mesh) => placeMesh(mesh, poses[i])));
}

/**
 * The box around a body, in its own frame.
 * @type {(body: Shape) => Extent}
 */
export const bodyExtent = (body) => extentOf(meshesOf(body).flat(2));
