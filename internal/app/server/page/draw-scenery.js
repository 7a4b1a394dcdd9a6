// Draws what the vehicle moves through: the floor, the bounds, the map and the obstacles.

import { gridCorners, gridPicture } from './grid.js';
import { obstaclePose } from './motion.js';
import { sceneExtent } from './scene.js';
import { centreOf, heightsOf, meshesOf } from './shapes.js';
import { normalOf } from './solids.js';
import { state } from './store.js';
import { surfacesOf } from './union.js';
import { add, corners, dot, extentOf, middle, multiples, place, roundStep, subtract, tidy, unit } from './vector.js';
import { inSpace } from './vehicle.js';

/** @import {Extent, Grid, Mesh, Obstacle} from './types.js' */
/** @import {View} from './camera.js' */
/** @import {Pen} from './pen.js' */

// A solid with more faces stands for a curved one, whose edges are not real.
const MOST_FLAT_FACES = 24;

/** @type {(pen: Pen, view: View) => void} */
export function drawFloor(pen, view) {
  const { scenario } = state;
  const { width, height } = view;
  const { min, max } = inSpace(scenario) ? sceneExtent(scenario) : extentOf([view.onFloor([0, 0], 0), view.onFloor([width, height], 0)]);
  const step = roundStep(Math.max(32 / view.scale, (max[0] - min[0]) / 200, (max[1] - min[1]) / 200));
  const z = min[2];
  if (inSpace(scenario)) pen.faces([[0, 1, 3, 2].map((i) => corners({ min, max })[i])], { fill: 'panel', stroke: 'line' });
  pen.lines(multiples(min[0], max[0], step).map((x) => [[x, min[1], z], [x, max[1], z]]), { stroke: 'grid' });
  pen.lines(multiples(min[1], max[1], step).map((y) => [[min[0], y, z], [max[0], y, z]]), { stroke: 'grid' });
  if (scenario.map?.grid) drawMap(pen, view, scenario.map.grid);
}

/** @type {(pen: Pen, view: View, grid: Grid) => void} */
function drawMap(pen, view, grid) {
  const outline = gridCorners(grid);
  const [, , topRight, topLeft] = outline.map(pen.project);
  const [across, down] = [subtract(topRight, topLeft), subtract(pen.project(outline[0]), topLeft)];
  const picture = gridPicture(grid, state.colours.edge);
  const { context } = pen;
  context.save();
  context.transform(across[0], across[1], down[0], down[1], topLeft[0], topLeft[1]);
  context.imageSmoothingEnabled = Math.hypot(...across) < picture.width;
  context.drawImage(picture, 0, 0, 1, 1);
  context.restore();
  const { min, max } = extentOf([...outline, view.onFloor([0, 0], 0), view.onFloor(pen.size, 0)]);
  pen.faces([[min, [min[0], max[1]], max, [max[0], min[1]]], outline], { fill: 'solid', wash: 0.55 }); // outside is blocked too
  pen.faces([outline], { stroke: 'edge' });
}

/** @type {(pen: Pen, bounds: Extent) => void} */
export function drawBounds(pen, bounds) {
  const points = corners(bounds).slice(0, 2 ** bounds.min.length);
  const edges = points.flatMap((from, i) => [1, 2, 4].filter((bit) => !(i & bit) && points[i | bit]).map((bit) => [from, points[i | bit]]));
  pen.lines(edges, { stroke: 'muted', opacity: 0.55, dash: [2, 5] });
}

/** @type {(pen: Pen, view: View, obstacles: Mesh[][]) => void} */
export function drawObstacles(pen, view, obstacles) {
  const { scenario, selection } = state;
  const order = obstacles.flatMap((meshes, index) => {
    if (meshes.length === 0) return [];
    const extent = extentOf(meshes.flat(2));
    return { meshes, index, extent, depth: inSpace(scenario) ? dot(middle(extent), view.toEye) : 0 };
  });
  for (const { meshes, index } of order.sort((a, b) => a.depth - b.depth)) {
    const obstacle = scenario.obstacles[index];
    if (obstacle.motion) drawRoute(pen, obstacle);
    drawShape(pen, view, meshes, obstacle.motion ? 'moving' : 'edge', index === selection, heightsOf(obstacle));
  }
  for (const { index, extent } of order) drawName(pen, scenario.obstacles[index], extent);
}

/**
 * A mesh that has a height is dashed and see-through, since a vehicle may pass over or under it.
 * @type {(pen: Pen, view: View, meshes: Mesh[], colour: string, selected: boolean, heights?: (number[] | undefined)[]) => void}
 */
