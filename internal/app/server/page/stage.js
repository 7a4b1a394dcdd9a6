// The main canvas: what is drawn, in which order, and what the camera frames.

import { fitted, viewOf, VIEWPOINTS, zoomed } from './camera.js';
import { all, byId } from './dom.js';
import { drawLines } from './draw-follow.js';
import { drawContacts, drawFault, drawInstant, drawPath } from './draw-plan.js';
import { drawBounds, drawFloor, drawObstacles, drawScale, drawShape } from './draw-scenery.js';
import { drawSensed } from './draw-sensed.js';
import { drawVehicle, ring } from './draw-vehicle.js';
import { drawZones } from './draw-zones.js';
import { handlesOf } from './handles.js';
import { Pen } from './pen.js';
import { focusedLook, sceneExtent, visibleObstacles } from './scene.js';
import { meshesOf } from './shapes.js';
import { state, update, watch } from './store.js';
import { add, extentOf, middle, place } from './vector.js';
import { endMeshes, endOf, endsOf, headingOf, inSpace, isBare, posesAt } from './vehicle.js';

/** @import {End, Item} from './types.js' */
/** @import {View} from './camera.js' */
/** @import {Handle} from './handles.js' */

const HANDLE_ROOM = 8; // pixels

/** Where the labels last went. @type {{badges: Pen['badges']}} */
export const drawn = { badges: [] };

export const stage = byId('stage', HTMLCanvasElement);

export const currentView = () => viewOf(state.camera, state.size);

/** @type {(viewpoint?: {azimuth: number, elevation: number}) => void} */
export function fitView(viewpoint) {
  const size = [stage.clientWidth, stage.clientHeight];
  update({ size, camera: fitted({ ...state.camera, ...viewpoint }, size, sceneExtent(state.scenario)) });
}

/** @type {(factor: number, pixel?: number[]) => void} */
export function zoom(factor, pixel = state.size.map((length) => length / 2)) {
  update({ camera: zoomed(state.camera, state.size, pixel, factor) });
}

export function startStage() {
  new ResizeObserver(() => update({ size: [stage.clientWidth, stage.clientHeight] })).observe(stage);
  byId('fit').onclick = () => fitView();
  byId('zoom-in').onclick = () => zoom(1.4);
  byId('zoom-out').onclick = () => zoom(1 / 1.4);
  for (const button of all('[data-viewpoint]')) {
    button.onclick = () => fitView(VIEWPOINTS[/** @type {keyof VIEWPOINTS} */ (button.dataset.viewpoint)]);
  }
  watch(['opened'], () => {
    document.body.dataset.dimensions = inSpace(state.scenario) ? '3' : '2';
    fitView(inSpace(state.scenario) ? VIEWPOINTS.oblique : VIEWPOINTS.top);
  });
  watch(['scenario', 'described', 'selection', 'draft', 'tool', 'layers', 'plan', 'refusal', 'time', 'camera', 'size', 'colours'], draw);
}

function draw() {
  const { scenario, draft, plan, refusal } = state;
  const view = currentView();
  const pen = new Pen(stage, view.project);
  const obstacles = visibleObstacles();
  const handles = state.tool === 'select' ? handlesOf(view) : [];
  const grips = [...handles.map(({ at }) => at), ...endsOf(scenario).filter(isBare).map((end) => posesAt(end)[0].at)];
  pen.reserved = grips.map((at) => ({ at: view.project(at), half: [HANDLE_ROOM, HANDLE_ROOM] }));
  drawFloor(pen, view);
  if (scenario.zones) drawZones(pen, view, scenario.zones);
  if (scenario.bounds) drawBounds(pen, scenario.bounds);
  drawSensed(pen, view);
  drawObstacles(pen, view, obstacles);
  drawLines(pen, view, scenario);
  if (plan) drawPath(pen, view, plan, inSpace(scenario) ? obstacles.flat() : []);
  for (const end of endsOf(scenario)) drawEnd(pen, view, end);
  if (plan) drawInstant(pen, view, plan);
  if (draft) drawShape(pen, view, meshesOf(draft), 'accent', true);
  if (plan) drawContacts(pen, plan);
  if (refusal) drawFault(pen, refusal.path);
  drawHandles(pen, view, handles);
  drawScale(pen, view);
  drawn.badges = pen.badges;
}

/** @type {(item: Item) => string} */
const colourOf = (item) => (typeof item === 'number' ? 'accent' : endColour(endOf(state.scenario, item)));

/** @type {(end: End) => string} */
const endColour = ({ look, role }) => look.colour ?? { start: 'ink', via: 'plane', goal: 'good' }[role];

/** @type {(pen: Pen, view: View, end: End) => void} */
function drawEnd(pen, view, end) {
  const poses = posesAt(end);
  const [colour, position] = [endColour(end), poses[0].at];
  const { position: radius, along = 0, across = 0 } = end.given.tolerance ?? {};
  const region = radius ? ring(radius) : [[along, across], [-along, across], [-along, -across], [along, -across]];
  if (radius || along || across) pen.faces([region.map((point) => place(poses[0], point))], { fill: colour, wash: 0.12, stroke: colour, dash: [3, 3] });
  if (end.given.approach) pen.lines([[position, place(poses[0], [-end.given.approach, 0])]], { stroke: colour, width: 1.5, dash: [6, 3] });
  if (inSpace(state.scenario)) {
    const foot = position.with(2, sceneExtent(state.scenario).min[2]);
    pen.lines([[position, foot]], { stroke: colour, opacity: 0.6, dash: [2, 3] });
    pen.dot(foot, 2, { fill: colour, wash: 0.6 });
  }
  const selected = state.selection === end.item;
  if (isBare(end)) pen.dot(position, 6, { fill: colour, wash: selected ? 1 : 0.4, stroke: colour, width: 1.5 });
  else drawVehicle(pen, view, state.scenario, end.look, poses, colour, selected ? 0.3 : end.look.name && end.role !== 'start' ? 0.03 : 0.14);
  if (end.look.name && end.role !== 'start' && end.look !== focusedLook()) return; // a fleet's labels would hide the scene
  const box = extentOf(endMeshes(state.scenario, end).flat(2).map(view.project));
  const beside = inSpace(state.scenario) || Math.abs(poses[0].axes[0][1]) > 0.7; // clear of the handles
  pen.badge(end.label + (end.role === 'goal' && headingOf(end) === undefined ? ', any yaw' : ''), beside ? [box.min[0] - 26, middle(box)[1]] : [middle(box)[0], box.min[1] - 14], colour);
}

/** @type {(pen: Pen, view: View, handles: Handle[]) => void} */
function drawHandles(pen, view, handles) {
  for (const { item, role, at, stem } of handles) {
    const colour = colourOf(item);
    if (stem) pen.lines([[stem, at]], { stroke: colour, opacity: 0.6 });
    if (role === 'lift') {
      const diamond = [[0, 7], [5, 0], [0, -7], [-5, 0]].map((offset) => view.onScreen(add(view.project(at), offset)));
      pen.faces([diamond], { fill: 'panel', stroke: colour, width: 1.5 });
    } else {
      pen.dot(at, role === 'turn' ? 5.5 : 4, { fill: role === 'turn' ? 'panel' : colour, stroke: role === 'turn' ? colour : 'panel', width: 1.5 });
    }
  }
}
