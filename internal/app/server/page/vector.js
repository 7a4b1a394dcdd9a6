// Points and poses in space. A missing coordinate is 0, so planar points work too.

/** @import {Extent, Point, Pose} from './types.js' */

export const ORIGIN = [0, 0, 0];
export const UP = [0, 0, 1];

/** @type {(a: Point, b: Point, factor?: number) => Point} */
export const add = (a, b, factor = 1) => [a[0] + factor * b[0], a[1] + factor * b[1], (a[2] ?? 0) + factor * (b[2] ?? 0)];

/** @type {(a: Point, b: Point) => Point} */
export const subtract = (a, b) => add(a, b, -1);

/** @type {(a: Point, factor: number) => Point} */
export const scale = (a, factor) => add(ORIGIN, a, factor);

/** @type {(a: Point, b: Point) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + (a[2] ?? 0) * (b[2] ?? 0);

/** @type {(a: Point, b: Point) => Point} */
export const cross = ([ax, ay, az = 0], [bx, by, bz = 0]) => [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx];

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(...subtract(a, b));

/** @type {(a: Point) => Point} */
export const unit = (a) => scale(a, 1 / (Math.hypot(...a) || 1));

/** @type {(a: Point, b: Point, share: number) => Point} */
export const between = (a, b, share) => add(a, subtract(b, a), share);

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(angle: number) => Point} */
export const heading = (angle) => [Math.cos(angle), Math.sin(angle), 0];

/** @type {(from: Point, to: Point) => number} */
export const bearing = (from, to) => Math.atan2(to[1] - from[1], to[0] - from[0]);

/**
 * Turns a point about x (0), y (1) or z (2).
 * @type {(point: Point, axis: number, angle: number) => Point}
 */
export function turn(point, axis, angle) {
  const turned = add(ORIGIN, point);
  const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
  const [cos, sin] = heading(angle);
  [turned[i], turned[j]] = [cos * turned[i] - sin * turned[j], sin * turned[i] + cos * turned[j]];
  return turned;
}

/**
 * The order lists the axes from the first turn to the last: ROS's by default.
 * @type {(at: Point, rpy: number[], order?: number[]) => Pose}
 */
export function poseOf(at, rpy, order = [0, 1, 2]) {
  const axes = [[1, 0, 0], [0, 1, 0], UP].map((axis) => order.reduce((v, about) => turn(v, about, rpy[about]), axis));
  return { at, axes };
}

/** @type {(pose: Pose, point: Point) => Point} */
export const place = ({ at, axes }, [x, y, z = 0]) => add(add(add(at, axes[0], x), axes[1], y), axes[2], z);

/** @type {(points: Point[]) => Extent} */
export function extentOf(points) {
  const extent = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      extent.min[axis] = Math.min(extent.min[axis], point[axis] ?? 0);
      extent.max[axis] = Math.max(extent.max[axis], point[axis] ?? 0);
    }
  }
  return extent;
}

/** @type {(extent: Extent) => Point} */
export const middle = ({ min, max }) => between(min, max, 0.5);

/**
 * Bit i of a corner's index tells whether it is at the far end of axis i.
 * @type {(extent: Extent) => Point[]}
 */
export const corners = ({ min, max }) =>
  Array.from({ length: 8 }, (_, bits) => [0, 1, 2].map((axis) => ((bits >> axis) & 1 ? max : min)[axis] ?? 0));

/**
 * The least of 1, 2 and 5 times a power of ten that reaches the length.
 * @type {(length: number) => number}
 */
export function roundStep(length) {
  const decade = 10 ** Math.floor(Math.log10(length));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= length) ?? 10);
}

/** @type {(low: number, high: number, step: number) => number[]} */
export function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * Drops the noise of binary arithmetic, which would clutter a saved file.
 * @type {(value: number) => number}
 */
export const tidy = (value) => Number(value.toFixed(9));
