// The small controls: history, tabs, layers, the planner's options, and help.

import { all, byId, notify } from './dom.js';
import { redo, state, undo, update, watch } from './store.js';

/** @type {(id: string) => void} */
function showTab(id) {
  for (const tab of all('[role=tab]')) {
    tab.ariaSelected = String(tab.id === id);
    byId(tab.getAttribute('aria-controls') ?? '').hidden = tab.id !== id;
  }
}

export function startControls() {
  const [back, forwards] = [byId('undo', HTMLButtonElement), byId('redo', HTMLButtonElement)];
  back.onclick = undo;
  forwards.onclick = redo;
  watch(['past', 'future'], () => {
    back.disabled = state.past.length === 0;
    forwards.disabled = state.future.length === 0;
  });

  for (const tab of all('[role=tab]')) tab.onclick = () => showTab(tab.id);
  watch(['selection'], () => state.selection !== null && showTab('scene-tab'));

  for (const [layer, shown] of Object.entries(state.layers)) {
    const box = byId(`show-${layer}`, HTMLInputElement);
    box.checked = shown;
    box.onchange = () => update({ layers: { ...state.layers, [layer]: box.checked } });
  }

  const [effort, intrusive] = [byId('effort', HTMLSelectElement), byId('least-intrusive', HTMLInputElement)];
  effort.onchange = intrusive.onchange = () => update({ options: { effort: effort.value, least_intrusive: intrusive.checked } });
  watch(['options'], () => {
    effort.value = state.options.effort;
    intrusive.checked = state.options.least_intrusive;
  });

  const help = byId('help', HTMLDialogElement);
  byId('show-help').onclick = () => help.showModal();
  byId('close-help').onclick = () => help.close();
  byId('dismiss').onclick = () => notify();
}
