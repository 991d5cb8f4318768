import { generateSecret } from '@keyseal/config';
import { KeysealError } from '@keyseal/core';
import { readUpTo } from '@keyseal/core/files';
import { decodeText } from '@keyseal/core/text';
import { channel } from '@keyseal/electron/shell';
import { basename } from 'node:path';
import * as v from 'valibot';
import { maybeLine, pick, secretName } from '../schemas.js';
import { defineChannels } from '../services.js';

const MAX_FILE_BYTES = 4096;
/** What "keyseal secret generate" writes, or a passphrase: one line, which is no license, request or markup. */
const LIKELY_SECRET = /^(?![<{[]|KEYSEAL-|PD94|PExp)[^\p{Cc}\uFFFD]{16,1000}$/u;

export const secretChannels = defineChannels(({ desk: { secrets }, picks }) => ({
  secretFingerprint: channel(pick, (file) => secrets.fingerprint(secretIn(picks.path('secret', file)))),
  /** Without a file, the secret is a new random one. */
  setSecret: channel(v.strictObject({ ...secretName.entries, file: v.optional(pick) }), ({ file, ...name }) =>
    secrets.set({ ...name, secret: file ? secretIn(picks.path('secret', file)) : generateSecret() }),
  ),
  removeSecret: channel(v.strictObject({ ...secretName.entries, fingerprint: maybeLine }), (name) =>
    secrets.remove(name),
  ),
}));

function secretIn(path: string): string {
  const bytes = readUpTo(path, MAX_FILE_BYTES);
  const secret = bytes.length > MAX_FILE_BYTES ? '' : textOf(bytes).trim();
  if (LIKELY_SECRET.test(secret)) return secret;
  throw new KeysealError(
    'bad-secret',
    `${basename(path)} does not look like a secret, which is one line of at least 16 random characters. Choose the file that your app was sealed with.`,
  );
}

function textOf(bytes: Uint8Array): string {
  try {
    return decodeText(bytes);
  } catch {
    return '';
  }
}
