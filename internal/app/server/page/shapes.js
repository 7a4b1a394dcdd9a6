// Turns the shapes of the file format into meshes, and moves them.

import { bulkOf, cloudSpecks } from './sensed.js';
import { add, corners, dot, extentOf, heading, middle, ORIGIN, place, poseOf, scale, subtract, tidy, turn } from './vector.js';

/** @import {Mesh, Point, Pose, Shape} from './types.js' */

const NOT_KINDS = ['name', 'motion', 'margin', 'height', 'outline', 'max_speed', 'direction', 'backtrack', 'reverse', 'cost'];
const IMPLICIT_KINDS = ['hull', 'halfspaces', 'conic'];
// Indices into corners(), anticlockwise from outside. The first face is also the outline in the plane.
const BOX_FACES = [[4, 5, 7, 6], [0, 2, 3, 1], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/** @type {(shape: Shape) => string} */
export const kindOf = (shape) => Object.keys(shape).find((key) => !NOT_KINDS.includes(key)) ?? '';

/**
 * Hands out the server's meshes, which come in this order.
 * @type {(shapes: Shape[], meshes: Mesh[]) => void}
 */
export function attachMeshes(shapes, meshes) {
  for (const shape of shapes) {
    if (shape.union) attachMeshes(shape.union, meshes);
    else if (IMPLICIT_KINDS.includes(kindOf(shape))) shape.outline = meshes.shift();
  }
}

/** @type {(mesh: Mesh, pose: Pose) => Mesh} */
export const placeMesh = (mesh, pose) => mesh.map((face) => face.map((point) => place(pose, point)));

/** @type {WeakMap<Shape, Mesh[]>} */
const built = new WeakMap();

/** @type {(shape: Shape) => Mesh[]} */
export function meshesOf(shape) {
  const meshes = built.get(shape) ?? shape.union?.flatMap(meshesOf) ?? [shape.outline ?? build(shape)];
  built.set(shape, meshes);
  return meshes;
}

/**
 * A height may be one number, from the ground.
 * @type {(shape: Shape | undefined) => number[] | undefined}
 */
export const heightOf = (shape) => (typeof shape?.height === 'number' ? [0, shape.height] : shape?.height);

/**
 * The height of each of a shape's meshes: its own, or else that of the union that it is in.
 * @type {(shape: Shape, outer?: number[]) => (number[] | undefined)[]}
 */
export function heightsOf(shape, outer) {
  const height = heightOf(shape) ?? outer;
  return shape.union?.flatMap((/** @type {Shape} */ member) => heightsOf(member, height)) ?? [height];
}

/** @type {(shape: Shape) => Point} */
export const centreOf = (shape) => middle(extentOf(meshesOf(shape).flat(2)));

/** @type {(shape: Shape) => Mesh} */
function build(shape) {
  const kind = kindOf(shape);
  const fields = shape[kind];
  switch (kind) {
    case 'point':
      return [[fields]];
    case 'polygon':
      return [fields];
    case 'polyline':
      return fields.length < 2 ? [fields] : fields.slice(1).map((/** @type {Point} */ to, /** @type {number} */ i) => [fields[i], to]);
    case 'cloud':
    case 'mesh': // only for its extent
      return boxMesh(cloudSpecks(shape).extent);
    case 'box':
      return placeMesh(boxMesh(fields), frameOf(fields));
  }
  const radii = fields.radii ?? Array(kind === 'sphere' ? 3 : 2).fill(fields.radius ?? 0);
  return placeMesh(ballMesh(radii, fields.p ?? 2), frameOf(fields));
}

/** @type {(fields: Record<string, any>) => Pose} */
const frameOf = (fields) => poseOf(fields.center ?? ORIGIN, fields.rpy ?? [0, 0, fields.yaw ?? 0]);

/** @type {(fields: Record<string, Point>) => Mesh} */
function boxMesh({ min, max, size }) {
  const points = corners(size ? { min: scale(size, -0.5), max: scale(size, 0.5) } : { min, max });
  return BOX_FACES.slice(0, (size ?? min).length === 2 ? 1 : 6).map((face) => face.map((corner) => points[corner]));
}

/** @type {(radii: number[], p: number) => Mesh} */
function ballMesh(radii, p) {
  /** @type {(longitude: number, latitude: number) => Point} */
  const surface = (longitude, latitude) => {
    const ray = add([0, 0, Math.sin(latitude)], heading(longitude), Math.cos(latitude));
    const longest = Math.max(...ray.map(Math.abs)); // keeps a high power from underflowing
    const norm = longest * ray.reduce((sum, v) => sum + Math.abs(v / longest) ** p, 0) ** (1 / p);
    return ray.map((v, axis) => (v / norm) * (radii[axis] ?? 0));
  };
  if (radii.length === 2) return [Array.from({ length: 72 }, (_, i) => surface((i * Math.PI) / 36, 0))];
  const rings = 12;
  const step = Math.PI / rings;
  return Array.from({ length: 2 * rings * rings }, (_, i) => {
    const [west, south] = [Math.floor(i / rings) * step, (i % rings) * step - Math.PI / 2];
    return [surface(west, south), surface(west + step, south), surface(west + step, south + step), surface(west, south + step)];
  });
}

/**
 * Returns the shape turned about the vertical through the pivot, and then shifted.
 * @type {(shape: Shape, shift: Point, angle?: number, pivot?: Point) => Shape}
 */
export function moveShape(shape, shift, angle = 0, pivot = ORIGIN) {
  const kind = kindOf(shape);
  if (bulkOf(shape)) return shape; // it stays where it was measured
  const fields = shape[kind];
  const pose = poseOf(subtract(add(pivot, shift), turn(pivot, 2, angle)), [0, 0, angle]);
  /** @type {(point: Point) => Point} */
  const move = (point) => place(pose, point).slice(0, point.length).map(tidy);
  let moved;
  if (kind === 'union') moved = fields.map((/** @type {Shape} */ part) => moveShape(part, shift, angle, pivot));
  else if (kind === 'point') moved = move(fields);
  else if (Array.isArray(fields)) moved = fields.map(move);
  else if (fields.a) moved = moveRows(fields, angle, pose.at);
  else if (fields.min && angle === 0) moved = { min: move(fields.min), max: move(fields.max) };
  else moved = moveCentred(kind, fields, move, angle);
  return { ...shape, [kind]: moved, outline: shape.outline && placeMesh(shape.outline, pose) };
}

/** @type {(fields: {a: Point[], b: number[]}, angle: number, shift: Point) => object} */
function moveRows(fields, angle, shift) {
  const a = fields.a.map((row) => turn(row, 2, angle).slice(0, row.length));
  return { ...fields, a, b: fields.b.map((b, i) => b + dot(a[i], shift)) };
}

/** @type {(kind: string, fields: Record<string, any>, move: (point: Point) => Point, angle: number) => object} */
function moveCentred(kind, { min, max, ...fields }, move, angle) {
  const dim = (min ?? fields.size ?? fields.radii)?.length ?? (kind === 'sphere' ? 3 : 2);
  if (min) fields.size = subtract(max, min).slice(0, dim).map(tidy);
  fields.center = move((min ? middle({ min, max }) : (fields.center ?? ORIGIN)).slice(0, dim));
  if (fields.rpy) fields.rpy = add(fields.rpy, [0, 0, angle]);
  else if (angle !== 0 && !('radius' in fields)) fields.yaw = tidy((fields.yaw ?? 0) + angle);
  return fields;
}
