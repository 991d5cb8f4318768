import { readLimited, writeFileAtomic } from '@keyseal/core/files';
import { KEY_FILE_LIMIT } from '@keyseal/core/keys';
import { channel, saveFile } from '@keyseal/electron/shell';
import * as v from 'valibot';
import { chooseTarget, only } from '../picks.js';
import { flag, line, lines, maybeLine, nothing, pick } from '../schemas.js';
import { defineChannels } from '../services.js';

const OWNER_ONLY = 0o600;
const algorithm = v.picklist(['rsa', 'ecdsa-p256']);
const token = { library: pick, token: maybeLine, pin: line };

export const keyChannels = defineChannels(({ desk: { keyring }, picks }) => ({
  unlock: channel(line, (password) => keyring.unlock(password)),
  unlockToken: channel(v.strictObject({ thumbprint: line, pin: line }), (login) => keyring.unlockToken(login)),
  lock: channel(nothing, () => keyring.lock()),
  setPassword: channel(line, (password) => keyring.setPassword(password)),

  createKey: channel(v.strictObject({ name: line, password: maybeLine, algorithm, products: lines }), (key) =>
    keyring.createKey(key),
  ),
  importKey: channel(v.strictObject({ file: pick, password: line, thumbprint: maybeLine, products: lines }), (key) =>
    keyring.importKey({ ...key, file: readLimited(picks.path('key', key.file), KEY_FILE_LIMIT) }),
  ),
  listTokenKeys: channel(v.strictObject(token), ({ library, ...login }) =>
    keyring.listTokenKeys({ ...login, module: picks.path('library', library) }),
  ),
  addTokenKey: channel(
    v.strictObject({ ...token, thumbprint: line, products: lines }),
    async ({ library, ...choice }) => {
      const key = await keyring.addTokenKey({ ...choice, module: picks.path('library', library) });
      await keyring.unlockToken(choice);
      return key;
    },
  ),

  activateKey: channel(v.strictObject({ thumbprint: line, product: line }), (use) => keyring.activate(use)),
  retireKey: channel(v.strictObject({ thumbprint: line, product: line }), (use) => keyring.retire(use)),
  removeKey: channel(line, (thumbprint) => keyring.remove(thumbprint)),

  noteKeyBackup: channel(line, (thumbprint) => keyring.noteBackup(thumbprint)),
  exportCertificate: channel(line, async (thumbprint, { window }) => {
    const { fileName, bytes } = await keyring.exportCertificate(thumbprint);
    return saveFile(window, bytes, { defaultPath: fileName, ...only('Certificates', 'cer') });
  }),
  exportPfx: channel(
    v.strictObject({ thumbprint: line, password: line, legacy: flag }),
    async (options, { window }) => {
      const { fileName, bytes } = await keyring.exportPfx(options);
      const path = await chooseTarget(window, { defaultPath: fileName, ...only('Private keys', 'pfx') });
      if (path === undefined) return undefined;
      await writeFileAtomic(path, bytes, { mode: OWNER_ONLY });
      await keyring.noteBackup(options.thumbprint);
      return path;
    },
  ),
}));
