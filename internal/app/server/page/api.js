// Requests to the server's private routes.

import { attachMeshes } from './shapes.js';
import { bodiesOf } from './vehicle.js';

/** @import {Catalogue, Frame, Plan, Result, Scenario, VehicleState} from './types.js' */

export const UNAUTHORISED = 401;

/** An answer other than 200. With the status 0, there was no answer. */
export class Refusal extends Error {
  /** @param {number} status @param {{message: string, path?: string}} problem */
  constructor(status, { message, path = '' }) {
    super(message);
    this.status = status;
    this.path = path;
  }

  /** Whether the same request may succeed later. */
  get passing() {
    return [0, 429, 502, 503].includes(this.status);
  }
}

let token = '';

/** @type {(given: string) => void} */
export function useToken(given) {
  token = given;
}

/** @type {(route: string, query: Record<string, string>, init?: RequestInit) => Promise<Response>} */
async function request(route, query, init = {}) {
  const headers = token ? { Authorization: `Bearer ${token}` } : undefined;
  const url = `editor/${route}?${new URLSearchParams(query)}`;
  const response = await fetch(url, { method: init.body ? 'POST' : 'GET', headers, ...init }).catch(() => {
    throw new Refusal(0, { message: 'The server does not answer. Is obca serve still running?' });
  });
  if (response.ok) return response;
  throw new Refusal(response.status, await response.json().catch(() => ({ message: `The server answered ${response.status}.` })));
}

/**
 * Leaves out what the page has added for drawing.
 * @type {(scenario: Scenario) => string}
 */
export const scenarioText = (scenario) => JSON.stringify(scenario, (key, value) => (key === 'mesh' ? undefined : value));

/** @type {() => Promise<Catalogue>} */
export const fetchCatalogue = async () => (await request('catalogue', {})).json();

/**
 * Has the server read a scenario in any format.
 * @type {(body: Blob | string, name: string) => Promise<Scenario>}
 */
export async function openScenario(body, name) {
  const { scenario, meshes } = await (await request('open', { name }, { body })).json();
  scenario.obstacles ??= [];
  attachMeshes([...bodiesOf(scenario.vehicle), ...scenario.obstacles], meshes);
  return scenario;
}

/** @type {(scenario: Scenario, options: Record<string, unknown>, signal: AbortSignal) => Promise<Plan>} */
export async function fetchPlan(scenario, options, signal) {
  const query = Object.fromEntries(Object.entries({ ...options, explain: true }).map(([key, value]) => [key, String(value)]));
  /** @type {{result: Result, frames: (Omit<Frame, 'state'> & {state: number[]})[]}} */
  const { result, frames } = await (await request('plan', query, { body: scenarioText(scenario), signal })).json();
  /** @type {(row: number[]) => VehicleState} */
  const named = (row) => Object.fromEntries(result.state_names.map((name, i) => [name, row[i]]));
  const guess = result.guess ?? { t: [], states: [] };
  return {
    scenario,
    result,
    frames: frames.map((frame) => ({ ...frame, state: named(frame.state) })),
    guess: guess.t.map((t, i) => ({ t, state: named(guess.states[i]) })),
  };
}

/** @type {(format: string, scenario: Scenario, result?: Result) => Promise<Blob>} */
export async function exportFile(format, scenario, result) {
  const body = JSON.stringify({ scenario: scenarioText(scenario), trajectory: result });
  return (await request('export', { format }, { body })).blob();
}
