// Inputs that are bound to values in the scenario.

import { element } from './dom.js';
import { bulkOf, cloudSpecks } from './sensed.js';
import { heightOf, kindOf } from './shapes.js';
import { setValue, state, valueAt, watch } from './store.js';
import { inSpace } from './vehicle.js';

/** @import {Path} from './types.js' */

/**
 * @typedef {object} Binding
 * @property {string} name  for screen readers
 * @property {() => number | undefined} read
 * @property {(value: number | undefined) => void} write
 * @property {string} [placeholder]  what a blank means; without one, a blank is refused
 */

const ANGLES = /^(yaw|trailer\d*_yaw|roll|pitch|rpy|steer|steer_rate|hitch_angle|yaw_rate|yaw_accel|tilt|body_rate|view_angle)$/;
const AXES = ['x', 'y', 'z'];
// The other members of a union can be edited in the file.
const MOST_MEMBERS = 12;

/** @type {WeakMap<Element, () => void>} */
const refreshers = new WeakMap();

/**
 * Rebuilds a panel only when its layout changes, so that a field keeps the focus while its value is followed.
 * @type {(panel: HTMLElement, layout: () => unknown, build: () => Node[]) => void}
 */
export function maintain(panel, layout, build) {
  let built = '';
  watch(['scenario', 'selection', 'described'], () => {
    const wanted = JSON.stringify([layout()]);
    if (wanted !== built) panel.replaceChildren(...build());
    built = wanted;
    for (const input of panel.querySelectorAll('input')) refreshers.get(input)?.();
  });
}

/**
 * Angles are typed in degrees, and kept in radians.
 * @type {(key: string) => number}
 */
const factorOf = (key) => (ANGLES.test(key) ? 180 / Math.PI : 1);

/** @type {(binding: Binding, factor: number) => HTMLInputElement} */
function numberInput({ name, read, write, placeholder }, factor) {
  const input = element('input', { type: 'number', step: 'any', ariaLabel: name, placeholder: placeholder ?? '' });
  const refresh = () => {
    const value = read();
    input.value = typeof value !== 'number' ? '' : String(Number((value * factor).toFixed(factor === 1 ? 6 : 2)));
  };
  input.onchange = () => {
    if (Number.isFinite(input.valueAsNumber)) write(input.valueAsNumber / factor);
    else if (placeholder !== undefined && !input.validity.badInput) write(undefined);
    refresh();
  };
  refreshers.set(input, refresh);
  return input;
}

/** @type {(path: Path, placeholder?: string) => Binding} */
export const bound = (path, placeholder) => ({
  name: path.join(' '), placeholder, read: () => valueAt(state.scenario, path), write: (value) => setValue(path, value),
});

/** @type {(path: Path, size: number) => Binding[]} */
export const boundList = (path, size) => AXES.slice(0, size).map((axis, i) => ({
  name: [...path, axis].join(' '),
  read: () => valueAt(state.scenario, path)?.[i] ?? 0,
  write: (value) => setValue(path, (valueAt(state.scenario, path) ?? Array(size).fill(0)).with(i, value)),
}));

/** @type {(label: string, title: string, ...controls: HTMLElement[]) => HTMLElement} */
export const row = (label, title, ...controls) =>
  element('div', { className: 'row', title }, element('span', {}, label), element('div', {}, ...controls));

/** @type {(key: string, bindings: Binding[], title?: string) => HTMLElement} */
export function numberRow(key, bindings, title = '') {
  const factor = factorOf(key);
  const unit = factor === 1 ? '' : key.endsWith('_rate') ? ' °/s' : key.endsWith('_accel') ? ' °/s²' : ' °';
  return row(key.replaceAll('_', ' ') + unit, title.replace(/\brad\b/, 'degrees'), ...bindings.map((binding) => numberInput(binding, factor)));
}

/** @type {(label: string, path: Path) => HTMLElement} */
export function textRow(label, path) {
  const input = element('input', { type: 'text', ariaLabel: path.join(' '), spellcheck: false });
  input.onchange = () => setValue(path, input.value || undefined);
  refreshers.set(input, () => {
    input.value = valueAt(state.scenario, path) ?? '';
  });
  return row(label, '', input);
}

/** @type {(label: string, title: string, read: () => boolean, write: (checked: boolean) => void) => HTMLElement} */
export function checkRow(label, title, read, write) {
  const input = element('input', { type: 'checkbox', ariaLabel: label, onchange: () => write(input.checked) });
  refreshers.set(input, () => {
    input.checked = read();
  });
  return row(label, title, input);
}

