// An orthographic camera. The plane is seen through the same one, from above.

import { add, clamp, corners, cross, dot, heading, middle, subtract, UP } from './vector.js';

/** @import {Extent, Point} from './types.js' */

/**
 * @typedef {{target: Point, scale: number, azimuth: number, elevation: number}} Camera  scale is pixels per metre
 * @typedef {number[]} Pixel  from the stage's top left corner
 * @typedef {ReturnType<typeof viewOf>} View
 */

const SCALES = { least: 1e-3, most: 5000 };

export const VIEWPOINTS = {
  oblique: { azimuth: -0.7, elevation: 0.33 },
  top: { azimuth: 0, elevation: Math.PI / 2 },
  side: { azimuth: 0, elevation: 0 },
};

/** @param {Camera} camera @param {number[]} size */
export function viewOf({ target, scale, azimuth, elevation }, [width, height]) {
  const right = heading(azimuth);
  const toEye = add([0, 0, Math.sin(elevation)], cross(right, UP), Math.cos(elevation));
  const up = cross(toEye, right);
  /** @type {(pixel: Pixel) => Point} */
  const onScreen = ([x, y]) => add(add(target, right, (x - width / 2) / scale), up, (height / 2 - y) / scale);
  return {
    scale, width, height, right, up, toEye, onScreen,
    /** @type {(point: Point) => Pixel} */
    project(point) {
      const offset = subtract(point, target);
      return [width / 2 + scale * dot(offset, right), height / 2 - scale * dot(offset, up)];
    },
    /** Whether the view is too nearly level to tell where on a floor a pixel is. */
    level: toEye[2] < 0.15,
    /** The point under a pixel at the height z. @type {(pixel: Pixel, z: number) => Point} */
    onFloor(pixel, z) {
      const point = onScreen(pixel);
      return add(point, toEye, (z - point[2]) / toEye[2]);
    },
  };
}

/** @type {(camera: Camera, size: number[], extent: Extent) => Camera} */
export function fitted(camera, size, extent) {
  const border = 48; // for the toolbars
  const target = middle(extent);
  const pixels = corners(extent).map(viewOf({ ...camera, target, scale: 1 }, [0, 0]).project);
  const room = size.map((length, axis) => Math.max(length / 2 - border, border) / Math.max(...pixels.map((pixel) => pixel[axis])));
  return { ...camera, target, scale: clamp(Math.min(...room), SCALES.least, SCALES.most) };
}

/** @type {(camera: Camera, by: Pixel) => Camera} */
export const panned = (camera, [x, y]) => ({ ...camera, target: viewOf(camera, [0, 0]).onScreen([-x, -y]) });

/**
 * Keeps what is under the pixel in place.
 * @type {(camera: Camera, size: number[], pixel: Pixel, factor: number) => Camera}
 */
export function zoomed(camera, size, pixel, factor) {
  const next = { ...camera, scale: clamp(camera.scale * factor, SCALES.least, SCALES.most) };
  return { ...next, target: add(camera.target, subtract(viewOf(camera, size).onScreen(pixel), viewOf(next, size).onScreen(pixel))) };
}

/** @type {(camera: Camera, by: Pixel) => Camera} */
export function orbited(camera, [x, y]) {
  const radiansPerPixel = 0.007;
  return { ...camera, azimuth: camera.azimuth - x * radiansPerPixel, elevation: clamp(camera.elevation + y * radiansPerPixel, 0, Math.PI / 2) };
}
