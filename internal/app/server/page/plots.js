// Speed, steering and clearance over time. They share the clock with the stage.

import { all } from './dom.js';
import { frameAt } from './motion.js';
import { Pen } from './pen.js';
import { duration, seek } from './playback.js';
import { state, watch } from './store.js';
import { add, clamp, extentOf, multiples, roundStep, tidy } from './vector.js';

/** @import {Frame, Scenario} from './types.js' */

/**
 * @typedef {object} Quantity
 * @property {string} title
 * @property {string} unit
 * @property {(frame: Frame) => number | undefined} of
 * @property {number[]} limits
 */

const INSET = { left: 38, right: 10, top: 6, bottom: 18 };
const DEGREES = 180 / Math.PI;

/** @type {(scenario: Scenario) => Quantity[]} */
function quantitiesOf({ vehicle, margin = state.catalogue.margin }) {
  /** @type {(key: string, factor?: number) => number[]} */
  const limit = (key, factor = 1) => {
    const given = vehicle.limits?.[key] ?? [];
    return (Array.isArray(given) ? given : [-given, given]).map((v) => v * factor);
  };
  /** @type {(title: string, unit: string, key: string, factor?: number) => Quantity} */
  const limited = (title, unit, key, factor = 1) => ({ title, unit, of: (f) => f.state[key] * factor, limits: limit(key, factor) });
  /** @type {Quantity} */
  const clearance = { title: 'Clearance', unit: 'm', of: (f) => f.nearest?.clearance, limits: [margin] };
  if (vehicle.model === 'quadcopter') {
    return [
      { title: 'Speed', unit: 'm/s', of: ({ state: s }) => Math.hypot(s.vx, s.vy, s.vz), limits: [] },
      { title: 'Tilt', unit: '°', of: ({ state: s }) => DEGREES * Math.acos(Math.cos(s.roll) * Math.cos(s.pitch)), limits: [] },
      clearance,
    ];
  }
  const turning = vehicle.wheelbase ? limited('Steering', '°', 'steer', DEGREES) : limited('Yaw rate', '°/s', 'yaw_rate', DEGREES);
  return [limited('Speed', 'm/s', 'speed'), turning, clearance];
}

export function startPlots() {
  all('.plot').forEach((figure, i) => {
    const canvas = /** @type {HTMLCanvasElement} */ (figure.querySelector('canvas'));
    const [title, reading] = figure.querySelectorAll('figcaption > *');
    canvas.onpointerdown = canvas.onpointermove = (event) => {
      if (event.type === 'pointerdown') canvas.setPointerCapture(event.pointerId);
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      seek(((event.offsetX - INSET.left) / (canvas.clientWidth - INSET.left - INSET.right)) * timeSpan());
    };
    watch(['plan', 'time', 'layers', 'size', 'colours'], () => {
      const quantity = quantitiesOf(state.plan?.scenario ?? state.scenario)[i];
      const now = duration() > 0 && state.plan ? quantity.of(frameAt(state.plan.frames, state.time)) : undefined;
      title.textContent = canvas.ariaLabel = quantity.title;
      reading.textContent = now === undefined ? '' : formatted(now, quantity.unit);
      drawPlot(canvas, quantity, now);
    });
  });
}

/** @type {(value: number, unit: string) => string} */
function formatted(value, unit) {
  const [digits, space] = unit.startsWith('°') ? [1, ''] : [2, ' '];
  return Number(value.toFixed(digits)).toFixed(digits) + space + unit; // rounding twice drops the sign of −0.00
}

const shownGuess = () => (state.layers.guess && state.plan?.guess) || [];

/** The guess is usually slower than the optimum, and is cut off if it would crowd that out. */
const timeSpan = () => clamp(shownGuess().at(-1)?.t ?? 0, duration(), 1.5 * duration());

/** @type {(canvas: HTMLCanvasElement, quantity: Quantity, now?: number) => void} */
function drawPlot(canvas, { of, limits }, now) {
  /** @type {(frames: Frame[]) => number[][]} */
  const curve = (frames) => frames.map((frame) => [frame.t, of(frame) ?? NaN]).filter(([, value]) => Number.isFinite(value));
  const [planned, guessed, span] = [curve(state.plan?.frames ?? []), curve(shownGuess()), timeSpan()];
  const { min, max } = extentOf([[0, 0], ...planned, ...guessed, ...limits.map((value) => [0, value])]);
  const padding = 0.08 * (max[1] - min[1]) || 1;
  const [low, high] = [min[1] - padding, max[1] + padding];
  const [width, height] = [canvas.clientWidth - INSET.left - INSET.right, canvas.clientHeight - INSET.top - INSET.bottom];
  const pen = new Pen(canvas, ([t, value]) => [INSET.left + (width * t) / span, INSET.top + (height * (high - value)) / (high - low)]);
  if (now === undefined) {
    pen.text(duration() > 0 ? 'No obstacles' : 'No motion', pen.size.map((length) => length / 2), 'muted');
    return;
  }
  for (const value of multiples(low, high, roundStep(((high - low) * 20) / height))) {
    pen.lines([[[0, value], [span, value]]], { stroke: value === 0 ? 'line' : 'grid' });
    pen.text(String(tidy(value)), add(pen.project([0, value]), [-7, 0]), 'muted', 'right');
  }
  for (const t of multiples(0, span, roundStep((span * 45) / width))) {
    pen.text(t === 0 ? '0 s' : String(tidy(t)), add(pen.project([t, low]), [0, 10]), 'muted');
  }
  pen.lines(limits.map((value) => [[0, value], [span, value]]), { stroke: 'bad', opacity: 0.55, dash: [2, 4] });
  pen.lines([guessed.filter(([t]) => t <= span)], { stroke: 'muted', opacity: 0.8, dash: [4, 4] });
  pen.faces([[[0, 0], ...planned, [duration(), 0]]], { fill: 'accent', wash: 0.1 });
  pen.lines([planned], { stroke: 'accent', width: 1.75 });
  for (const { t, clearance } of state.plan?.result.contacts ?? []) {
    pen.lines([[[t, low], [t, high]]], { stroke: clearance <= 0 ? 'bad' : 'reverse', opacity: 0.5, width: 2 });
  }
  pen.lines([[[state.time, low], [state.time, high]]], { stroke: 'ink', opacity: 0.5 });
  pen.dot([state.time, now], 3.5, { fill: 'accent', stroke: 'panel', width: 1.5 });
}
