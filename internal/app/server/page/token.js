// Gets the token of a server that needs one: from the address, from before a reload, or from the user.

import { fetchCatalogue, Refusal, UNAUTHORISED, useToken } from './api.js';
import { byId } from './dom.js';
import { recall, remember } from './storage.js';

/** @import {Catalogue} from './types.js' */

/** @type {() => Promise<Catalogue>} */
export async function connect() {
  let token = new URLSearchParams(location.hash.slice(1)).get('token') ?? recall('token');
  history.replaceState(null, '', location.pathname); // keeps it out of bookmarks and screenshots
  for (;;) {
    useToken(token);
    try {
      const catalogue = await fetchCatalogue();
      remember('token', token);
      return catalogue;
    } catch (error) {
      if (!(error instanceof Refusal) || error.status !== UNAUTHORISED) throw error;
    }
    token = await askForToken(token !== '');
  }
}

/** @type {(wasWrong: boolean) => Promise<string>} */
function askForToken(wasWrong) {
  const [dialog, input] = [byId('sign-in', HTMLDialogElement), byId('token', HTMLInputElement)];
  byId('wrong-token').hidden = !wasWrong;
  input.value = '';
  dialog.showModal();
  byId('token-form').onsubmit = (event) => {
    event.preventDefault();
    dialog.close();
  };
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(input.value.trim());
  });
}
