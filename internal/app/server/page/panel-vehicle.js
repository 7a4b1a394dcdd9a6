// The side panel's second tab: the vehicle's model, dimensions, limits and trailers, or its equations.

import { describe } from './api.js';
import { byId, element, notify } from './dom.js';
import { bound, boundList, heading, maintain, numberRow, row, shapeLayout, shapeRows, textRow } from './fields.js';
import { focusedLook } from './scene.js';
import { commit, setValue, state, valueAt, withValue } from './store.js';
import { bodyExtent, endsOf } from './vehicle.js';

/** @import {Look, Model, Path, Scenario, Vehicle} from './types.js' */
/** @import {Binding} from './fields.js' */

export function startVehiclePanel() {
  const layout = () => {
    const look = focusedLook();
    const { model, constants = {}, inputs = [], constraints = [] } = valueAt(state.scenario, look.vehicle);
    return [look.vehicle, model, look.states, Object.keys(constants), inputs, constraints.length, look.bodies.map((path) => shapeLayout([...look.vehicle, ...path]))];
  };
  maintain(byId('vehicle-panel'), layout, vehicleRows);
}

function vehicleRows() {
  const look = focusedLook();
  /** @type {Vehicle} */
  const vehicle = valueAt(state.scenario, look.vehicle);
  const model = state.catalogue.models.find(({ name }) => name === vehicle.model);
  const names = new Set([...state.catalogue.models.filter(({ dim }) => dim === look.dim).map(({ name }) => name), vehicle.model]);
  const select = element('select', { ariaLabel: 'model', onchange: () => changeModel(select.value) },
    ...[...names].map((name) => element('option', { selected: name === vehicle.model }, name)));
  return [row('model', '', select), ...(model ? builtInRows(look, model, vehicle) : equationRows(look.vehicle, vehicle)), ...ruleRows(look, vehicle)];
}

/**
 * What any model may have.
 * @type {(look: Look, vehicle: Vehicle) => HTMLElement[]}
 */
function ruleRows({ vehicle: path, dim }, { constraints = [] }) {
  const list = [...path, 'constraints'];
  const present = () => valueAt(state.scenario, list) ?? [];
  const add = () => setValue(list, [...present(), { name: `constraint ${present().length + 1}`, value: '0', limit: 1 }]);
  const remove = () => setValue(list, present().length > 1 ? present().slice(0, -1) : undefined);
  return [
    ...(dim === 2 ? [heading('Gearbox'), numberRow('gear_change_time', [bound([...path, 'gear_change_time'], '0')], 'The seconds that it stands at each change of gear')] : []),
    heading('Constraints'),
    ...[...constraints.keys()].flatMap((i) => [textRow('name', [...list, i, 'name']), textRow('value', [...list, i, 'value']), limitRow('limit', [...list, i, 'limit'])]),
    row('constraints', 'Expressions in the states, inputs and parameters, each kept within a limit',
      element('button', { id: 'add-constraint', className: 'outlined', onclick: add }, 'Add'),
      element('button', { id: 'remove-constraint', className: 'outlined', disabled: constraints.length === 0, onclick: remove }, 'Remove')),
  ];
}

/** @type {(look: Look, model: Model, vehicle: Vehicle) => HTMLElement[]} */
function builtInRows({ vehicle: path, bodies }, { parameters, limits, tows }, { trailers = [] }) {
  return [
    ...parameters.map(({ key, doc, size = 1 }) => numberRow(key, size > 1 ? boundList([...path, key], size) : [bound([...path, key], '0')], doc)),
    ...bodies.filter((keys) => keys.length === 1).flatMap(([key]) => [heading(String(key).replaceAll('_', ' ')), ...shapeRows([...path, key])]),
    heading('Limits: low, high'),
    ...limits.map(({ key, doc }) => limitRow(key, [...path, 'limits', key], doc)),
    ...[...trailers.keys()].flatMap((i) => trailerRows([...path, 'trailers', i], i)),
    ...(tows ? [row('trailers', '', element('button', { id: 'hitch', className: 'outlined', onclick: hitch }, 'Add'),
      element('button', { id: 'unhitch', className: 'outlined', disabled: trailers.length === 0, onclick: unhitch }, 'Remove'))] : []),
  ];
}

