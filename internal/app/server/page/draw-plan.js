// Draws the planner's answer: the path, the guess, the planes, and what went wrong.

import { drawVehicle } from './draw-vehicle.js';
import { frameAt } from './motion.js';
import { isFocused, itemMeshes, pivotOf, sceneExtent } from './scene.js';
import { hides } from './solids.js';
import { state } from './store.js';
import { add, cross, distance, dot, extentOf, middle, subtract, unit, UP } from './vector.js';
import { bodyExtent, endMeshes, endsOf, inSpace, vehicleMeshes } from './vehicle.js';

/** @import {Contact, Frame, Look, Mesh, Plan, Point, Result, Scenario} from './types.js' */
/** @import {View} from './camera.js' */
/** @import {Pen} from './pen.js' */

const FOOTPRINTS = 24;
const MOST_LABELS = 4;

/** @type {(frame: Frame) => Point} */
const positionOf = (frame) => frame.poses[0].at;

/**
 * Splits a path where its style changes.
 * @type {(frames: Frame[], styleOf: (frame: Frame) => string) => {style: string, points: Point[]}[]}
 */
function stretches(frames, styleOf) {
  /** @type {{style: string, points: Point[]}[]} */
  const found = [];
  for (const frame of frames) {
    const [point, style, last] = [positionOf(frame), styleOf(frame), found.at(-1)];
    last?.points.push(point);
    if (last?.style !== style) found.push({ style, points: [point] });
  }
  return found;
}

/** @type {(frame: Frame) => boolean} */
const overlaps = ({ nearest }) => nearest !== undefined && nearest.clearance < 0;

/** @type {(look: Look, frame: Frame) => string} */
const colourOf = (look, frame) => (overlaps(frame) ? 'bad' : look.colour ?? (frame.reverse ? 'reverse' : 'accent'));

/** @type {(pen: Pen, view: View, plan: Plan, solids: Mesh[]) => void} */
export function drawPath(pen, view, { scenario, motions }, solids) {
  const { layers } = state;
  /** @type {(frame: Frame) => boolean} */
  const hidden = (frame) => solids.some((mesh) => hides(mesh, positionOf(frame), view.toEye));
  for (const { look, frames, guess } of motions) {
    if (layers.footprints && frames.length > 0 && look.dim === 3) drawShadow(pen, frames);
    else if (layers.footprints && isFocused(look)) drawFootprints(pen, scenario, look, frames);
    if (layers.guess && isFocused(look)) pen.lines([guess.map(positionOf)], { stroke: 'muted', width: 1.5, dash: [5, 5] });
    for (const { style, points } of stretches(frames, (frame) => (hidden(frame) && !overlaps(frame) ? 'hidden' : colourOf(look, frame)))) {
      pen.lines([points], style === 'hidden' ? { stroke: look.colour ?? 'accent', width: 2, opacity: 0.5 } : { stroke: style, width: isFocused(look) ? 3 : 1.5 });
    }
  }
}

/** @type {(frames: Frame[]) => Frame[]} */
const evenly = (frames) => frames.filter((_, i) => i % Math.ceil(frames.length / FOOTPRINTS) === 0);

/** @type {(pen: Pen, scenario: Scenario, look: Look, frames: Frame[]) => void} */
function drawFootprints(pen, scenario, look, frames) {
  for (const frame of evenly(frames)) {
    const colour = colourOf(look, frame);
    pen.faces(vehicleMeshes(scenario, look, frame.poses).flat(), { fill: colour, wash: 0.025, stroke: colour, opacity: 0.25 });
  }
}

/** @type {(pen: Pen, frames: Frame[]) => void} */
function drawShadow(pen, frames) {
  const floor = sceneExtent(state.scenario).min[2];
  const posts = evenly(frames).map(positionOf).map((at) => [at, at.with(2, floor)]);
  pen.lines([frames.map((frame) => positionOf(frame).with(2, floor)), ...posts], { stroke: 'accent', opacity: 0.22 });
}

/**
 * The vehicle at the time on the slider, with its gap to the nearest obstacle.
 * @type {(pen: Pen, view: View, plan: Plan) => void}
 */
export function drawInstant(pen, view, plan) {
  for (const [i, { look, frames }] of plan.motions.entries()) {
    if (frames.length === 0) continue;
    const frame = frameAt(frames, state.time);
    if (state.layers.planes && isFocused(look)) drawPlanes(pen, plan.scenario, plan.result.vehicles?.[i] ?? plan.result, look, frame);
    if (state.time === 0) continue;
    drawVehicle(pen, view, plan.scenario, look, frame.poses, colourOf(look, frame), 0.28);
    if (isFocused(look)) drawGap(pen, frame);
  }
}

