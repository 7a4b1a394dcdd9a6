// Draws the zones, each with its rules.

import { drawSolid } from './draw-scenery.js';
import { sceneExtent } from './scene.js';
import { meshesOf } from './shapes.js';
import { cropped } from './solids.js';
import { state } from './store.js';
import { add, clamp, extentOf, middle, multiples, subtract } from './vector.js';
import { inSpace } from './vehicle.js';

/** @import {Extent, Point, Zone} from './types.js' */
/** @import {View} from './camera.js' */
/** @import {Pen} from './pen.js' */

const [ARROW_GAP, ARROW_HALF] = [40, 7]; // pixels
const MOST_OUTLINED = 16; // more parts are the cells of a mask

/** @type {(zone: Zone) => string} */
const colourOf = (zone) => (zone.max_speed ? '#b88600' : zone.direction !== undefined || zone.reverse === false ? '#4f7d2a' : '#b54b7d');

/** @type {(zone: Zone) => string} */
const labelOf = ({ name, max_speed: speed, backtrack, reverse, cost }) =>
  [name, speed && `${Number(speed.toPrecision(3))} m/s`, backtrack && `${backtrack} m back`, reverse === false && 'no reversing', cost && `cost ${Number(cost.toPrecision(3))}`]
    .filter(Boolean).join(', ');

/** @type {(pen: Pen, view: View, zones: Zone[]) => void} */
export function drawZones(pen, view, zones) {
  const room = inSpace(state.scenario) ? sceneExtent(state.scenario) : undefined;
  for (const zone of zones) {
    const colour = colourOf(zone);
    const meshes = room ? meshesOf(zone).map((mesh) => cropped(mesh, room)).filter((mesh) => mesh.length > 0) : meshesOf(zone);
    if (meshes.length === 0) continue;
    const box = extentOf(meshes.flat(2).map(pen.project));
    const seen = { min: box.min.map((v) => Math.max(v, 0)), max: pen.size.map((v, axis) => Math.min(v, box.max[axis])) };
    const [width, height] = subtract(seen.max, seen.min);
    if (width < 0 || height < 0) continue;
    for (const mesh of meshes) {
      if (room) drawSolid(pen, view, mesh, colour, 0.13);
      else pen.faces(mesh, { fill: colour, wash: 0.13, stroke: meshes.length > MOST_OUTLINED ? undefined : colour, opacity: 0.55 });
    }
    if (zone.direction !== undefined) drawWay(pen, view, zone, seen);
    const label = labelOf(zone);
    if (width > 6 * label.length && height > 16) pen.text(label, [middle(seen)[0], seen.min[1] + 9], colour);
  }
}

/**
 * Spreads arrows over the part of a one-way zone that is seen.
 * @type {(pen: Pen, view: View, zone: Zone, seen: Extent) => void}
 */
function drawWay(pen, view, zone, seen) {
  const centre = middle(seen);
  const [columns, rows] = [0, 1].map((axis) => multiples(seen.min[axis] - centre[axis], seen.max[axis] - centre[axis], ARROW_GAP));
  const arrows = columns.flatMap((x) => rows.flatMap((y) => {
    const at = view.onFloor([centre[0] + x, centre[1] + y], 0);
    const angle = angleAt(zone.direction ?? 0, at);
    /** @type {(from: Point, turn: number, length: number) => Point} */
    const step = (from, turn, length) => add(from, [Math.cos(angle + turn), Math.sin(angle + turn), 0], (length * ARROW_HALF) / view.scale);
    const tip = step(at, 0, 1);
    return [[step(at, 0, -1), tip], [step(tip, 0.6, -1), tip, step(tip, -0.6, -1)]];
  }));
  pen.context.save();
  pen.faces(meshesOf(zone).flat(), {});
  pen.context.clip();
  pen.lines(arrows, { stroke: colourOf(zone), opacity: 0.75, width: 1.3 });
  pen.context.restore();
}

/**
 * A polyline's direction is that of its nearest edge.
 * @type {(direction: number | Point[], at: Point) => number}
 */
function angleAt(direction, [x, y]) {
  if (typeof direction === 'number') return direction;
  let [angle, least] = [0, Infinity];
  for (let i = 1; i < direction.length; i++) {
    const [[fromX, fromY], [toX, toY]] = [direction[i - 1], direction[i]];
    const [dx, dy] = [toX - fromX, toY - fromY];
    const share = clamp(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy), 0, 1);
    const gap = Math.hypot(x - fromX - share * dx, y - fromY - share * dy);
    if (gap < least) [angle, least] = [Math.atan2(dy, dx), gap];
  }
  return angle;
}
