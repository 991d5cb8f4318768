import type { Outcome } from '../../framework/command.js';
import { usageError } from '../../framework/command.js';
import { note, print, printJson } from '../../framework/io.js';

/** `keyseal doctor BUILD`. */
export async function checkBuild(path: string, json: boolean): Promise<Outcome> {
  const search = (await import('../../project/private-keys.js')).findPrivateKeys(path);
  const { files, found, unread } = search;
  if (files === 0) {
    throw usageError(`${path} holds no file that can be searched. Give the unpacked app's folder, or its app.asar.`);
  }
  if (json) printJson(search);
  else if (found.length === 0) print(`No private key in ${files} ${files === 1 ? 'file' : 'files'}.`);
  else {
    for (const { path: where, what } of found) print(`${where} holds ${what}.`);
    note(
      "Move it out of the app's folder, and build again. If this build has shipped, replace the key: see docs/keys.md.",
    );
  }
  if (!json) for (const name of unread) note(`Not searched, because it is packed or too large: ${name}`);
  return found.length > 0 ? 1 : 0;
}
