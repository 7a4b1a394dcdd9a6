// An occupancy map as a picture.

import { place, poseOf } from './vector.js';

/** @import {Grid, Point} from './types.js' */

const MOST_PIXELS_ACROSS = 4096;

/**
 * Calls visit for each run of blocked or unknown cells, and returns the row's width.
 * @type {(row: string, visit?: (from: number, count: number, unknown: boolean) => void) => number}
 */
function scanRow(row, visit) {
  let width = 0;
  for (const [, digits, cell] of row.matchAll(/(\d*)(\D)/g)) {
    const count = Number(digits || 1);
    if (cell !== '.') visit?.(width, count, cell === '?');
    width += count;
  }
  return width;
}

/**
 * The map's corners, anticlockwise from the lower left.
 * @type {(grid: Grid) => Point[]}
 */
export function gridCorners({ resolution, origin: [x, y, yaw], rows }) {
  const [width, height] = [scanRow(rows[0]) * resolution, rows.length * resolution];
  return [[0, 0], [width, 0], [width, height], [0, height]].map((corner) => place(poseOf([x, y], [0, 0, yaw]), corner));
}

/** @type {WeakMap<Grid, {colour: string, picture: OffscreenCanvas}>} */
const pictures = new WeakMap();

/** @type {(grid: Grid, colour: string) => OffscreenCanvas} */
export function gridPicture(grid, colour) {
  const known = pictures.get(grid);
  if (known?.colour === colour) return known.picture;
  const [width, height] = [scanRow(grid.rows[0]), grid.rows.length];
  const picture = new OffscreenCanvas(Math.min(width, MOST_PIXELS_ACROSS), Math.min(height, MOST_PIXELS_ACROSS));
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (picture.getContext('2d'));
  context.scale(picture.width / width, picture.height / height);
  context.fillStyle = colour;
  grid.rows.forEach((row, y) => scanRow(row, (from, count, unknown) => {
    context.globalAlpha = unknown ? 0.45 : 1;
    context.fillRect(from, y, count, 1);
  }));
  pictures.set(grid, { colour, picture });
  return picture;
}
