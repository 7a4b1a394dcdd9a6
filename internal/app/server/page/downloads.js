// Saves the scenario, the result and pictures.

import { exportFile, scenarioText } from './api.js';
import { all, byId, element, notify } from './dom.js';
import { stage } from './stage.js';
import { state, watch } from './store.js';

/** @import {Plan, Result} from './types.js' */

/** @type {(text: string) => Blob} */
const jsonFile = (text) => new Blob([text, '\n'], { type: 'application/json' });

/** The stage as it looks now, on its background. */
function snapshot() {
  const picture = new OffscreenCanvas(stage.width, stage.height);
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (picture.getContext('2d'));
  context.fillStyle = getComputedStyle(stage).backgroundColor;
  context.fillRect(0, 0, picture.width, picture.height);
  context.drawImage(stage, 0, 0);
  return picture.convertToBlob();
}

/** @type {(result: Result) => Result} */
const withoutGuess = (result) => ({ ...result, guess: undefined, vehicles: result.vehicles?.map(withoutGuess) });

/** @type {(what: string, format: string) => Promise<Blob> | Blob} */
function contentOf(what, format) {
  if (what === 'view') return snapshot();
  if (what === 'scenario') return format === 'json' ? jsonFile(scenarioText(state.scenario)) : exportFile(format, state.scenario);
  const { scenario, result } = /** @type {Plan} */ (state.plan);
  if (format === 'json') return jsonFile(JSON.stringify(result));
  return exportFile(format, scenario, state.layers.guess ? result : withoutGuess(result));
}

/** @type {(name: string) => Promise<void>} */
async function download(name) {
  const [what, format] = name.split('.');
  const stem = (state.scenario.name ?? '').toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join('-').slice(0, 60) ?? 'obca';
  byId('downloads').hidePopover();
  const href = URL.createObjectURL(await contentOf(what, format));
  element('a', { href, download: what === 'scenario' ? `${stem}.${format}` : `${stem}-${name}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function startDownloads() {
  const buttons = /** @type {HTMLButtonElement[]} */ (all('#downloads button'));
  for (const button of buttons) button.onclick = () => download(button.value).catch(notify);
  watch(['plan', 'planning'], () => {
    const result = state.planning ? undefined : state.plan?.result;
    for (const button of buttons) {
      const { needs } = button.dataset;
      button.disabled = needs !== undefined && !(needs === 'motion' ? result?.t ?? result?.vehicles : result);
    }
  });
}