/** @type {(path: Path, index: number) => HTMLElement[]} */
const trailerRows = (path, index) => [
  heading(`Trailer ${index + 1}`),
  numberRow('length', [bound([...path, 'length'])], 'From the hitch to its axle, m'),
  numberRow('hitch_offset', [bound([...path, 'hitch_offset'], '0')], 'How far the hitch lies behind the axle in front, m'),
  limitRow('hitch_angle', [...path, 'hitch_angle']),
  ...shapeRows([...path, 'shape']),
];

/** @type {(path: Path, vehicle: Vehicle) => HTMLElement[]} */
function equationRows(path, vehicle) {
  /** @type {(key: string, title: string, rows: (at: Path, name: string) => HTMLElement[]) => HTMLElement[]} */
  const section = (key, title, rows) => {
    /** @type {{name?: string}[]} */
    const entries = vehicle[key] ?? [];
    return [...(entries.length > 0 ? [heading(title)] : []), ...entries.flatMap(({ name }, i) => rows([...path, key, i], name ?? ''))];
  };
  /** @type {(at: Path, name: string) => HTMLElement[]} */
  const limit = (at, name) => [limitRow(name, [...at, 'limit'])];
  return [
    ...Object.keys(vehicle.constants ?? {}).map((name) => numberRow(name, [bound([...path, 'constants', name])])),
    ...section('states', 'Rates', (at, name) => [textRow(name, [...at, 'rate'])]),
    ...section('states', 'States: low, high', limit),
    ...section('inputs', 'Inputs: low, high', limit),
    ...section('bodies', 'Bodies', (at) => shapeRows([...at, 'shape'])),
  ];
}

/**
 * A limit may be one number for both signs, or left out.
 * @type {(key: string, path: Path, doc?: string) => HTMLElement}
 */
function limitRow(key, path, doc) {
  const range = () => {
    const given = valueAt(state.scenario, path);
    return typeof given === 'number' ? [-given, given] : given;
  };
  /** @type {Binding[]} */
  const ends = ['low', 'high'].map((side, end) => ({
    name: `${key} ${side}`,
    placeholder: 'default',
    read: () => range()?.[end],
    write: (value) => setValue(path, value === undefined ? undefined : (range()?.with(end, value) ?? Math.abs(value))),
  }));
  return numberRow(key, ends, doc);
}

/** @type {(name: string) => void} */
function changeModel(name) {
  const vehicle = state.catalogue.examples.find((example) => example.vehicle.model === name && !example.vehicle.trailers)?.vehicle;
  const states = state.catalogue.models.find((model) => model.name === name)?.states;
  const { gear_change_time } = valueAt(state.scenario, focusedLook().vehicle);
  if (vehicle && states) replaceVehicle({ ...vehicle, ...(gear_change_time ? { gear_change_time } : {}) }, (key) => states.includes(key));
}

/** Adds a trailer like the last, or else as wide as the vehicle. */
function hitch() {
  const look = focusedLook();
  const { trailers = [], ...rest } = valueAt(state.scenario, look.vehicle);
  const { min, max } = bodyExtent(state.scenario, look);
  const length = max[0] - min[0];
  const first = { length, hitch_offset: -min[0], shape: { box: { min: [-length / 4, min[1]], max: [length / 2, max[1]] } } };
  replaceVehicle({ ...rest, trailers: [...trailers, trailers.at(-1) ?? first] }, () => true);
}

function unhitch() {
  const { trailers, ...rest } = valueAt(state.scenario, focusedLook().vehicle);
  replaceVehicle({ ...rest, trailers: trailers.length > 1 ? trailers.slice(0, -1) : undefined }, (key) => key !== `trailer${trailers.length}_yaw`);
}

/**
 * Puts in a vehicle with other bodies or states, once the server has described it. The ends lose the states that it lacks.
 * @type {(vehicle: Vehicle, has: (state: string) => boolean) => Promise<void>}
 */
async function replaceVehicle(vehicle, has) {
  const [before, path] = [state.scenario, focusedLook().vehicle];
  /** @type {Scenario} */
  let scenario = withValue(before, path, vehicle);
  for (const end of endsOf(before).filter(({ look }) => look.vehicle.join() === path.join())) {
    const lost = end.look.states.filter(({ name }) => !has(name)).map(({ name }) => name);
    scenario = withValue(scenario, end.path, Object.fromEntries(Object.entries(end.given).filter(([key]) => !lost.includes(key))));
  }
  await describe(scenario).then(() => state.scenario === before && commit(scenario), notify);
}
