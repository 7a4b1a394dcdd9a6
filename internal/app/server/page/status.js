// The verdict on the latest plan, its figures, and why it is not ok.

import { byId, element } from './dom.js';
import { describeContact } from './draw-plan.js';
import { seek } from './playback.js';
import { state, update, watch } from './store.js';

/** @import {Result} from './types.js' */

const MOST_CONTACTS = 4;

export function startStatus() {
  byId('intrude').onclick = () => update({ options: { ...state.options, least_intrusive: true } });
  watch(['planning'], () => {
    byId('verdict').ariaBusy = String(state.planning);
  });
  watch(['plan', 'refusal'], show);
}

function show() {
  const { refusal } = state;
  const result = state.plan?.result;
  const status = result?.status ?? (!refusal ? 'planning' : refusal.passing ? 'waiting' : 'invalid');
  const message = [refusal?.message, result?.message, ...(result?.warnings ?? [])].filter(Boolean).join('\n');
  byId('status').textContent = byId('verdict').dataset.status = status;
  byId('figures').replaceChildren(...figuresOf(result).map(([name, value]) => element('div', {}, element('dt', {}, name), element('dd', {}, value))));
  byId('message').textContent = message;
  byId('explanation').hidden = !message;
  byId('intrude').hidden = status !== 'failed' || state.options.least_intrusive;
  const contacts = (status !== 'failed' && result?.contacts) || [];
  byId('contacts').replaceChildren(...contacts.slice(0, MOST_CONTACTS).map((contact) =>
    element('button', { className: 'link', onclick: () => seek(contact.t) }, `${contact.t.toFixed(1)} s: ${describeContact(contact)}`),
  ));
}

/** @type {(result: Result) => string[][]} */
const mannersOf = ({ distance, reverse_distance: reverse, gear_changes: changes, max_lateral_accel: lateral }) => [
  ['distance', `${distance.toFixed(1)} m`],
  ...(reverse >= 0.05 ? [['reverse', `${reverse.toFixed(1)} m`]] : []),
  ...(changes > 0 ? [['gear changes', String(changes)]] : []),
  ['sideways', `${lateral.toFixed(1)} m/s²`],
];

/** @type {(result?: Result) => string[][]} */
function figuresOf(result) {
  if (!result) return [];
  const { status, duration, cost, min_clearance: clearance, stats } = result;
  return [
    ...(status !== 'failed' ? [['duration', `${duration.toFixed(2)} s`], ['cost', cost.toFixed(2)], ...mannersOf(result)] : []),
    ...(clearance === null ? [] : [['clearance', `${clearance.toFixed(3)} m`]]),
    ['planned in', `${stats.total_ms.toFixed(stats.total_ms < 10 ? 1 : 0)} ms`],
  ];
}
