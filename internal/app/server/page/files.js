// Opens examples and files, and keeps the work across a reload.

import { importFiles, loadWarnings, openScenario, scenarioText } from './api.js';
import { byId, element, notify } from './dom.js';
import { recall, remember } from './storage.js';
import { commit, looksOf, state, valueAt, watch } from './store.js';

const FIRST_EXAMPLE = 'reverse-parking';

/** @type {(name: string) => string} */
const exampleSource = (name) => state.catalogue.examples.find((example) => example.name === name)?.source ?? '';

/**
 * Tells whether a reload has come to a server with another file.
 * @type {(text: string) => string}
 */
function digest(text) {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return text && String(hash);
}

/** The scenario, if its vehicle is the user's own and so worth keeping. */
function withOwnVehicle() {
  const own = JSON.stringify(valueAt(JSON.parse(scenarioText(state.scenario)), looksOf(state.scenario)[0].vehicle));
  return state.catalogue.examples.some(({ vehicle }) => JSON.stringify(vehicle) === own) ? undefined : state.scenario;
}

/** The work from before a reload, if the server still accepts it, or else the server's file or an example. */
export async function firstScenario() {
  const { opening = '' } = state.catalogue;
  const saved = recall('opening') === digest(opening) && recall('scenario');
  remember('opening', digest(opening));
  if (!saved) remember('scenario', '');
  const restored = saved && (await openScenario(saved, '').catch(() => null));
  return restored || openScenario(opening || exampleSource(FIRST_EXAMPLE), FIRST_EXAMPLE);
}

let openings = 0;

/** @type {(opening: Promise<import('./types.js').Scenario>) => Promise<void>} */
async function open(opening) {
  const turn = ++openings;
  try {
    const scenario = await opening;
    if (turn !== openings) return;
    const warnings = loadWarnings.get(scenario)?.join('\n');
    notify(warnings ? new Error(warnings) : undefined);
    commit(scenario);
  } catch (error) {
    notify(/** @type {Error} */ (error));
  }
}

export function startFiles() {
  const examples = byId('examples', HTMLSelectElement);
  examples.append(...state.catalogue.examples.map(({ name, title }) => element('option', { value: name }, title)));
  examples.onchange = () => {
    open(openScenario(exampleSource(examples.value), examples.value));
    examples.value = '';
  };

  const picker = byId('file', HTMLInputElement);
  /** @type {(files?: FileList | null) => unknown} */
  const openFiles = (files) => files?.[0] && open(importFiles([...files], withOwnVehicle()));
  byId('open').onclick = () => picker.click();
  picker.onchange = () => {
    openFiles(picker.files);
    picker.value = '';
  };

  const veil = byId('drop');
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    veil.hidden = false;
  };
  veil.ondragleave = () => {
    veil.hidden = true;
  };
  veil.ondrop = (event) => {
    event.preventDefault();
    veil.hidden = true;
    openFiles(event.dataTransfer?.files);
  };

  watch(['scenario'], () => {
    const name = state.scenario.name ?? 'Untitled';
    byId('title').textContent = name;
    document.title = `${name} · obca`;
  });
  window.onpagehide = () => state.plan && remember('scenario', scenarioText(state.plan.scenario));
}
