// Draws the lines that vehicles are to follow.

import { valueAt } from './store.js';
import { add, cross, distance, place, subtract, unit, UP } from './vector.js';
import { endsOf, posesAt } from './vehicle.js';

/** @import {End, Follow, Point, Scenario} from './types.js' */
/** @import {Pen} from './pen.js' */
/** @import {View} from './camera.js' */

const ARROW_EVERY = 90; // pixels
const ARROW_SIZE = 5;

/**
 * Each line, with the start of its vehicle.
 * @type {(scenario: Scenario) => {start: End, follow: Follow, points: Point[]}[]}
 */
export const linesOf = (scenario) => endsOf(scenario).filter(({ role }) => role === 'start').flatMap((start) => {
  /** @type {Follow | undefined} */
  const follow = valueAt(scenario, start.look.member).follow;
  return follow ? [{ start, follow, points: follow.polyline.map(([x, y, z = 0]) => [x, y, z]) }] : [];
});

/** @type {(pen: Pen, view: View, scenario: Scenario) => void} */
export function drawLines(pen, view, scenario) {
  for (const { start, follow, points } of linesOf(scenario)) {
    const colour = start.look.colour ?? 'plane';
    if (follow.within) pen.lines([points], { stroke: colour, opacity: 0.13, width: 2 * follow.within * view.scale });
    pen.lines([points], { stroke: colour, width: 1.5, dash: [6, 4] });
    pen.lines(arrowsAlong(points, view.scale), { stroke: colour, width: 1.5 });
    if (follow.point) pen.dot(place(posesAt(start)[0], follow.point), 3, { fill: colour });
  }
}

/** @type {(points: Point[], scale: number) => Point[][]} */
function arrowsAlong(points, scale) {
  const MOST = 500;
  const lengths = points.slice(1).map((to, i) => distance(points[i], to));
  const spacing = Math.max(ARROW_EVERY / scale, lengths.reduce((sum, length) => sum + length, 0) / MOST);
  const arrows = [];
  let next = spacing / 2;
  for (const [i, length] of lengths.entries()) {
    for (; next < length; next += spacing) {
      const ahead = unit(subtract(points[i + 1], points[i]));
      const tip = add(points[i], ahead, next);
      const back = add(tip, ahead, -ARROW_SIZE / scale);
      const [left, right] = [1, -1].map((side) => add(back, cross(UP, ahead), (0.7 * side * ARROW_SIZE) / scale));
      arrows.push([left, tip, right]);
    }
    next -= length;
  }
  return arrows;
}
