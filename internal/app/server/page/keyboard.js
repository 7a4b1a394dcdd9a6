// The keyboard's shortcuts. The help in index.html lists them.

import { byId } from './dom.js';
import { togglePlaying } from './playback.js';
import { deleteSelection, shifted, turned } from './scene.js';
import { fitView, stage, zoom } from './stage.js';
import { commit, redo, state, undo, update } from './store.js';
import { chooseTool, finishOutline } from './tools.js';

/** @import {Item, Scenario} from './types.js' */

/** @type {(change: (scenario: Scenario, item: Item) => Scenario) => void} */
function changeSelection(change) {
  if (state.selection !== null && !state.dragging) commit(change(state.scenario, state.selection));
}

/** @type {(direction: number[]) => (coarse: boolean) => void} */
const nudge = (direction) => (coarse) => changeSelection((s, item) => shifted(s, item, direction.map((v) => v * (coarse ? 0.5 : 0.05))));

/** @type {(sign: number) => (coarse: boolean) => void} */
const twist = (sign) => (coarse) => changeSelection((s, item) => turned(s, item, (sign * (coarse ? 15 : 1) * Math.PI) / 180));

/** Each action is told whether Shift is down. @type {Record<string, (shift: boolean) => void>} */
const SHORTCUTS = {
  'ctrl+z': (shift) => (shift ? redo() : undo()),
  'ctrl+y': redo,
  'ctrl+o': () => byId('file').click(),
  v: () => chooseTool('select'),
  b: () => chooseTool('box'),
  c: () => chooseTool('circle'),
  p: () => chooseTool('polygon'),
  w: () => chooseTool('polyline'),
  i: () => chooseTool('via'),
  g: () => chooseTool('goal'),
  m: () => chooseTool('waypoint'),
  escape: () => (state.tool === 'select' ? update({ selection: null }) : chooseTool('select')),
  enter: finishOutline,
  delete: deleteSelection,
  backspace: deleteSelection,
  arrowleft: nudge([-1, 0, 0]),
  arrowright: nudge([1, 0, 0]),
  arrowup: nudge([0, 1, 0]),
  arrowdown: nudge([0, -1, 0]),
  pageup: nudge([0, 0, 1]),
  pagedown: nudge([0, 0, -1]),
  q: twist(1),
  e: twist(-1),
  f: () => fitView(),
  '+': () => zoom(1.4),
  '=': () => zoom(1.4),
  '-': () => zoom(1 / 1.4),
  ' ': togglePlaying,
  '?': () => byId('help', HTMLDialogElement).showModal(),
};

/**
 * Whether the focused control has its own use for the key.
 * @type {(target: EventTarget | null, key: string) => boolean}
 */
function belongsTo(target, key) {
  if (!(target instanceof HTMLElement) || target === stage || target === document.body) return false;
  if (target.matches('input[type=text], input[type=number]') || target.closest('dialog')) return true;
  if (key.startsWith('ctrl+')) return false;
  return target.matches('select') || key === ' ' || key === 'enter' || (target.matches('[type=range]') && /^(arrow|page)/.test(key));
}

export function startKeyboard() {
  document.addEventListener('keydown', (event) => {
    const key = (event.ctrlKey || event.metaKey ? 'ctrl+' : '') + event.key?.toLowerCase();
    if (event.altKey || !Object.hasOwn(SHORTCUTS, key) || belongsTo(event.target, key)) return;
    if (key !== 'escape') event.preventDefault(); // it also closes menus
    SHORTCUTS[key](event.shiftKey);
  });
}
