// The clock: play, pause and the slider.

import { byId } from './dom.js';
import { state, update, watch } from './store.js';
import { clamp } from './vector.js';

export const duration = () => Math.max(0, ...(state.plan?.motions ?? []).map(({ frames }) => frames.at(-1)?.t ?? 0));

/** @type {(time: number) => void} */
export const seek = (time) => update({ time: clamp(time, 0, duration()), playing: false });

export function togglePlaying() {
  update({ playing: !state.playing && duration() > 0, time: state.time < duration() ? state.time : 0 });
}

export function startPlayback() {
  const [button, slider, rate] = [byId('play', HTMLButtonElement), byId('time', HTMLInputElement), byId('rate', HTMLSelectElement)];
  button.onclick = togglePlaying;
  slider.oninput = () => seek((slider.valueAsNumber / Number(slider.max)) * duration());

  let animation = 0;
  /** @type {(before: number) => void} */
  const advance = (before) => {
    animation = requestAnimationFrame(() => {
      if (!state.playing) return;
      const now = performance.now();
      const time = Math.min(state.time + (Number(rate.value) * (now - before)) / 1000, duration());
      advance(now); // before the update, so that the next frame moves the clock and then draws
      update({ time, playing: time < duration() });
    });
  };
  watch(['playing'], () => {
    button.ariaPressed = String(state.playing);
    cancelAnimationFrame(animation);
    advance(performance.now());
  });

  watch(['time', 'plan'], () => {
    button.disabled = slider.disabled = duration() === 0;
    slider.valueAsNumber = (state.time / (duration() || 1)) * Number(slider.max);
    slider.ariaValueText = `${state.time.toFixed(1)} seconds`;
    byId('clock').textContent = `${state.time.toFixed(1)} / ${duration().toFixed(1)} s`;
  });
}
