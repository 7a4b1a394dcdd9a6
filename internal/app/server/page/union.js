// The surface of several convex solids that touch, so that a wall built of boxes looks like one wall, and its window like a window.

import { normalOf } from './solids.js';
import { add, between, cross, distance, dot, extentOf, subtract, unit } from './vector.js';

/** @import {Mesh, Point} from './types.js' */

/** @typedef {{faces: Point[][], edges: Point[][]}} Surface  what is left of one face: its open pieces, and its creases */
/** @typedef {{normal: Point, offset: number}} Side */

/** @type {WeakMap<Mesh, {meshes: Mesh[], surfaces: Map<Point[], Surface>}>} */
const known = new WeakMap();

/** @type {(side: Side, point: Point) => number} */
const heightOver = ({ normal, offset }, point) => dot(normal, point) - offset;

/**
 * The part of a convex polygon in which a linear function is positive.
 * @type {(polygon: Point[], height: (point: Point) => number) => Point[]}
 */
const above = (polygon, height) => polygon.flatMap((point, i) => {
  const next = polygon[(i + 1) % polygon.length];
  const [here, there] = [height(point), height(next)];
  return [...(here > 0 ? [point] : []), ...(here > 0 === there > 0 ? [] : [between(point, next, here / (here - there))])];
});

/**
 * What is left of each face, or nothing if the solids are to be drawn one by one.
 * @type {(meshes: Mesh[]) => Map<Point[], Surface>}
 */
export function surfacesOf(meshes) {
  const MOST_FACES = 100; // the work grows with the square of their number
  if (meshes.length < 2 || meshes.flat().length > MOST_FACES) return new Map();
  const before = known.get(meshes[0]);
  if (before?.meshes.length === meshes.length && meshes.every((mesh, i) => mesh === before.meshes[i])) return before.surfaces;
  const { min, max } = extentOf(meshes.flat(2));
  const near = 1e-5 * distance(min, max);
  const solids = meshes.filter((mesh) => mesh.length > 3).map((mesh) => mesh.map((face) => ({ normal: normalOf(face), offset: dot(normalOf(face), face[0]) })));
  const surfaces = new Map(meshes.flat().map((face) => [face, { faces: openPieces(face, solids, near), edges: creases(face, solids, near) }]));
  known.set(meshes[0], { meshes, surfaces });
  return surfaces;
}

/** @type {(face: Point[], solids: Side[][], near: number) => Point[][]} */
function openPieces(face, solids, near) {
  /** @type {(pieces: Point[][], solid: Side[]) => Point[][]} */
  const without = (pieces, solid) => pieces.flatMap((whole) => {
    let rest = whole;
    const outside = solid.map((side) => {
      /** @type {(point: Point) => number} */
      const height = (point) => heightOver(side, add(point, normalOf(face), near));
      const piece = above(rest, height);
      rest = above(rest, (point) => -height(point));
      return piece;
    });
    return rest.length < 3 ? [whole] : outside.filter((piece) => piece.length > 2);
  });
  return solids.reduce(without, [face]);
}

/**
 * The stretches of a face's edges that are in the open, and where no other face carries it on.
 * @type {(face: Point[], solids: Side[][], near: number) => Point[][]}
 */
function creases(face, solids, near) {
  /** @type {(point: Point) => boolean} */
  const inside = (point) => solids.some((solid) => solid.every((side) => heightOver(side, point) <= 0));
  const normal = normalOf(face);
  return face.flatMap((from, i) => {
    const to = face[(i + 1) % face.length];
    const outwards = unit(cross(subtract(to, from), normal));
    const crossings = solids.flat().map((side) => heightOver(side, from) / (heightOver(side, from) - heightOver(side, to)));
    const shares = [...new Set([0, 1, ...crossings.filter((share) => share > 0 && share < 1)])].sort((a, b) => a - b);
    return shares.slice(1).flatMap((share, k) => {
      /** @type {(out: number, up: number) => boolean} */
      const solidAt = (out, up) => inside(add(add(between(from, to, (shares[k] + share) / 2), outwards, out * near), normal, up * near));
      return solidAt(-1, 1) || (solidAt(1, -1) && !solidAt(1, 1)) ? [] : [[between(from, to, shares[k]), between(from, to, share)]];
    });
  });
}
