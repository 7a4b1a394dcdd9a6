// Clouds and OctoMaps, as the server writes them, turned into numbers.

/** @import {Cloud, Extent, Scenario} from './types.js' */

/** @typedef {{values: Float64Array, extent: Extent}} Specks  x, y, z and the size of each point or cube */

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

/** @type {(values: Float64Array) => Specks} */
function withExtent(values) {
  const [min, max] = [Infinity, -Infinity].map((far) => Array(3).fill(values.length > 0 ? far : 0));
  for (let i = 0; i < values.length; i += 4) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], values[i + axis] - values[i + 3] / 2);
      max[axis] = Math.max(max[axis], values[i + axis] + values[i + 3] / 2);
    }
  }
  return { values, extent: { min, max } };
}

/** @type {WeakMap<object, Specks>} */
const known = new WeakMap();

/**
 * The points that count. The server's data is always a binary PCD of x, y and z alone.
 * @type {(cloud: Cloud) => Specks}
 */
export function cloudSpecks(cloud) {
  const before = known.get(cloud);
  if (before) return before;
  const { points = [], data = '', radius = 0, z: [low, high] = [-Infinity, Infinity] } = cloud;
  const { header, body } = sections(data, /DATA binary\n/);
  const size = header.includes('SIZE 8') ? 8 : 4;
  /** @type {(point: number, axis: number) => number} */
  const read = (point, axis) => (!data ? (points[point][axis] ?? 0) : body[size === 8 ? 'getFloat64' : 'getFloat32']((3 * point + axis) * size, true));
  const values = new Float64Array(4 * (data ? body.byteLength / (3 * size) : points.length));
  let used = 0;
  for (let i = 0; 4 * i < values.length; i++) {
    const z = read(i, 2);
    if (z < low || z > high) continue;
    values[used++] = read(i, 0);
    values[used++] = read(i, 1);
    values[used++] = z;
    values[used++] = 2 * radius;
  }
  const specks = withExtent(values.subarray(0, used));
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
