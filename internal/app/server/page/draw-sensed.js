// Draws clouds, meshes and OctoMaps: each point and each face goes into a depth buffer, which is then shaded by its steps.

import { obstaclePose } from './motion.js';
import { between, bulkOf, cloudSpecks, octoMapSpecks } from './sensed.js';
import { state } from './store.js';
import { add, dot, ORIGIN, poseOf, subtract } from './vector.js';
import { inSpace } from './vehicle.js';

/** @import {Point, Pose} from './types.js' */
/** @import {View} from './camera.js' */
/** @import {Pen} from './pen.js' */
/** @import {Specks} from './sensed.js' */

/** @typedef {{specks: Specks, pose: Pose, round: boolean}} Layer */

// A bare point is drawn this many metres wide in space, so that a scanned wall looks closed, and never under a few pixels.
const BARE_POINT = 0.05;
const LEAST_PIXELS = 2;
const FAR = -1e30;

/** The last picture of each colour, which serves until the view or its layers change. @type {Map<string, {key: string, specks: Specks[], picture: OffscreenCanvas}>} */
const pictures = new Map();

/** @type {(pen: Pen, view: View) => void} */
export function drawSensed(pen, view) {
  const { scenario, selection, time } = state;
  /** @type {Record<string, Layer[]>} */
  const layers = { edge: [], moving: [], accent: [] };
  if (scenario.map?.octomap) layers.edge.push({ specks: octoMapSpecks(scenario.map), pose: poseOf(ORIGIN, ORIGIN), round: false });
  scenario.obstacles.forEach((obstacle, i) => {
    const colour = i === selection ? 'accent' : obstacle.motion ? 'moving' : 'edge';
    if (bulkOf(obstacle)) layers[colour].push({ specks: cloudSpecks(obstacle), pose: obstaclePose(obstacle, time), round: true });
  });
  for (const [colour, own] of Object.entries(layers)) {
    if (own.length === 0) pictures.delete(colour);
    else if (view.width >= 1 && view.height >= 1) pen.context.drawImage(pictureOf(own, view, colour), 0, 0);
  }
}

/** @type {(layers: Layer[], view: View, colour: string) => OffscreenCanvas} */
function pictureOf(layers, view, colour) {
  const { scenario, camera, size, colours } = state;
  const key = JSON.stringify([camera, size, colours, scenario.bounds, layers.map(({ pose }) => pose)]);
  const last = pictures.get(colour);
  if (last?.key === key && layers.every(({ specks }, i) => specks === last.specks[i])) return last.picture;
  const [width, height] = size.map(Math.floor);
  const depths = new Float32Array(width * height).fill(FAR);
  for (const layer of layers) splat(layer, view, depths, width, height);
  const picture = new OffscreenCanvas(width, height);
  picture.getContext('2d')?.putImageData(shaded(depths, width, height, view, colour), 0, 0);
  pictures.set(colour, { key, specks: layers.map(({ specks }) => specks), picture });
  return picture;
}

/**
 * In space, what lies above or below the bounds is left out, since a ceiling would hide everything.
 * @type {(layer: Layer, view: View, depths: Float32Array, width: number, height: number) => void}
 */
function splat({ specks: { values, facets, thickness }, pose, round }, view, depths, width, height) {
  const { scenario, camera } = state;
  const spatial = inSpace(scenario);
  const [low, high] = spatial && scenario.bounds ? [scenario.bounds.min[2], scenario.bounds.max[2]].map((z) => z - pose.at[2]) : [-Infinity, Infinity];
  const origin = subtract(pose.at, camera.target);
  const [[rx, ry, rz, r0], [ux, uy, uz, u0], [ex, ey, ez, e0]] = [view.right, view.up, view.toEye].map((d) => [...pose.axes, origin].map((axis) => dot(axis, d)));
  const bare = spatial ? BARE_POINT : 0;
  /** @type {(x: number, y: number, z: number) => Point} */
  const onScreen = (x, y, z) => [
    view.width / 2 + view.scale * (r0 + x * rx + y * ry + z * rz),
    view.height / 2 - view.scale * (u0 + x * ux + y * uy + z * uz),
    spatial ? e0 + x * ex + y * ey + z * ez : 0,
  ];
  for (let i = 0; i < values.length; i += 4) {
    const z = values[i + 2], size = values[i + 3] || bare;
    if (z + size / 2 < low || z - size / 2 > high) continue;
    const half = Math.max((round ? 1 : 1.2) * size * view.scale, LEAST_PIXELS) / 2;
    const [column, row, depth] = onScreen(values[i], values[i + 1], z);
    for (let v = Math.max(Math.round(row - half), 0), end = Math.min(Math.round(row + half), height); v < end; v++) {
      const across = round && half > 2 ? Math.sqrt(Math.max(half * half - (v + 0.5 - row) ** 2, 0)) : half;
      for (let at = v * width + Math.max(Math.round(column - across), 0), last = v * width + Math.min(Math.round(column + across), width); at < last; at++) {
        if (depth > depths[at]) depths[at] = depth;
      }
    }
  }
  const half = Math.max(thickness * view.scale, LEAST_PIXELS) / 2;
  for (const facet of facets) fill(between(facet, low, high).map(([x, y, z]) => onScreen(x, y, z)), half, depths, width, height);
}

