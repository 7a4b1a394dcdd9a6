// The side panel's first tab: the scene's settings, its items, and the selected one's fields.

import { byId, element } from './dom.js';
import { bound, boundList, checkRow, heading, maintain, nameRow, numberRow, row, shapeLayout, shapeRows } from './fields.js';
import { isRemovable, removeWaypoint } from './route.js';
import { deleteSelection, focusedLook, sceneExtent } from './scene.js';
import { kindOf } from './shapes.js';
import { setValue, state, update, valueAt, watch } from './store.js';
import { chooseTool } from './tools.js';
import { endOf, endsOf, inSpace } from './vehicle.js';

/** @import {End, Item} from './types.js' */
/** @import {Binding} from './fields.js' */

// The rest can be picked on the stage, and edited in the file.
const MOST_LISTED = 300;
const MOST_WAYPOINTS = 12;

const axes = () => ['x', 'y', 'z'].slice(0, inSpace(state.scenario) ? 3 : 2);

export function startScenePanel() {
  maintain(byId('settings'), () => [axes(), Boolean(state.scenario.bounds), Boolean(state.scenario.map?.octomap), state.scenario.map?.unknown], settingRows);
  maintain(byId('preference-rows'), () => focusedLook().member, preferenceRows);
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

/**
 * What a member of a fleet has if it gives no value of its own.
 * @type {(key: string) => number | undefined}
 */
const fleetDefault = (key) => (focusedLook().member.length > 0 ? valueAt(state.scenario, [key]) : undefined);

const preferenceRows = () => [
  numberRow('preferred_margin', [bound(['preferred_margin'], 'as margin')], 'Clearance to keep where there is room for it, m'),
  numberRow('hold', [bound([...focusedLook().member, 'hold'], '0')], 'Seconds for which the vehicle must stay clear at the goal'),
  ...[['max_gear_changes', 'At most so many changes between forwards and reverse'], ['max_reverse', 'At most so many metres in reverse, in all']].map(([key, doc]) =>
    numberRow(key, [bound([...focusedLook().member, key], String(fleetDefault(key) ?? 'no limit'))], doc)),
  heading('Cost'),
  numberRow('time', [bound(['cost', 'time'], '1')], 'For each second'),
  numberRow('distance', [bound(['cost', 'distance'], '0')], 'For each metre'),
  numberRow('reverse', [bound(['cost', 'reverse'], '0')], 'Again for each metre in reverse'),
  numberRow('gear_change', [bound(['cost', 'gear_change'], '0')], 'For each change between forwards and reverse'),
];

/** @type {() => Item[]} */
const listed = () => [...endsOf(state.scenario).map(({ item }) => item), ...state.scenario.obstacles.slice(0, MOST_LISTED).keys()];

/** @type {(item: Item) => {name: string, kind: string, look: string}} */
function describe(item) {
  if (typeof item !== 'number') {
    const { label, role } = endOf(state.scenario, item);
    return { name: label, kind: '', look: role };
  }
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
  if (typeof selection !== 'number') return [selection, focusedLook().states, endsOf(scenario).length];
  return [selection, shapeLayout(['obstacles', selection]), scenario.obstacles[selection].motion?.length];
}

function selectionRows() {
  const { selection } = state;
  if (selection === null) return [element('p', {}, 'Select the start, a via point, a goal or an obstacle to edit its numbers.')];
  return typeof selection === 'number' ? obstacleRows(selection) : endRows(endOf(state.scenario, selection));
}

/** @type {(title: string) => HTMLElement} */
const removable = (title) =>
  element('div', { className: 'titled' }, heading(title), element('button', { id: 'delete', className: 'danger', onclick: deleteSelection }, 'Delete'));

/** @type {(end: End) => HTMLElement[]} */
function endRows(end) {
  const { look: { states, position }, role, label, path } = end;
  const blank = role === 'via' ? 'free' : undefined;
  const rows = [
    isRemovable(end) ? removable(label) : heading(label),
    ...(position.length > 0 ? [numberRow('position', position.map((axis) => bound([...path, axis], blank)), 'The reference point, m')] : []),
    ...states.filter(({ name }) => !position.includes(name)).map((each) => numberRow(each.name, [bound([...path, each.name], role === 'via' ? blank : each[role])])),
  ];
  if (role === 'start') return rows;
  const yaw = [...path, 'yaw'];
  if (role === 'goal' && states.some(({ name }) => name === 'yaw')) {
    rows.push(
      checkRow('any yaw', 'The heading is free', () => valueAt(state.scenario, yaw) === 'any', (free) => setValue(yaw, free ? 'any' : 0)),
      numberRow('approach', [bound([...path, 'approach'], '0')], 'The last so many metres are straight; negative is in reverse'),
    );
  }
  /** @type {(key: string) => Binding} */
  const tolerance = (key) => bound([...path, 'tolerance', key], '0');
  return [
    ...rows, heading('Tolerance'), ...['position', 'yaw'].map((key) => numberRow(key, [tolerance(key)])),
    numberRow('along, across', ['along', 'across'].map(tolerance), 'In place of position: a rectangle, to either side, m'),
  ];
}

/** @type {(index: number) => HTMLElement[]} */
function obstacleRows(index) {
  const path = ['obstacles', index];
  const waypoints = (state.scenario.obstacles[index].motion ?? []).slice(0, MOST_WAYPOINTS);
  const keys = ['t', ...axes()];
  return [
    removable('Obstacle'),
    nameRow([...path, 'name']),
    numberRow('margin', [bound([...path, 'margin'], 'as the scene')], 'Clearance to keep from this obstacle, m'),
    ...shapeRows(path),
    ...(waypoints.length > 0 ? [heading(`Motion: ${keys.join(', ')}`)] : []),
    ...waypoints.map((_, i) => numberRow(`waypoint ${i + 1}`, keys.map((key) => bound([...path, 'motion', i, key], key === 't' ? undefined : '0')))),
    row('waypoints', '', element('button', { id: 'add-waypoint', className: 'outlined', onclick: () => chooseTool('waypoint') }, 'Add'),
      element('button', { id: 'remove-waypoint', className: 'outlined', disabled: waypoints.length === 0, onclick: () => removeWaypoint(index) }, 'Remove')),
  ];
}
