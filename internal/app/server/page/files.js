// Opens examples and files, and keeps the work across a reload.

import { openScenario, scenarioText } from './api.js';
import { byId, element, notify } from './dom.js';
import { recall, remember } from './storage.js';
import { commit, state, watch } from './store.js';

const FIRST_EXAMPLE = 'reverse-parking';

/** @type {(name: string) => string} */
const exampleSource = (name) => state.catalogue.examples.find((example) => example.name === name)?.source ?? '';

/** The work from before a reload, if the server still accepts it, or else an example. */
export async function firstScenario() {
  const saved = recall('scenario');
  const restored = saved && (await openScenario(saved, '').catch(() => null));
  return restored || openScenario(exampleSource(FIRST_EXAMPLE), FIRST_EXAMPLE);
}

let openings = 0;

/** @type {(content: Blob | string, name: string) => Promise<void>} */
async function open(content, name) {
  const turn = ++openings;
  try {
    const scenario = await openScenario(content, name);
    if (turn !== openings) return;
    notify();
    commit(scenario);
  } catch (error) {
    notify(/** @type {Error} */ (error));
  }
}

export function startFiles() {
  const examples = byId('examples', HTMLSelectElement);
  examples.append(...state.catalogue.examples.map(({ name, title }) => element('option', { value: name }, title)));
  examples.onchange = () => {
    open(exampleSource(examples.value), examples.value);
    examples.value = '';
  };

  const picker = byId('file', HTMLInputElement);
  /** @type {(files?: FileList | null) => unknown} */
  const openFirst = (files) => files?.[0] && open(files[0], files[0].name);
  byId('open').onclick = () => picker.click();
  picker.onchange = () => {
    openFirst(picker.files);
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
    openFirst(event.dataTransfer?.files);
  };

  watch(['scenario'], () => {
    const name = state.scenario.name ?? 'Untitled';
    byId('title').textContent = name;
    document.title = `${name} · obca`;
  });
  window.onpagehide = () => state.plan && remember('scenario', scenarioText(state.plan.scenario));
}
