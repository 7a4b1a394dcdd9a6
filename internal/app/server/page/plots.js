// The vehicle's plots and its clearance, over time. They share the clock with the stage.

import { all, element } from './dom.js';
import { frameAt } from './motion.js';
import { Pen } from './pen.js';
import { duration, seek } from './playback.js';
import { focusedLook, isFocused } from './scene.js';
import { state, watch } from './store.js';
import { add, clamp, extentOf, multiples, roundStep, tidy } from './vector.js';

/** @import {Frame, Motion} from './types.js' */

/**
 * @typedef {{name: string, colour: string, of: (frame: Frame) => number | undefined, limits: number[]}} Curve
 * @typedef {{title: string, unit: string, curves: Curve[]}} Chart
 */

const COLOURS = ['accent', 'reverse', 'good', 'moving', 'ink', 'plane'];
const INSET = { left: 38, right: 10, top: 6, bottom: 18 };
const DEGREES = 180 / Math.PI;

/** @type {() => Motion} */
function shownMotion() {
  return state.plan?.motions.find(({ look }) => isFocused(look)) ?? { look: focusedLook(), frames: [], guess: [] };
}

/** @type {() => Chart[]} */
function charts() {
  let count = 0;
  const own = shownMotion().look.plots.map(({ title, unit, traces }) => {
    const factor = unit.startsWith('rad') ? DEGREES : 1;
    const curves = traces.map(({ name, limits }, i) => {
      const index = count++;
      return { name, colour: COLOURS[i % COLOURS.length], of: (/** @type {Frame} */ f) => f.curves[index] * factor, limits: limits.map((v) => v * factor) };
    });
    return { title, unit: unit.replace('rad', '°'), curves };
  });
  const { margin = state.catalogue.margin } = state.plan?.scenario ?? state.scenario;
  return [...own, { title: 'Clearance', unit: 'm', curves: [{ name: '', colour: 'accent', of: (f) => f.nearest?.clearance, limits: [margin] }] }];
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
    watch(['plan', 'selection', 'time', 'layers', 'size', 'colours'], () => {
      const [shown, { frames }] = [charts(), shownMotion()];
      figure.parentElement?.style.setProperty('--plots', String(shown.length));
      figure.hidden = i >= shown.length;
      if (figure.hidden) return;
      const { curves, unit } = shown[i];
      const now = duration() > 0 && frames.length > 0 ? frameAt(frames, state.time) : undefined;
      const value = now && curves[0].of(now);
      canvas.ariaLabel = shown[i].title;
      title.replaceChildren(shown[i].title, ...(curves.length > 1 ? curves.map(legendEntry) : []));
      reading.textContent = value === undefined || curves.length > 1 ? unit : formatted(value, unit);
      drawPlot(canvas, curves, value === undefined ? undefined : now);
    });
  });
}

/** @type {(curve: Curve) => HTMLElement} */
function legendEntry({ name, colour }) {
  const entry = element('i', {}, name);
  entry.style.color = `var(--${colour})`;
  return entry;
}

/** @type {(value: number, unit: string) => string} */
function formatted(value, unit) {
  const [digits, space] = unit.startsWith('°') ? [1, ''] : [2, ' '];
  return Number(value.toFixed(digits)).toFixed(digits) + space + unit; // rounding twice drops the sign of −0.00
}

const shownGuess = () => (state.layers.guess ? shownMotion().guess : []);

/** The guess is usually slower than the optimum, and is cut off if it would crowd that out. */
const timeSpan = () => clamp(shownGuess().at(-1)?.t ?? 0, duration(), 1.5 * duration());

/** @type {(canvas: HTMLCanvasElement, curves: Curve[], now?: Frame) => void} */
function drawPlot(canvas, curves, now) {
  /** @type {(frames: Frame[]) => number[][][]} */
  const follow = (frames) => curves.map(({ of }) => frames.map((frame) => [frame.t, of(frame) ?? NaN]).filter(([, value]) => Number.isFinite(value)));
  const [planned, guessed, span] = [follow(shownMotion().frames), follow(shownGuess()), timeSpan()];
  const { min, max } = extentOf([[0, 0], ...planned.flat(), ...guessed.flat(), ...curves.flatMap(({ limits }) => limits.map((value) => [0, value]))]);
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
  const shared = curves.every(({ limits }) => limits.join() === curves[0].limits.join());
  curves.forEach(({ colour, limits }, i) => {
    pen.lines(limits.map((value) => [[0, value], [span, value]]), { stroke: shared ? 'bad' : colour, opacity: 0.55, dash: [2, 4] });
    pen.lines([guessed[i].filter(([t]) => t <= span)], { stroke: 'muted', opacity: 0.8, dash: [4, 4] });
    if (curves.length === 1) pen.faces([[[0, 0], ...planned[i], [planned[i].at(-1)?.[0] ?? 0, 0]]], { fill: colour, wash: 0.1 });
    pen.lines([planned[i]], { stroke: colour, width: 1.75 });
  });
  for (const { t, clearance } of state.plan?.result.contacts ?? []) {
    pen.lines([[[t, low], [t, high]]], { stroke: clearance <= 0 ? 'bad' : 'reverse', opacity: 0.5, width: 2 });
  }
  pen.lines([[[state.time, low], [state.time, high]]], { stroke: 'ink', opacity: 0.5 });
  for (const { colour, of } of curves) pen.dot([state.time, of(now) ?? 0], 3.5, { fill: colour, stroke: 'panel', width: 1.5 });
}
