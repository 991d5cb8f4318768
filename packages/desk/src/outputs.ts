import { KeysealError } from '@keyseal/core';
import { keysealHome, readUpTo, realPath } from '@keyseal/core/files';
import { decodeText } from '@keyseal/core/text';
import { statSync } from 'node:fs';
import { relative } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import { isModule } from './embed/module.js';

const HEAD_BYTES = 64 * 1024;
const OWN_DATA =
  /^((keyring.*|settings|ledger-url|removed|shared|team-copy)\.json|ledger\.db(-\w+)?|(products|certificates)([\\/].*)?)$/i;
const KEY_TEXT = [
  // Not PEM inside code or XML, such as a product's snippet.
  /^((Bag Attributes|Certificate:|subject=|#)[^]*?)?-----BEGIN [A-Z\d ]*(KEY|CERTIFICATE|PKCS7)-----/,
  /^(<\?xml[^>]*>\s*)?<(RSAKeyValue|RSAParameters)\b/,
  /^MI[GHI][\w+/]{60}/,
  /^\{[^]*"kty"\s*:/,
];

type Kind = 'a key or certificate' | 'a product file' | "Keyseal's own data" | 'a database' | 'a backup' | 'other';

/**
 * Throws `protected-file` if writing to `path` would replace a key, certificate, product file or backup, or the data
 * of the desk at `home`.
 */
export async function checkOutput(path: string, home: string = keysealHome()): Promise<void> {
  const kind = kindAt(path, home);
  if (kind && kind !== 'other') throw protectedFile(path, kind);
}

export async function checkBackupOutput(path: string, home: string, overwrite: boolean): Promise<void> {
  const kind = kindAt(path, home);
  if (!kind || kind === 'a backup' || (kind === 'other' && overwrite)) return;
  throw protectedFile(path, kind === 'other' ? 'not an earlier backup' : kind);
}

function protectedFile(path: string, what: string): KeysealError {
  return new KeysealError('protected-file', `Will not overwrite ${path}: it is ${what}. Choose another file.`);
}

/** Undefined where there is nothing to lose. */
function kindAt(path: string, home: string): Kind | undefined {
  if (OWN_DATA.test(relative(realPath(home), realPath(path)))) return "Keyseal's own data";
  const size = sizeOf(path);
  if (size === 0) return undefined;
  const head = readUpTo(path, HEAD_BYTES);
  if (isBackup(head)) return 'a backup';
  const text = decodeText(head).trimStart();
  if (text.startsWith('SQLite format 3')) return 'a database';
  if (/^\{\s*"format"\s*:\s*"keyseal-/.test(text)) return "Keyseal's own data";
  if (isBinaryKey(head, size) || KEY_TEXT.some((pattern) => pattern.test(text))) return 'a key or certificate';
  if (isModule(text)) return 'other';
  return /^[{/]/.test(text) && /"licenseClass"\s*:/.test(text) && /"appName"\s*:/.test(text)
    ? 'a product file'
    : 'other';
}

/** 0 for anything but a plain file: the write itself reports what is wrong with that. */
function sizeOf(path: string): number {
  try {
    const status = statSync(path);
    return status.isFile() ? status.size : 0;
  } catch {
    return 0;
  }
}

/** Whether a file that begins with these bytes is a desk's backup. */
export function isBackup(head: Buffer): boolean {
  if (head[0] !== 0x1f || head[1] !== 0x8b) return false;
  try {
    const start = gunzipSync(head.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH });
    return start.toString().startsWith('{"format":"keyseal-backup"');
  } catch {
    return false;
  }
}

/** One ASN.1 sequence that fills the file, or a key blob of Windows. */
function isBinaryKey(head: Buffer, size: number): boolean {
  if (head.length < 16) return false;
  if (/^RSA[12]$/.test(head.toString('latin1', 8, 12))) return true;
  const length = head.readUInt8(1);
  if (head[0] !== 0x30 || length > 0x83) return false;
  if (length < 0x80) return length + 2 === size && [0x02, 0x30].includes(head.readUInt8(2));
  // Some tools write an open length, or pad the end.
  return length === 0x80 || Math.abs(size - head.readUIntBE(2, length - 0x80)) < 16;
}
