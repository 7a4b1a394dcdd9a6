// What the page remembers. Storage may be full or forbidden, and the page works without it.

/** @typedef {'sessionStorage' | 'localStorage'} Area */

/** @type {(key: string, area?: Area) => string} */
export function recall(key, area = 'sessionStorage') {
  try {
    return window[area].getItem(`obca.${key}`) ?? '';
  } catch {
    return '';
  }
}

/** @type {(key: string, value: string, area?: Area) => void} */
export function remember(key, value, area = 'sessionStorage') {
  try {
    window[area].removeItem(`obca.${key}`); // so that a value too large leaves no older one behind
    window[area].setItem(`obca.${key}`, value);
  } catch {
    // It is only a convenience.
  }
}
