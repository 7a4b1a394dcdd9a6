// The side panel's first tab: the scene's settings, its items, and the selected one's fields.

import { byId, element } from './dom.js';
import { bound, boundList, heading, maintain, nameRow, numberRow, row, shapeLayout, shapeRows } from './fields.js';
import { deleteSelection, focusedLook, sceneExtent } from './scene.js';
import { kindOf } from './shapes.js';
import { setValue, state, update, watch } from './store.js';
import { endOf, endsOf, inSpace } from './vehicle.js';

/** @import {End, Item} from './types.js' */

// The rest can be picked on the stage, and edited in the file.
const MOST_LISTED = 300;
const MOST_WAYPOINTS = 12;

const axes = () => ['x', 'y', 'z'].slice(0, inSpace(state.scenario) ? 3 : 2);

export function startScenePanel() {
  maintain(byId('settings'), () => [axes(), Boolean(state.scenario.bounds), Boolean(state.scenario.map?.octomap), state.scenario.map?.unknown], settingRows);
  maintain(byId('items'), () => listed().map(describe), itemButtons);
  maintain(byId('selected'), selectionLayout, selectionRows);
  watch(['selection', 'scenario'], () => {
    for (const button of byId('items').querySelectorAll('button')) button.ariaPressed = String(button.value === String(state.selection));
  });
  watch(['selection'], () => byId('items').querySelector('[aria-pressed=true]')?.scrollIntoView({ block: 'nearest' }));
}

function settingRows() {
  const { bounds, map } = state.scenario;
  const size = axes().length;
  const toggle = () => {
    const { min, max } = sceneExtent(state.scenario);
    setValue(['bounds'], bounds ? undefined : { min: min.slice(0, size).map(Math.floor), max: max.slice(0, size).map(Math.ceil) });
  };
  return [
    nameRow(['name']),
    numberRow('margin', [bound(['margin'], String(state.catalogue.margin))], 'Clearance to keep from every obstacle at all times, m'),
    ...(map?.octomap ? [unknownRow(map.unknown === 'free')] : []),
    row('bounds', 'A box that holds the reference point', element('input', { type: 'checkbox', ariaLabel: 'bounds', checked: Boolean(bounds), onchange: toggle })),
    ...(bounds ? ['min', 'max'].map((key) => numberRow(key, boundList(['bounds', key], size))) : []),
  ];
}

/** @type {(free: boolean) => HTMLElement} */
function unknownRow(free) {
  const onchange = () => setValue(['map', 'unknown'], free ? undefined : 'free');
  const box = element('input', { type: 'checkbox', ariaLabel: 'unknown is free', checked: free, onchange });
  return row('unknown is free', 'Whether the vehicle may enter what the sensor has not seen. That is not drawn', box);
}

/** @type {() => Item[]} */
const listed = () => [...endsOf(state.scenario).map(({ item }) => item), ...state.scenario.obstacles.slice(0, MOST_LISTED).keys()];

/** @type {(item: Item) => {name: string, kind: string, look: string}} */
function describe(item) {
  if (typeof item !== 'number') return { name: item, kind: '', look: item };
  const obstacle = state.scenario.obstacles[item];
  const look = obstacle.motion ? 'moving' : 'still';
  return { name: obstacle.name ?? `obstacles[${item}]`, kind: (obstacle.motion ? 'moving ' : '') + kindOf(obstacle), look };
}

const itemButtons = () => listed().map((item) => {
  const { name, kind, look } = describe(item);
  const properties = { className: look, value: String(item), title: name, onclick: () => update({ selection: item }) };
  return element('button', properties, element('span', {}, name), element('small', {}, kind));
});

function selectionLayout() {
  const { selection, scenario } = state;
  if (typeof selection !== 'number') return [selection, focusedLook().states];
  return [selection, shapeLayout(['obstacles', selection]), scenario.obstacles[selection].motion?.length];
}

function selectionRows() {
  const { selection } = state;
  if (selection === null) return [element('p', {}, 'Select the start, the goal or an obstacle to edit its numbers.')];
  return typeof selection === 'number' ? obstacleRows(selection) : endRows(endOf(state.scenario, selection));
}

/** @type {(end: End) => HTMLElement[]} */
function endRows({ look: { states, position }, role, path }) {
  const rows = [
    heading(role),
    ...(position.length > 0 ? [numberRow('position', position.map((axis) => bound([...path, axis])), 'The reference point, m')] : []),
    ...states.filter(({ name }) => !position.includes(name)).map((each) => numberRow(each.name, [bound([...path, each.name], each[role])])),
  ];
  if (role === 'start') return rows;
  return [...rows, heading('Tolerance'), ...['position', 'yaw'].map((key) => numberRow(key, [bound([...path, 'tolerance', key], '0')]))];
}

/** @type {(index: number) => HTMLElement[]} */
function obstacleRows(index) {
  const path = ['obstacles', index];
  const waypoints = (state.scenario.obstacles[index].motion ?? []).slice(0, MOST_WAYPOINTS);
  const keys = ['t', ...axes()];
  const remove = element('button', { id: 'delete', className: 'danger', onclick: deleteSelection }, 'Delete');
  return [
    element('div', { className: 'titled' }, heading('Obstacle'), remove),
    nameRow([...path, 'name']),
    ...shapeRows(path),
    ...(waypoints.length > 0 ? [heading(`Motion: ${keys.join(', ')}`)] : []),
    ...waypoints.map((_, i) => numberRow(`waypoint ${i + 1}`, keys.map((key) => bound([...path, 'motion', i, key], key === 't' ? undefined : '0')))),
  ];
}
