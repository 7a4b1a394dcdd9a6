// Draws a vehicle in one place.

import { drawSolid } from './draw-scenery.js';
import { add, heading, multiples, place } from './vector.js';
import { vehicleMeshes } from './vehicle.js';

/** @import {Look, Pose, Scenario} from './types.js' */
/** @import {View} from './camera.js' */
/** @import {Pen} from './pen.js' */

/** @type {(pen: Pen, view: View, scenario: Scenario, look: Look, poses: Pose[], colour: string, wash: number) => void} */
export function drawVehicle(pen, view, scenario, look, poses, colour, wash) {
  for (const mesh of vehicleMeshes(scenario, look, poses)) {
    if (look.dim === 3) drawSolid(pen, view, mesh, colour, wash);
    else pen.faces(mesh, { fill: colour, wash, stroke: colour, width: 1.5 });
  }
  for (const { frame, points, solid } of look.fittings) {
    const placed = [points.map((point) => place(poses[frame], point))];
    if (solid) pen.faces(placed, { fill: colour, wash: 0.75 });
    else pen.lines(placed, { stroke: colour, width: 1.5 });
  }
  pen.dot(poses[0].at, 2.5, { fill: colour });
}

/** @type {(radius: number) => number[][]} */
export const ring = (radius) => multiples(1, 40, 1).map((i) => add([0, 0], heading((i * Math.PI) / 20), radius));
