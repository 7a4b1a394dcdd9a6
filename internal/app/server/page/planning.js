// Keeps the plan in step with the scenario, with one request at a time.

import { describe, fetchPlan, Refusal } from './api.js';
import { state, update, watch } from './store.js';
import { clamp } from './vector.js';

/** @import {Scenario} from './types.js' */

// If every step of a drag cancelled the request before it, none would finish.
// So during a drag a stale request gets about twice the last plan's time.
const LEAST_PATIENCE_MS = 200;
const MOST_PATIENCE_MS = 1500;
const RETRY_MS = 1500;

/** @type {{scenario: Scenario, options: object, opened: number, began: number, controller: AbortController} | null} */
let latest = null;
let patience = LEAST_PATIENCE_MS;
let timer = 0;

export function startPlanning() {
  watch(['scenario', 'opened', 'options', 'dragging'], follow);
  let described = state.scenario;
  watch(['scenario', 'dragging'], () => {
    if (state.dragging || state.scenario === described) return; // a drag moves an end as a whole
    described = state.scenario;
    describe(described).catch(() => {}); // the plan is refused too, and shows why
  });
}

function follow() {
  if (latest?.scenario === state.scenario && latest.options === state.options && latest.opened === state.opened) return;
  clearTimeout(timer);
  const wait = latest && state.planning && state.dragging ? latest.began + patience - performance.now() : 0;
  if (wait > 0) timer = setTimeout(send, wait);
  else send();
}

async function send() {
  const { scenario, options, opened } = state;
  const request = { scenario, options, opened, began: performance.now(), controller: new AbortController() };
  latest?.controller.abort();
  latest = request;
  update({ planning: true });
  const answer = await fetchPlan(scenario, options, request.controller.signal).catch((error) =>
    error instanceof Refusal ? error : new Refusal(0, error),
  );
  if (latest !== request || opened !== state.opened) return;
  if (answer instanceof Refusal) {
    update({ planning: false, plan: null, refusal: answer, time: 0 });
    if (answer.passing) timer = setTimeout(send, RETRY_MS);
  } else {
    patience = clamp(2 * (performance.now() - request.began), LEAST_PATIENCE_MS, MOST_PATIENCE_MS);
    update({ planning: false, plan: answer, refusal: null, time: Math.min(state.time, answer.result.duration) });
  }
  follow();
}
