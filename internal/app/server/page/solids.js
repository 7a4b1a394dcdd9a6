// Convex solids in space: which way their faces look, what they hide, and their part within a box.

import { add, between, cross, dot, ORIGIN, scale, subtract, unit } from './vector.js';

/** @import {Extent, Mesh, Point} from './types.js' */

/** @type {WeakMap<Point[], Point>} */
const normals = new WeakMap();

/**
 * Points outwards. It is zero for a segment or a point.
 * @type {(face: Point[]) => Point}
 */
export function normalOf(face) {
  const known = normals.get(face);
  if (known) return known;
  const spokes = face.map((point) => subtract(point, face[0]));
  const normal = unit(spokes.slice(1).reduce((sum, spoke, i) => add(sum, cross(spokes[i], spoke)), ORIGIN));
  normals.set(face, normal);
  return normal;
}

/**
 * Whether the ray from the point towards the eye meets the solid.
 * @type {(mesh: Mesh, point: Point, toEye: Point) => boolean}
 */
export function hides(mesh, point, toEye) {
  let [enters, leaves] = [0, Infinity];
  for (const face of mesh) {
    const normal = normalOf(face);
    const [outside, rate] = [dot(normal, point) - dot(normal, face[0]), dot(normal, toEye)];
    if (rate > 0) leaves = Math.min(leaves, -outside / rate);
    else if (rate < 0) enters = Math.max(enters, -outside / rate);
    if (enters > leaves || (rate === 0 && outside > 0)) return false;
  }
  return leaves < Infinity;
}

/**
 * Cuts away what lies outside the box, so that long walls do not bury the scene.
 * @type {(mesh: Mesh, box: Extent) => Mesh}
 */
export function cropped(mesh, { min, max }) {
  for (const axis of [0, 1, 2]) {
    const outwards = ORIGIN.with(axis, 1);
    mesh = cut(cut(mesh, outwards, max[axis]), scale(outwards, -1), -min[axis]);
  }
  return mesh;
}

/** @type {(mesh: Mesh, normal: Point, offset: number) => Mesh} */
function cut(mesh, normal, offset) {
  /** @type {Point[]} */
  const rim = [];
  const faces = mesh.map((face) => {
    const heights = face.map((point) => dot(normal, point) - offset);
    if (heights.every((height) => height <= 0)) return face;
    return face.flatMap((point, i) => {
      const next = (i + 1) % face.length;
      const kept = heights[i] <= 0 ? [point] : [];
      if (heights[i] <= 0 === heights[next] <= 0) return kept;
      const crossing = between(point, face[next], heights[i] / (heights[i] - heights[next]));
      rim.push(crossing);
      return [...kept, crossing];
    });
  });
  return [...faces, capOf(rim, normal)].filter((face) => face.length > 0);
}

/** @type {(rim: Point[], normal: Point) => Point[]} */
function capOf(rim, normal) {
  if (rim.length < 3) return [];
  const centre = rim.reduce((sum, point) => add(sum, point, 1 / rim.length), ORIGIN);
  const across = subtract(rim[0], centre);
  const along = cross(normal, across);
  /** @type {(point: Point) => number} */
  const angle = (point) => Math.atan2(dot(along, subtract(point, centre)), dot(across, subtract(point, centre)));
  return rim.toSorted((a, b) => angle(a) - angle(b));
}
