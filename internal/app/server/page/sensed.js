// Clouds, meshes and OctoMaps, as the server writes them, turned into numbers.

/** @import {Cloud, Extent, Point, Scenario, Shape} from './types.js' */

/**
 * @typedef {object} Specks
 * @property {Float64Array} values  x, y, z and the size of each point or cube
 * @property {Point[][]} facets  the faces, cut to the heights that count
 * @property {number} thickness  of a face
 * @property {Extent} extent
 */

/** @type {(shape: Shape) => Cloud | undefined} */
export const bulkOf = (shape) => shape.cloud ?? shape.mesh;

/** @type {(text: string) => Uint8Array} */
function bytesOf(text) {
  const raw = atob(text);
  const bytes = new Uint8Array(raw.length);
  for (let i = 0; i < raw.length; i++) bytes[i] = raw.charCodeAt(i);
  return bytes;
}

/**
 * Splits a file at the end of its text header.
 * @type {(text: string, end: RegExp) => {header: string, body: DataView}}
 */
function sections(text, end) {
  const bytes = bytesOf(text);
  const start = new TextDecoder('latin1').decode(bytes.subarray(0, 1 << 16));
  const found = end.exec(start);
  const length = found ? found.index + found[0].length : bytes.length;
  return { header: start.slice(0, length), body: new DataView(bytes.buffer, length) };
}

/** @type {(values: Float64Array, facets?: Point[][], thickness?: number) => Specks} */
function withExtent(values, facets = [], thickness = 0) {
  const [min, max] = [Infinity, -Infinity].map((far) => Array(3).fill(values.length + facets.length > 0 ? far : 0));
  /** @type {(from: ArrayLike<number>, first: number, size: number) => void} */
  const include = (from, first, size) => {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], from[first + axis] - size / 2);
      max[axis] = Math.max(max[axis], from[first + axis] + size / 2);
    }
  };
  for (let i = 0; i < values.length; i += 4) include(values, i, values[i + 3]);
  for (const facet of facets) for (const corner of facet) include(corner, 0, thickness);
  return { values, facets, thickness, extent: { min, max } };
}

/**
 * The part of a convex polygon that lies between two heights.
 * @type {(facet: Point[], low: number, high: number) => Point[]}
 */
export function between(facet, low, high) {
  if (facet.every(([, , z]) => z >= low && z <= high)) return facet;
  /** @type {(ring: Point[], level: number, side: number) => Point[]} */
  const clip = (ring, level, side) => ring.flatMap((a, i) => {
    const b = ring[(i + 1) % ring.length];
    const [overA, overB] = [side * (a[2] - level), side * (b[2] - level)];
    return [...(overA >= 0 ? [a] : []), ...(overA * overB < 0 ? [a.map((v, axis) => v + ((b[axis] - v) * overA) / (overA - overB))] : [])];
  });
  return clip(clip(facet, low, 1), high, -1);
}

/**
 * Reads the lists, or else the data, which the server always writes as x, y and z alone: in a binary PCD, or with triangles in a binary PLY.
 * @type {(cloud: Cloud) => {count: number, read: (point: number, axis: number) => number, faces: number[][]}}
 */
function contentsOf({ points, vertices, faces = [], data }) {
  const listed = points ?? vertices ?? [];
  if (!data) return { count: listed.length, read: (point, axis) => listed[point][axis] ?? 0, faces };
  const { header, body } = sections(data, /(DATA binary|end_header)\n/);
  const size = /SIZE 8|double/.test(header) ? 8 : 4;
  const [count, triangles] = [/(?:POINTS|element vertex) (\d+)/, /element face (\d+)/].map((pattern) => Number(pattern.exec(header)?.[1] ?? 0));
  return {
    count,
    read: (point, axis) => body[size === 8 ? 'getFloat64' : 'getFloat32']((3 * point + axis) * size, true),
    faces: Array.from({ length: triangles }, (_, i) => [1, 5, 9].map((at) => body.getInt32(3 * size * count + 13 * i + at, true))),
  };
}

/** @type {WeakMap<object, Specks>} */
const known = new WeakMap();

/**
 * The points and the faces that count. A mesh's vertices count only as corners.
 * @type {(shape: Shape) => Specks}
 */
export function cloudSpecks(shape) {
  const cloud = bulkOf(shape) ?? {};
  const before = known.get(cloud);
  if (before) return before;
  const { radius = 0, z: [low, high] = [-Infinity, Infinity] } = cloud;
  const { count, read, faces } = contentsOf(cloud);
  /** @type {Point[]} */
  const corners = Array(faces.length > 0 ? count : 0);
  /** @type {(i: number) => Point} */
  const corner = (i) => (corners[i] ??= [read(i, 0), read(i, 1), read(i, 2)]);
  const facets = faces.map((face) => between(face.map(corner), low, high)).filter((facet) => facet.length > 0);
  const values = new Float64Array(shape.mesh ? 0 : 4 * count);
  let used = 0;
  for (let i = 0; 4 * i < values.length; i++) {
    const z = read(i, 2);
    if (z < low || z > high || corners[i]) continue;
    values[used++] = read(i, 0);
    values[used++] = read(i, 1);
    values[used++] = z;
    values[used++] = 2 * radius;
  }
  const specks = withExtent(values.subarray(0, used), facets, 2 * radius);
  known.set(cloud, specks);
  return specks;
}

/**
 * The occupied cubes of a scenario's OctoMap. Each branch has two bits for each child: 2 is occupied, and 3 another branch.
 * @type {(map: NonNullable<Scenario['map']>) => Specks}
 */
export function octoMapSpecks(map) {
  const before = known.get(map);
  if (before) return before;
  const { header, body } = sections(map.octomap ?? '', /\n[ \t]*data\b.*\r?\n/);
  /** @type {number[]} */
  const values = [];
  let offset = 0;
  /** @type {(x: number, y: number, z: number, side: number) => void} */
  const walk = (x, y, z, side) => {
    const children = body.getUint16(offset, true);
    offset += 2;
    for (let i = 0; i < 8; i++) {
      const state = (children >> (2 * i)) & 3;
      if (state < 2) continue;
      const [cx, cy, cz] = [x + (i & 1 ? side : -side) / 4, y + (i & 2 ? side : -side) / 4, z + (i & 4 ? side : -side) / 4];
      if (state === 3) walk(cx, cy, cz, side / 2);
      else values.push(cx, cy, cz, side / 2);
    }
  };
  if (body.byteLength > 1) walk(0, 0, 0, 2 ** 16 * Number(/\n\s*res\s+(\S+)/.exec(header)?.[1]));
  const specks = withExtent(Float64Array.from(values));
  known.set(map, specks);
  return specks;
}
