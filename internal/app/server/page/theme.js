// Light or dark: the system's choice, until the user makes one.

import { byId, element } from './dom.js';
import { recall, remember } from './storage.js';
import { update } from './store.js';

// The style sheet's colours that canvases use.
const NAMES = ['panel', 'ink', 'muted', 'line', 'grid', 'solid', 'edge', 'shade', 'accent', 'reverse', 'good', 'bad', 'moving', 'plane'];

export function startTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const root = document.documentElement;
  /** @type {(choice: string) => void} */
  const apply = (choice) => {
    root.style.colorScheme = choice;
    const probe = root.appendChild(element('span'));
    const colours = NAMES.map((name) => {
      probe.style.color = `var(--${name})`;
      return [name, getComputedStyle(probe).color];
    });
    probe.remove();
    update({ colours: Object.fromEntries(colours) });
  };
  system.onchange = () => apply(root.style.colorScheme);
  byId('theme').onclick = () => {
    const usual = system.matches ? 'dark' : 'light';
    const choice = (root.style.colorScheme || usual) === 'dark' ? 'light' : 'dark';
    remember('theme', choice === usual ? '' : choice, 'localStorage');
    apply(choice === usual ? '' : choice);
  };
  apply(recall('theme', 'localStorage'));
}