export function drawShape(pen, view, meshes, colour, selected, heights = []) {
  const stroke = selected ? 'accent' : colour;
  const surfaces = inSpace(state.scenario) ? surfacesOf(meshes) : undefined;
  for (const [i, mesh] of meshes.entries()) {
    const dash = heights[i] ? [6, 6] : [];
    const fill = colour === 'edge' ? { fill: 'solid', wash: heights[i] ? 0.4 : 1 } : { fill: colour, wash: 0.25 };
    if (mesh[0].length === 1) pen.dot(mesh[0][0], 3.5, { fill: stroke });
    else if (mesh[0].length === 2) pen.lines(mesh, { stroke, width: 3, dash });
    else if (inSpace(state.scenario)) drawSolid(pen, view, mesh, stroke, 0.4, surfaces);
    else pen.faces(mesh, { ...fill, stroke, dash, width: selected ? 2 : 1 });
  }
}

/**
 * A solid is see-through, so that the path behind it stays in view.
 * @type {(pen: Pen, view: View, mesh: Mesh, colour: string, wash: number, surfaces?: ReturnType<typeof surfacesOf>) => void}
 */
export function drawSolid(pen, view, mesh, colour, wash, surfaces) {
  const light = unit(add(add(view.toEye, view.right, -0.7), view.up, 1.1));
  const front = mesh.length === 1 ? mesh : mesh.filter((face) => dot(normalOf(face), view.toEye) > 1e-9);
  /** @type {(face: number[][]) => number[][][]} */
  const open = (face) => surfaces?.get(face)?.faces ?? [face];
  pen.faces(front.flatMap(open), { fill: colour, wash });
  for (const face of front) pen.faces(open(face), { fill: 'shade', wash: 0.55 * wash * (1 - dot(normalOf(face), light)) });
  if (mesh.length <= MOST_FLAT_FACES) pen.lines(front.flatMap((face) => surfaces?.get(face)?.edges ?? [[...face, face[0]]]), { stroke: colour, opacity: 0.8 });
}

/** @type {(pen: Pen, obstacle: Obstacle) => void} */
function drawRoute(pen, obstacle) {
  const centre = centreOf(obstacle);
  const times = (obstacle.motion ?? []).map(({ t }) => t);
  /** @type {(t: number) => number[]} */
  const at = (t) => place(obstaclePose(obstacle, t), centre);
  const pieces = obstacle.motion?.some(({ yaw }) => yaw) ? 12 : 1; // a turn bends the route
  const dense = times.flatMap((t, i) => (i === 0 ? [t] : multiples(1, pieces, 1).map((k) => times[i - 1] + ((t - times[i - 1]) * k) / pieces)));
  pen.lines([dense.map(at)], { stroke: 'moving', opacity: 0.6, dash: [1, 5], width: 1.5 });
  for (const t of times) pen.dot(at(t), 2.5, { fill: 'moving' });
}

/**
 * Names an obstacle, with its heights, in the middle of its part on the stage, if there is room.
 * @type {(pen: Pen, obstacle: Obstacle, extent: Extent) => void}
 */
function drawName(pen, obstacle, extent) {
  const { motion } = obstacle;
  const ranges = new Set(heightsOf(obstacle).map((range) => range && `${range.join('–')} m`));
  const name = [obstacle.name, ...ranges].filter(Boolean).join(', ');
  if (!name || inSpace(state.scenario) || meshesOf(obstacle)[0][0].length < 3) return;
  const box = extentOf([extent.min, extent.max].map(pen.project));
  const seen = { min: box.min.map((v) => Math.max(v, 0)), max: pen.size.map((v, axis) => Math.min(v, box.max[axis])) };
  const [width, height] = subtract(seen.max, seen.min);
  if (width > 6.5 * name.length && height > 16) pen.text(name, middle(seen), motion ? 'moving' : 'muted');
}

/**
 * The axes' directions and a length, in the lower left corner.
 * @type {(pen: Pen, view: View) => void}
 */
export function drawScale(pen, view) {
  const corner = view.onScreen([44, view.height - 22]);
  const length = roundStep(40 / view.scale);
  const end = add(corner, view.right, length);
  pen.lines([[add(corner, view.up, 4 / view.scale), corner, end, add(end, view.up, 4 / view.scale)]], { stroke: 'muted' });
  pen.text(`${tidy(length)} m`, add(pen.project(end), [7, -1]), 'muted', 'left');
  if (!inSpace(state.scenario)) return;
  const origin = view.onScreen([52, view.height - 62]);
  ['x', 'y', 'z'].forEach((name, axis) => {
    const direction = [0, 0, 0].with(axis, 1 / view.scale);
    if (Math.abs(view.toEye[axis]) > 0.98) return;
    pen.lines([[origin, add(origin, direction, 24)]], { stroke: 'muted', width: 1.5 });
    pen.text(name, pen.project(add(origin, direction, 34)), 'muted');
  });
}
