// Draws the vehicle in one state.

import { drawSolid } from './draw-scenery.js';
import { state } from './store.js';
import { add, heading, middle, multiples, place, poseOf } from './vector.js';
import { bodyExtent, inSpace, posesOf, vehicleMeshes } from './vehicle.js';

/** @import {Pose, Vehicle, VehicleState} from './types.js' */
/** @import {View} from './camera.js' */
/** @import {Pen} from './pen.js' */

/** @type {(pen: Pen, view: View, at: VehicleState, colour: string, wash: number) => void} */
export function drawVehicle(pen, view, at, colour, wash) {
  const { vehicle } = state.scenario;
  const poses = posesOf(vehicle, at);
  const meshes = vehicleMeshes(vehicle, at);
  if (inSpace(state.scenario)) {
    for (const mesh of meshes) drawSolid(pen, view, mesh, colour, wash);
    drawRotors(pen, vehicle.arm, poses[0], colour);
  } else {
    for (const mesh of meshes) pen.faces(mesh, { fill: colour, wash, stroke: colour, width: 1.5 });
    drawChassis(pen, vehicle, poses, at.steer ?? 0, colour);
  }
  pen.dot(poses[0].at, 2.5, { fill: colour });
}

/** @type {(radius: number) => number[][]} */
export const ring = (radius) => multiples(1, 40, 1).map((i) => add([0, 0], heading((i * Math.PI) / 20), radius));

/** @type {(pen: Pen, arm: number, pose: Pose, colour: string) => void} */
function drawRotors(pen, arm, pose, colour) {
  const hubs = [[arm, 0], [0, arm], [-arm, 0], [0, -arm]].map((hub) => place(pose, hub));
  pen.lines(hubs.map((hub) => [pose.at, hub]), { stroke: colour, width: 2 });
  pen.faces(hubs.map((at) => ring(0.42 * arm).map((point) => place({ ...pose, at }, point))), { fill: colour, wash: 0.45, stroke: colour });
}

/**
 * The wheels, the drawbar, and an arrow at the front. Their sizes follow from the body's.
 * @type {(pen: Pen, vehicle: Vehicle, poses: Pose[], steer: number, colour: string) => void}
 */
function drawChassis(pen, vehicle, [own, towed], steer, colour) {
  const { min, max } = bodyExtent(vehicle.shape);
  const [side, width] = [middle({ min, max })[1], max[1] - min[1]];
  /** @type {(pose: Pose, x: number, angle: number) => number[][][]} */
  const axle = (pose, x, angle) =>
    [-0.38, 0.38].map((offset) => {
      const hub = poseOf([x, side + offset * width], [0, 0, angle]);
      return [[-3, -1], [3, -1], [3, 1], [-3, 1]].map((corner) => place(pose, place(hub, corner.map((v) => v * 0.055 * width))));
    });
  const wheels = [...axle(own, 0, 0), ...(vehicle.wheelbase ? axle(own, vehicle.wheelbase, steer) : []), ...(towed ? axle(towed, 0, 0) : [])];
  pen.faces(wheels, { fill: colour, wash: 0.85 });
  const tip = max[0] - 0.12 * width;
  const arrow = [[-0.16, -0.18], [0, 0], [-0.16, 0.18]].map((point) => place(own, add([tip, side], point, width)));
  pen.lines([arrow], { stroke: colour, width: 1.5 });
  if (towed) pen.lines([[towed.at, place(towed, [vehicle.trailer_length, 0]), own.at]], { stroke: colour, opacity: 0.6 });
}