/** @type {(pen: Pen, frame: Frame) => void} */
function drawGap(pen, frame) {
  if (!frame.nearest) return;
  const { from, to } = frame.nearest;
  const colour = overlaps(frame) ? 'bad' : 'ink';
  pen.lines([[from, to]], { stroke: colour, opacity: 0.7 });
  for (const end of [from, to]) pen.dot(end, 2, { fill: colour });
}

/**
 * The planes of the current interval, each drawn where it is nearest to the vehicle.
 * @type {(pen: Pen, scenario: Scenario, result: Result, look: Look, frame: Frame) => void}
 */
function drawPlanes(pen, scenario, { t = [], planes = [] }, look, frame) {
  const interval = Math.min(t.findLastIndex((knot) => knot <= frame.t), t.length - 2);
  const { min, max } = bodyExtent(scenario, look);
  const reach = distance(min, max) || 1;
  const position = positionOf(frame);
  for (const { point, normal } of planes.filter((plane) => plane.interval === interval)) {
    const foot = add(position, normal, dot(subtract(point, position), normal));
    const along = unit(cross(normal, Math.abs(normal[2] ?? 0) > 0.99 ? [1, 0, 0] : UP));
    const across = inSpace(state.scenario) ? cross(normal, along) : add([0, 0], normal, -0.08);
    const near = inSpace(state.scenario) ? -1 : 0;
    const patch = [[-1, near], [1, near], [1, 1], [-1, 1]].map(([u, v]) => add(add(foot, along, u * reach), across, v * reach));
    pen.faces([patch], { fill: 'plane', wash: 0.18 });
    pen.lines([inSpace(state.scenario) ? [...patch, patch[0]] : patch.slice(0, 2)], { stroke: 'plane', width: 1.5 });
    pen.lines([[foot, add(foot, normal, reach / 8)]], { stroke: 'plane', width: 1.5 });
  }
}

/** @type {(contact: Contact) => string} */
export function describeContact({ vehicle, obstacle, clearance }) {
  const size = Math.abs(clearance);
  const length = size < 1 ? `${(100 * size).toFixed(1)} cm` : `${size.toFixed(2)} m`;
  return `${vehicle ? `${vehicle}: ` : ''}${length} ${clearance < 0 ? 'into' : 'from'} ${obstacle}`;
}

/**
 * Marks every contact, and labels the worst few.
 * @type {(pen: Pen, plan: Plan) => void}
 */
export function drawContacts(pen, plan) {
  /** @type {number[][]} */
  const labelled = [];
  for (const contact of (plan.result.contacts ?? []).toSorted((a, b) => a.clearance - b.clearance)) {
    const colour = contact.clearance <= 0 ? 'bad' : 'reverse';
    pen.dot(contact.point, 10, { fill: colour, wash: 0.25, stroke: colour, width: 1.5 });
    pen.dot(contact.point, 3, { fill: colour });
    const [x, y] = pen.project(contact.point);
    if (labelled.length === MOST_LABELS || labelled.some((other) => Math.abs(other[0] - x) < 180 && Math.abs(other[1] - y) < 22)) continue;
    labelled.push([x, y]);
    pen.badge(describeContact(contact), [x, y + 24 * awayFromVehicle(pen, plan, contact)], colour);
  }
}

/**
 * Whether down (1) or up (−1) on the screen leads from a contact away from the vehicle.
 * @type {(pen: Pen, plan: Plan, contact: Contact) => number}
 */
function awayFromVehicle(pen, { scenario, motions }, { t, point }) {
  const moving = motions.filter(({ frames }) => frames.length > 0).map(({ look, frames }) => vehicleMeshes(scenario, look, frameAt(frames, t).poses));
  const vehicles = moving.length > 0 ? moving : endsOf(scenario).map((end) => endMeshes(scenario, end));
  const centres = vehicles.map((meshes) => middle(extentOf(meshes.flat(2))));
  const [nearest] = centres.sort((a, b) => distance(a, point) - distance(b, point));
  return pen.project(point)[1] > pen.project(nearest)[1] ? 1 : -1;
}

/**
 * Outlines the item that the server found invalid, going by the key at fault.
 * @type {(pen: Pen, path: string) => void}
 */
export function drawFault(pen, path) {
  const dotted = `${path.replaceAll(/\[(\d+)\]/g, '.$1')}.`;
  const item = endsOf(state.scenario).find((end) => dotted.startsWith(`${end.item}.`))?.item ?? Number(/^obstacles\.(\d+)/.exec(dotted)?.[1]);
  if (typeof item === 'number' && !state.scenario.obstacles[item]) return;
  pen.faces(itemMeshes(item).flat(), { stroke: 'bad', width: 2 });
  pen.badge('invalid', add(pen.project(pivotOf(state.scenario, item)), [0, 22]), 'bad');
}
