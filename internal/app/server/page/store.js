// The page's state, and the history of its scenario. Values are replaced and
// never modified, so identity tells what has changed.

/** @import {Catalogue, Item, Look, Obstacle, Path, Plan, Scenario} from './types.js' */
/** @import {Camera} from './camera.js' */

const MOST_UNDOS = 500;

export const state = {
  /** @type {Catalogue} */
  catalogue: { examples: [], models: [], margin: 0 },
  /** Set before any view starts. @type {Scenario} */
  scenario: { vehicle: { model: '' }, start: {}, goal: {}, obstacles: [] },
  /** Counts the times that the scenario became another one altogether. */
  opened: 0,
  /** Counts the times that the server described the vehicles anew. */
  described: 0,
  /** @type {Scenario[]} */
  past: [],
  /** @type {Scenario[]} */
  future: [],
  /** @type {Item | null} */
  selection: null,
  tool: 'select',
  /** The obstacle being drawn. @type {Obstacle | null} */
  draft: null,
  dragging: false,
  options: { effort: 'balanced', least_intrusive: false },
  layers: { footprints: true, guess: true, planes: false },
  /** The latest answer, which may be for an earlier scenario. @type {Plan | null} */
  plan: null,
  /** Why there is no plan. @type {import('./api.js').Refusal | null} */
  refusal: null,
  planning: false,
  time: 0,
  playing: false,
  /** @type {Camera} */
  camera: { target: [0, 0, 0], scale: 20, azimuth: 0, elevation: Math.PI / 2 },
  /** The stage's width and height, in CSS pixels. */
  size: [1, 1],
  /** @type {Record<string, string>} */
  colours: {},
};

/** An edited scenario has the looks of the one before, until the server has described it. @type {WeakMap<Scenario, Look[]>} */
const looks = new WeakMap();

/** @type {(scenario: Scenario) => Look[]} */
export const looksOf = (scenario) => looks.get(scenario) ?? looks.get(state.scenario) ?? [];

/** @type {(scenario: Scenario, given: Look[]) => void} */
export function setLooks(scenario, given) {
  looks.set(scenario, given);
  update({ described: state.described + 1 });
}

/** @typedef {keyof typeof state} Key */

/** @type {{keys: Key[], seen: unknown[], react: () => void}[]} */
const watchers = [];
let scheduled = false;

/**
 * Calls react now, and then once in each frame in which one of the keys has changed.
 * @type {(keys: Key[], react: () => void) => void}
 */
export function watch(keys, react) {
  watchers.push({ keys, seen: keys.map((key) => state[key]), react });
  react();
}

/** @type {(changes: Partial<typeof state>) => void} */
export function update(changes) {
  Object.assign(state, changes);
  if (!scheduled) requestAnimationFrame(notify);
  scheduled = true;
}

function notify() {
  scheduled = false;
  for (const watcher of watchers) {
    const now = watcher.keys.map((key) => state[key]);
    if (now.every((value, i) => value === watcher.seen[i])) continue;
    watcher.seen = now;
    watcher.react();
  }
}

/**
 * Replaces the scenario. The steps of one drag name the same predecessor, and are undone together.
 * @type {(scenario: Scenario, predecessor?: Scenario) => void}
 */
export function commit(scenario, predecessor = state.scenario) {
  const past = state.past.at(-1) === predecessor ? state.past : [...state.past.slice(1 - MOST_UNDOS), predecessor];
  update({ past, future: [] });
  replace(scenario);
}

/** @type {(scenario: Scenario) => void} */
function replace(scenario) {
  const before = state.scenario;
  looks.set(scenario, looksOf(scenario));
  if ((scenario.fleet ?? scenario.start) !== (before.fleet ?? before.start) && scenario.obstacles !== before.obstacles) { // no edit changes both
    update({ opened: state.opened + 1, selection: null, plan: null, refusal: null, time: 0, playing: false });
  }
  update({ scenario, selection: itemCounts(scenario) === itemCounts(state.scenario) ? state.selection : null });
}

/**
 * When one of these changes, the selection no longer names the same thing.
 * @type {(scenario: Scenario) => string}
 */
const itemCounts = (scenario) => [scenario.obstacles.length, ...looksOf(scenario).flatMap(({ member }) =>
  ['via', 'goals'].map((key) => valueAt(scenario, [...member, key])?.length))].join();

/** @type {(from: 'past' | 'future', to: 'past' | 'future') => void} */
function travel(from, to) {
  const scenario = state[from].at(-1);
  if (!scenario || state.dragging) return;
  update({ [from]: state[from].slice(0, -1), [to]: [...state[to], state.scenario] });
  replace(scenario);
}

export const undo = () => travel('past', 'future');
export const redo = () => travel('future', 'past');

/** @type {(root: any, path: Path) => any} */
export const valueAt = (root, path) => path.reduce((value, key) => value?.[key], root);

/**
 * Returns a copy with another value at the path. Undefined leaves the key out of the file.
 * @type {<T>(root: T, path: Path, value: unknown) => T}
 */
export function withValue(root, [key, ...rest], value) {
  /** @type {any} */
  const copy = Array.isArray(root) ? [...root] : { ...root };
  copy[key] = rest.length > 0 ? withValue(copy[key], rest, value) : value;
  return copy;
}

/** @type {(path: Path, value: unknown) => void} */
export const setValue = (path, value) => commit(withValue(state.scenario, path, value));
