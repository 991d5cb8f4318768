import { createHash } from 'node:crypto';
import { KeysealError, messageOf, quote } from '../errors.js';
import { writeFileAtomic } from '../files/atomic.js';
import { readLimited } from '../files/read.js';
import { decodeText } from '../text/decode.js';
import { isRecord } from '../text/record.js';
import { ownerOnly, systemProtector } from './system.js';
import type { Protector } from './types.js';

const FORMAT = 'keyseal-protected';
const VERSION = 1;
const SECRET_LIMIT = 1024 * 1024;

interface Envelope {
  protector: string;
  stored: Buffer;
}

/** Stores a secret of up to 1 MB atomically, for its owner alone. Throws `protector-unavailable` or a file error. */
export async function writeProtectedFile(
  path: string,
  bytes: Uint8Array,
  protector: Protector,
  { exclusive = false }: { exclusive?: boolean } = {},
): Promise<void> {
  if (bytes.length > SECRET_LIMIT) {
    throw new KeysealError('too-large', `Cannot write ${path}: a protected secret is at most 1 MB.`);
  }
  let stored: Buffer;
  try {
    stored = Buffer.from(await protector.protect(bytes));
  } catch (cause) {
    const reason = `${quote(protector.name)} protection refuses (${said(cause)}). Unlock the system's key store and try again.`;
    throw new KeysealError('protector-unavailable', `Cannot write ${path}: ${reason}`, { cause });
  }
  const envelope = {
    format: FORMAT,
    version: VERSION,
    protector: protector.name,
    data: stored.toString('base64'),
    checksum: checksumOf({ protector: protector.name, stored }),
  };
  await writeFileAtomic(path, `${JSON.stringify(envelope, null, 2)}\n`, { mode: 0o600, exclusive });
}

/**
 * Opens a protected file with `protector`, or with the system's or `owner-only` if the file names that one.
 * Throws `protected-file-damaged`, `newer-format`, a file error, or `protector-unavailable`, which means that
 * the file is whole and may open later, so it must be kept.
 */
export async function readProtectedFile(path: string, protector: Protector): Promise<Uint8Array> {
  const envelope = readEnvelope(path);
  const needed = `${quote(envelope.protector)} protection`;
  const opener = [protector, protector.replaces, ownerOnly, await systemProtector()].find(
    (candidate) => candidate?.name === envelope.protector,
  );
  if (!opener) {
    const reason = `it needs ${needed}, which is not available here. Open it with the app that stored it.`;
    throw new KeysealError('protector-unavailable', `Cannot open ${path}: ${reason}`);
  }
  try {
    return await opener.unprotect(envelope.stored);
  } catch (cause) {
    const reason = `${needed} refuses (${said(cause)}). Sign in as the user who stored it, unlock the key store and try again.`;
    throw new KeysealError('protector-unavailable', `Cannot open ${path}: ${reason}`, { cause });
  }
}

/** The protector that a file names; `undefined` for a file that is missing, unreadable, damaged or newer. */
export function protectorOfFile(path: string): string | undefined {
  try {
    return readEnvelope(path).protector;
  } catch {
    return undefined;
  }
}

export function readEnvelope(path: string): Envelope {
  const { format, version, protector, data, checksum } = parseRecord(readLimited(path));
  if (format === FORMAT && typeof version === 'number' && version > VERSION) {
    throw new KeysealError('newer-format', `Cannot open ${path}: a newer version wrote it. Update this program.`);
  }
  if (format === FORMAT && version === VERSION && typeof protector === 'string' && typeof data === 'string') {
    const envelope = { protector, stored: Buffer.from(data, 'base64') };
    if (checksumOf(envelope) === checksum) return envelope;
  }
  throw new KeysealError(
    'protected-file-damaged',
    `Cannot open ${path}: it is damaged, or not a protected file. Restore it from a backup.`,
  );
}

function said(cause: unknown): string {
  return messageOf(cause).replace(/\.$/, '');
}

function parseRecord(bytes: Uint8Array): Record<string, unknown> {
  try {
    const parsed: unknown = JSON.parse(decodeText(bytes));
    return isRecord(parsed) ? parsed : {};
  } catch {
    return {};
  }
}

// A protector fails alike on damaged data and on a locked key store; this tells them apart.
function checksumOf({ protector, stored }: Envelope): string {
  return createHash('sha256').update(`${protector}\n`).update(stored).digest('hex').slice(0, 16);
}
