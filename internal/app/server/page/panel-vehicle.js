// The side panel's second tab: the vehicle's model, dimensions and limits.

import { byId, element } from './dom.js';
import { bound, boundList, heading, maintain, numberRow, row, shapeLayout, shapeRows } from './fields.js';
import { commit, setValue, state } from './store.js';

/** @import {Model, VehicleState} from './types.js' */
/** @import {Binding} from './fields.js' */

/** @type {(name: string) => Model} */
export const modelOf = (name) => /** @type {Model} */ (state.catalogue.models.find((model) => model.name === name));

export function startVehiclePanel() {
  const layout = () => {
    const { name, bodies } = modelOf(state.scenario.vehicle.model);
    return [name, bodies.map((key) => shapeLayout(['vehicle', key]))];
  };
  maintain(byId('vehicle-panel'), layout, vehicleRows);
}

function vehicleRows() {
  const { name, dim, parameters, bodies, limits } = modelOf(state.scenario.vehicle.model);
  const choices = state.catalogue.models.filter((model) => model.dim === dim);
  const select = element('select', { ariaLabel: 'model', onchange: () => changeModel(select.value) },
    ...choices.map((model) => element('option', { selected: model.name === name }, model.name)));
  return [
    row('model', '', select),
    ...parameters.map(({ key, doc, size = 1 }) => numberRow(key, size > 1 ? boundList(['vehicle', key], size) : [bound(['vehicle', key], '0')], doc)),
    ...bodies.flatMap((key) => [heading(key.replaceAll('_', ' ')), ...shapeRows(['vehicle', key])]),
    heading('Limits: low, high'),
    ...limits.map(({ key, doc }) => numberRow(key, [limitEnd(key, 0), limitEnd(key, 1)], doc)),
  ];
}

/**
 * A limit may be one number for both signs, or left out.
 * @type {(key: string, end: number) => Binding}
 */
function limitEnd(key, end) {
  const range = () => {
    const given = state.scenario.vehicle.limits?.[key];
    return typeof given === 'number' ? [-given, given] : given;
  };
  return {
    name: `${key} ${end === 0 ? 'low' : 'high'}`,
    placeholder: 'default',
    read: () => range()?.[end],
    write: (value) => setValue(['vehicle', 'limits', key], value === undefined ? undefined : (range()?.with(end, value) ?? Math.abs(value))),
  };
}

/**
 * Takes the vehicle of an example with that model, and keeps the states that it shares with the old one.
 * @type {(name: string) => void}
 */
function changeModel(name) {
  const { scenario, catalogue } = state;
  const vehicle = catalogue.examples.find((example) => example.vehicle.model === name)?.vehicle;
  const kept = [...modelOf(name).states, 'tolerance'];
  /** @type {(end: Record<string, number>) => VehicleState} */
  const adapted = (end) => Object.fromEntries(Object.entries(end).filter(([key]) => kept.includes(key)));
  if (vehicle) commit({ ...scenario, vehicle, start: adapted(scenario.start), goal: adapted(scenario.goal) });
}
