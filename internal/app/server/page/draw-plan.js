// Draws the planner's answer: the path, the guess, the planes, and what went wrong.

import { drawVehicle } from './draw-vehicle.js';
import { frameAt } from './motion.js';
import { itemMeshes, pivotOf, sceneExtent } from './scene.js';
import { hides } from './solids.js';
import { state } from './store.js';
import { add, cross, distance, dot, extentOf, middle, subtract, unit, UP } from './vector.js';
import { bodyExtent, inSpace, positionOf, vehicleMeshes } from './vehicle.js';

/** @import {Contact, Frame, Mesh, Plan, Point} from './types.js' */
/** @import {View} from './camera.js' */
/** @import {Pen} from './pen.js' */

const FOOTPRINTS = 24;
const MOST_LABELS = 4;

/**
 * Splits a path where its look changes.
 * @type {(frames: Frame[], look: (frame: Frame) => string) => {look: string, points: Point[]}[]}
 */
function stretches(frames, look) {
  /** @type {{look: string, points: Point[]}[]} */
  const found = [];
  for (const frame of frames) {
    const [point, now, last] = [positionOf(frame.state), look(frame), found.at(-1)];
    last?.points.push(point);
    if (last?.look !== now) found.push({ look: now, points: [point] });
  }
  return found;
}

/** @type {(frame: Frame) => boolean} */
const overlaps = ({ nearest }) => nearest !== undefined && nearest.clearance < 0;

/** @type {(frame: Frame) => string} */
const colourOf = (frame) => (overlaps(frame) ? 'bad' : frame.state.speed < -1e-3 ? 'reverse' : 'accent');

/** @type {(pen: Pen, view: View, plan: Plan, solids: Mesh[]) => void} */
export function drawPath(pen, view, { frames, guess }, solids) {
  const { layers, scenario } = state;
  if (layers.footprints && frames.length > 0) (inSpace(scenario) ? drawShadow : drawFootprints)(pen, frames);
  if (layers.guess) pen.lines([guess.map((frame) => positionOf(frame.state))], { stroke: 'muted', width: 1.5, dash: [5, 5] });
  /** @type {(frame: Frame) => boolean} */
  const hidden = (frame) => solids.some((mesh) => hides(mesh, positionOf(frame.state), view.toEye));
  for (const { look, points } of stretches(frames, (frame) => (hidden(frame) && !overlaps(frame) ? 'hidden' : colourOf(frame)))) {
    pen.lines([points], look === 'hidden' ? { stroke: 'accent', width: 2, opacity: 0.5 } : { stroke: look, width: 3 });
  }
}

/** @type {(frames: Frame[]) => Frame[]} */
const evenly = (frames) => frames.filter((_, i) => i % Math.ceil(frames.length / FOOTPRINTS) === 0);

/** @type {(pen: Pen, frames: Frame[]) => void} */
function drawFootprints(pen, frames) {
  for (const frame of evenly(frames)) {
    const colour = colourOf(frame);
    pen.faces(vehicleMeshes(state.scenario.vehicle, frame.state).flat(), { fill: colour, wash: 0.025, stroke: colour, opacity: 0.25 });
  }
}

/** @type {(pen: Pen, frames: Frame[]) => void} */
function drawShadow(pen, frames) {
  const floor = sceneExtent(state.scenario).min[2];
  const posts = evenly(frames).map(({ state: at }) => [positionOf(at), [at.x, at.y, floor]]);
  pen.lines([frames.map(({ state: at }) => [at.x, at.y, floor]), ...posts], { stroke: 'accent', opacity: 0.22 });
}

/**
 * The vehicle at the time on the slider, with its gap to the nearest obstacle.
 * @type {(pen: Pen, view: View, plan: Plan) => void}
 */
export function drawInstant(pen, view, plan) {
  if (plan.frames.length === 0) return;
  const frame = frameAt(plan.frames, state.time);
  if (state.layers.planes) drawPlanes(pen, plan, frame);
  if (state.time === 0) return;
  drawVehicle(pen, view, frame.state, colourOf(frame), 0.28);
  if (!frame.nearest) return;
  const { from, to } = frame.nearest;
  const colour = overlaps(frame) ? 'bad' : 'ink';
  pen.lines([[from, to]], { stroke: colour, opacity: 0.7 });
  for (const end of [from, to]) pen.dot(end, 2, { fill: colour });
}

/**
 * The planes of the current interval, each drawn where it is nearest to the vehicle.
 * @type {(pen: Pen, plan: Plan, frame: Frame) => void}
 */
function drawPlanes(pen, { result: { t = [], planes = [] } }, frame) {
  const interval = Math.min(t.findLastIndex((knot) => knot <= frame.t), t.length - 2);
  const { min, max } = bodyExtent(state.scenario.vehicle.shape);
  const reach = distance(min, max) || 1;
  const position = positionOf(frame.state);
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
export function describeContact({ obstacle, clearance }) {
  const size = Math.abs(clearance);
  const length = size < 1 ? `${(100 * size).toFixed(1)} cm` : `${size.toFixed(2)} m`;
  return `${length} ${clearance < 0 ? 'into' : 'from'} ${obstacle}`;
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
function awayFromVehicle(pen, { scenario, frames }, { t, point }) {
  const states = frames.length > 0 ? [frameAt(frames, t).state] : [scenario.start, scenario.goal];
  const centres = states.map((at) => middle(extentOf(vehicleMeshes(scenario.vehicle, at).flat(2))));
  const [nearest] = centres.sort((a, b) => distance(a, point) - distance(b, point));
  return pen.project(point)[1] > pen.project(nearest)[1] ? 1 : -1;
}

/**
 * Outlines the item that the server found invalid, going by the key at fault.
 * @type {(pen: Pen, path: string) => void}
 */
export function drawFault(pen, path) {
  const [, end, index] = /^(?:(start|goal)|obstacles\[(\d+)\])/.exec(path) ?? [];
  const item = end === 'start' || end === 'goal' ? end : Number(index);
  if (typeof item === 'number' && !state.scenario.obstacles[item]) return;
  pen.faces(itemMeshes(item).flat(), { stroke: 'bad', width: 2 });
  pen.badge('invalid', add(pen.project(pivotOf(state.scenario, item)), [0, 22]), 'bad');
}