/** @type {(path: Path) => HTMLElement} */
export const nameRow = (path) => textRow('name', path);

/** @type {(text: string) => HTMLElement} */
export const heading = (text) => element('h3', {}, text);

/**
 * What decides which rows a shape has.
 * @type {(path: Path) => unknown}
 */
export function shapeLayout(path) {
  const shape = valueAt(state.scenario, path);
  const bulk = shape && bulkOf(shape);
  if (bulk) return [kindOf(shape), Boolean(bulk.z), countsOf(shape)];
  return shape && [kindOf(shape), Object.keys(shape[kindOf(shape)])];
}

/**
 * A shape's dimensions and, in the plane, its height and those of its members.
 * @type {(path: Path) => HTMLElement[]}
 */
export function shapeRows(path) {
  if (inSpace(state.scenario)) return dimensionRows(path);
  const members = [...(valueAt(state.scenario, path).union ?? []).keys()].slice(0, MOST_MEMBERS);
  return [
    ...dimensionRows(path),
    heightRow('height', path, 'any'),
    ...members.map((i) => heightRow(`height of shape ${i + 1}`, [...path, 'union', i], 'as above')),
  ];
}

/** @type {(label: string, path: Path, placeholder: string) => HTMLElement} */
function heightRow(label, path, placeholder) {
  const range = () => heightOf(valueAt(state.scenario, path));
  /** @type {(end: number, value: number) => number[]} */
  const withEnd = (end, value) => (range() ?? [0, value + 1]).with(end, value);
  /** @type {Binding[]} */
  const ends = ['low', 'high'].map((side, end) => ({
    name: [...path, 'height', side].join(' '),
    placeholder,
    read: () => range()?.[end],
    write: (value) => setValue([...path, 'height'], value === undefined ? undefined : withEnd(end, value)),
  }));
  return numberRow(label, ends, 'Low and high, m. Two shapes meet only if their heights overlap');
}

/**
 * Shapes that are made of many points or rows are only described.
 * @type {(path: Path) => HTMLElement[]}
 */
function dimensionRows(path) {
  const shape = valueAt(state.scenario, path);
  const kind = kindOf(shape);
  const fields = shape[kind];
  if (bulkOf(shape)) return cloudRows([...path, kind], kind);
  if (kind === 'point') return [numberRow(kind, boundList([...path, kind], fields.length))];
  if (Array.isArray(fields) || fields.a) {
    const parts = kind === 'union' ? 'shapes' : fields.a ? 'rows' : 'points';
    return [row(kind, '', element('small', {}, `${(fields.a ?? fields).length} ${parts}`))];
  }
  return Object.entries(fields).map(([key, value]) =>
    numberRow(key, Array.isArray(value) ? boundList([...path, kind, key], value.length) : [bound([...path, kind, key])]),
  );
}

/** @type {(shape: import('./types.js').Shape) => string} */
function countsOf(shape) {
  const { values, facets } = cloudSpecks(shape);
  return [...(values.length > 0 || facets.length === 0 ? [`${values.length / 4} points`] : []), ...(facets.length > 0 ? [`${facets.length} faces`] : [])].join(', ');
}

/** @type {(path: Path, kind: string) => HTMLElement[]} */
function cloudRows(path, kind) {
  const cloud = valueAt(state.scenario, path);
  const { extent } = cloudSpecks({ [kind]: cloud });
  const toggle = () => setValue([...path, 'z'], cloud.z ? undefined : [Math.floor(extent.min[2]), Math.ceil(extent.max[2])]);
  const hasHeights = cloud.data || cloud.vertices || cloud.points?.[0]?.length === 3;
  return [
    row(kind, '', element('small', {}, countsOf({ [kind]: cloud }))),
    ...(kind === 'cloud' ? [numberRow('radius', [bound([...path, 'radius'], '0')], 'Of the ball round each point, m')] : []),
    ...(hasHeights ? [row('slice', 'Keep only what lies between two heights', element('input', { type: 'checkbox', ariaLabel: 'slice', checked: Boolean(cloud.z), onchange: toggle }))] : []),
    ...(cloud.z ? [numberRow('low, high', [0, 1].map((end) => bound([...path, 'z', end])))] : []),
  ];
}
