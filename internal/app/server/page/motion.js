// Where things are at a given time.

import { meshesOf, placeMesh } from './shapes.js';
import { between, poseOf } from './vector.js';

/** @import {Frame, Mesh, Obstacle, Pose} from './types.js' */

/**
 * The entries around a time, and the share of the way between them. The ends are held.
 * @type {<T extends {t: number}>(entries: T[], t: number) => [T, T, number]}
 */
function around(entries, t) {
  const next = entries.findIndex((entry) => entry.t > t);
  if (next <= 0) {
    const end = entries[next === 0 ? 0 : entries.length - 1];
    return [end, end, 0];
  }
  const [before, after] = [entries[next - 1], entries[next]];
  return [before, after, (t - before.t) / (after.t - before.t)];
}

/** @type {(a: Record<string, number>, b: Record<string, number>, share: number) => Record<string, number>} */
const blend = (a, b, share) =>
  Object.fromEntries(Object.keys({ ...a, ...b }).map((key) => [key, (a[key] ?? 0) * (1 - share) + (b[key] ?? 0) * share]));

/** @type {(frames: Frame[], t: number) => Frame} */
export function frameAt(frames, t) {
  const [before, after, share] = around(frames, t);
  const poses = before.poses.map(({ at, axes }, i) => ({
    at: between(at, after.poses[i].at, share),
    axes: axes.map((axis, k) => between(axis, after.poses[i].axes[k], share)),
  }));
  return { ...(share < 0.5 ? before : after), t, poses, curves: before.curves.map((v, i) => v + share * (after.curves[i] - v)) };
}

/** @type {(obstacle: Obstacle, t: number) => Pose} */
export function obstaclePose({ motion = [{ t: 0 }] }, t) {
  const { x = 0, y = 0, z = 0, yaw = 0 } = blend(...around(motion, t));
  return poseOf([x, y, z], [0, 0, yaw]);
}

/** @type {(obstacle: Obstacle, t: number) => Mesh[]} */
export function obstacleMeshes(obstacle, t) {
  if (!obstacle.motion) return meshesOf(obstacle);
  const pose = obstaclePose(obstacle, t);
  return meshesOf(obstacle).map((mesh) => placeMesh(mesh, pose));
}