/**
 * Fills a convex polygon of columns, rows and depths, widened by half pixels on each side so that a wall shows from above.
 * @type {(ring: Point[], half: number, depths: Float32Array, width: number, height: number) => void}
 */
function fill(ring, half, depths, width, height) {
  const rows = ring.map(([, row]) => row);
  for (let v = Math.max(Math.round(Math.min(...rows) - half), 0), end = Math.min(Math.round(Math.max(...rows) + half), height); v < end; v++) {
    let left = Infinity, right = -Infinity, leftDepth = 0, rightDepth = 0;
    for (let i = 0; i < ring.length; i++) {
      const a = ring[i], b = ring[(i + 1) % ring.length];
      if (Math.min(a[1], b[1]) > v + 0.5 + half || Math.max(a[1], b[1]) < v + 0.5 - half) continue;
      for (let side = -1; side <= 1; side += 2) { // where the edge enters and leaves the band about this row
        const share = Math.min(Math.max((v + 0.5 + side * half - a[1]) / (b[1] - a[1]) || 0, 0), 1);
        const column = a[0] + share * (b[0] - a[0]), depth = a[2] + share * (b[2] - a[2]);
        if (column < left) [left, leftDepth] = [column, depth];
        if (column > right) [right, rightDepth] = [column, depth];
      }
    }
    for (let u = Math.max(Math.round(left - half), 0), last = Math.min(Math.round(right + half), width); u < last; u++) {
      const depth = leftDepth + (rightDepth - leftDepth) * Math.min(Math.max((u + 0.5 - left) / (right - left) || 0, 0), 1);
      if (depth > depths[v * width + u]) depths[v * width + u] = depth;
    }
  }
}

/** @type {(name: string) => number[]} */
const channelsOf = (name) => (state.colours[name].match(/[\d.]+/g) ?? []).slice(0, 3).map(Number);

/**
 * Higher is lighter, and a pixel beside nearer ones is darker, which outlines each wall (eye-dome lighting).
 * @type {(depths: Float32Array, width: number, height: number, view: View, colour: string) => ImageData}
 */
function shaded(depths, width, height, view, colour) {
  const { scenario, camera } = state;
  const image = new ImageData(width, height);
  const base = channelsOf(colour);
  const light = inSpace(scenario) ? add(base, subtract([255, 255, 255], base), 0.6) : base;
  const [low, high] = scenario.bounds && inSpace(scenario) ? [scenario.bounds.min[2], scenario.bounds.max[2]] : [-2, 2].map((z) => z + camera.target[2]);
  const steps = [-2, 2, -2 * width, 2 * width];
  const deepStep = 24 / view.scale;
  for (let at = 0; at < depths.length; at++) {
    const depth = depths[at];
    if (depth <= FAR / 2) continue;
    const z = camera.target[2] + depth * view.toEye[2] + ((view.height / 2 - Math.floor(at / width)) / view.scale) * view.up[2];
    const share = Math.min(Math.max((z - low) / (high - low) || 0, 0), 1);
    let hidden = 0;
    for (const step of steps) hidden += Math.min(Math.max((depths[at + step] ?? FAR) - depth, 0) / deepStep, 1);
    for (let k = 0; k < 3; k++) image.data[4 * at + k] = (base[k] + share * (light[k] - base[k])) * Math.max(1 - 0.3 * hidden, 0.5);
    image.data[4 * at + 3] = 255;
  }
  return image;
}
