// Requests to the server's private routes.

import { attachMeshes } from './shapes.js';
import { setLooks } from './store.js';
import { bodiesOf, readPose } from './vehicle.js';

/** @import {Catalogue, Frame, Look, Plan, Result, Scenario} from './types.js' */

/** @typedef {Omit<Frame, 'poses'> & {poses: number[][]}} SentFrame */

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
export const scenarioText = (scenario) => JSON.stringify(scenario, (key, value) => (key === 'outline' && Array.isArray(value) ? undefined : value));

/** @type {() => Promise<Catalogue>} */
export const fetchCatalogue = async () => (await request('catalogue', {})).json();

/**
 * Has the server read a scenario in any format.
 * @type {(body: Blob | string, name: string) => Promise<Scenario>}
 */
export const openScenario = async (body, name) => received(await request('open', { name }, { body }));

/** @type {(file: File) => Promise<string>} */
const base64Of = (file) => new Promise((resolve, reject) => {
  const reader = new FileReader();
  reader.onload = () => resolve(String(reader.result).split(',')[1] ?? '');
  reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
  reader.readAsDataURL(new Blob([file]));
});

/**
 * Has the server open a scenario, or make one of a cloud, a mesh, an OctoMap, or a ROS map's YAML and image.
 * The vehicle of the scenario to keep goes into the new one, if it has room there.
 * @type {(given: File[], keep?: Scenario) => Promise<Scenario>}
 */
export async function importFiles(given, keep) {
  if (given.length === 1 && /\.json$/i.test(given[0].name)) return openScenario(given[0], given[0].name);
  const files = await Promise.all(given.map(async (file) => ({ name: file.name, data: await base64Of(file) })));
  const scenario = keep && JSON.parse(scenarioText({ ...keep, obstacles: [], map: undefined, zones: undefined }));
  return received(await request('import', {}, { body: JSON.stringify({ files, scenario }) }));
}

/** What the server had to say of the file that a scenario came from. @type {WeakMap<Scenario, string[]>} */
export const loadWarnings = new WeakMap();

/** @type {(response: Response) => Promise<Scenario>} */
async function received(response) {
  const { scenario, meshes, looks, warnings = [] } = await response.json();
  scenario.obstacles ??= [];
  attachMeshes([...allBodies(scenario, looks), ...scenario.obstacles, ...(scenario.zones ?? [])], meshes);
  setLooks(scenario, looks);
  loadWarnings.set(scenario, warnings);
  return scenario;
}

/** @type {(scenario: Scenario, looks: Look[]) => Record<string, any>[]} */
const allBodies = (scenario, looks) => looks.flatMap((look) => bodiesOf(scenario, look));

/**
 * Has the server describe the vehicles of a scenario that was edited.
 * @type {(scenario: Scenario) => Promise<void>}
 */
export async function describe(scenario) {
  const body = scenarioText({ ...scenario, obstacles: [], map: undefined, zones: undefined });
  const { meshes, looks } = await (await request('open', {}, { body })).json();
  attachMeshes(allBodies(scenario, looks), meshes);
  setLooks(scenario, looks);
}

/** @type {(scenario: Scenario, options: Record<string, unknown>, signal: AbortSignal) => Promise<Plan>} */
export async function fetchPlan(scenario, options, signal) {
  const query = Object.fromEntries(Object.entries({ ...options, explain: true }).map(([key, value]) => [key, String(value)]));
  /** @type {{result: Result, motions: {look: Look, frames: SentFrame[], guess: SentFrame[]}[]}} */
  const { result, motions } = await (await request('plan', query, { body: scenarioText(scenario), signal })).json();
  /** @type {(frame: SentFrame) => Frame} */
  const read = (frame) => ({ ...frame, poses: frame.poses.map(readPose) });
  return { scenario, result, motions: motions.map(({ look, frames, guess }) => ({ look, frames: frames.map(read), guess: guess.map(read) })) };
}

/** @type {(format: string, scenario: Scenario, result?: Result) => Promise<Blob>} */
export async function exportFile(format, scenario, result) {
  const body = JSON.stringify({ scenario: scenarioText(scenario), trajectory: result });
  return (await request('export', { format }, { body })).blob();
}
