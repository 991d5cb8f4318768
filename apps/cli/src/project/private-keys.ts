// Finds what must never ship, by content: a bundler renames a key file, or writes it into a script as Base64.
import { extractFile, listPackage, statFile } from '@electron/asar';
import { isKeysealError, KeysealError } from '@keyseal/core';
import { fileError, readUpTo } from '@keyseal/core/files';
import { KEY_FILE_LIMIT, readPublicKeys } from '@keyseal/core/keys';
import { decodeText } from '@keyseal/core/text';
import { isBackup } from '@keyseal/desk';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export interface KeySearch {
  /** How many files were read, those inside an asar too. */
  files: number;
  found: Array<{ path: string; what: string }>;
  /** Files that may hold anything: archives, installers, and those over the limit. */
  unread: string[];
}

const FILE_LIMIT = 128 * 1024 * 1024;
const PACKED = /\.(zip|7z|tar|t?gz|xz|dmg|appimage|deb|rpm|snap|msi|msix|nupkg)$|setup[^\\/]*\.exe$/i;
const PROGRAM = /\.(exe|dll|node|dylib|so(\.\d+)*|pak)$/i;

const TEXTS: ReadonlyArray<[RegExp, string]> = [
  [/"format\\?"\s*:\s*\\?"keyseal-keyring\\?"[^]*"encrypted\\?"\s*:/, "Keyseal's keyring"],
  [/-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[^-]{0,80}(-[^-]{0,80}){0,4}?[\w+/]{40}/, 'a private key'],
  [/<D>\s*[\w+/]{60}[^<]*<\/D>/, 'a private key'],
  [
    /\bd\\?["']?\s*:\s*\\?["'][\w-]{43,}\\?["'][^{}]{0,4000}\bkty\b|\bkty\b[^{}]{0,4000}\bd\\?["']?\s*:\s*\\?["'][\w-]{43}/,
    'a private key',
  ],
];
// The Base64 of an ASN.1 sequence that is long enough for a key.
const BASE64_DER = /(?<![\w+/])M[HI][\w+/](?:[\w+/=]|\\[rn]|\r?\n){150,30000}/g;

export function findPrivateKeys(path: string): KeySearch {
  const search: KeySearch = { files: 0, found: [], unread: [] };
  try {
    visit(path, search);
  } catch (error) {
    throw isKeysealError(error) ? error : fileError('read', (error as NodeJS.ErrnoException).path ?? path, error);
  }
  return search;
}

function visit(path: string, search: KeySearch): void {
  const status = statSync(path);
  if (status.isDirectory()) {
    // What a link leads to is either in the folder too, or does not ship.
    const entries = readdirSync(path, { withFileTypes: true }).filter((entry) => entry.isFile() || entry.isDirectory());
    for (const { name } of entries) visit(join(path, name), search);
  } else if (path.endsWith('.asar')) {
    visitArchive(path, search);
  } else if (!isProgram(path)) {
    examine(path, status.size, () => readFileSync(path), search);
  }
}

function visitArchive(archive: string, search: KeySearch): void {
  try {
    for (const name of listPackage(archive, { isPack: false }).map((listed) => listed.slice(1))) {
      const entry = statFile(archive, name, false);
      // An unpacked file lies beside the archive, where the folder's search meets it.
      if ('size' in entry && !entry.unpacked)
        examine(join(archive, name), entry.size, () => extractFile(archive, name), search);
    }
  } catch (cause) {
    throw new KeysealError('bad-archive', `${archive} is not a whole asar archive. Build the app again.`, { cause });
  }
}

function examine(path: string, size: number, read: () => Buffer, search: KeySearch): void {
  const content = size > FILE_LIMIT ? undefined : read();
  const what = content && secretIn(content);
  if (what) search.found.push({ path, what });
  if (what || (content && !PACKED.test(path))) search.files += 1;
  else search.unread.push(path);
}

/** Electron's own binaries are large, and hold the test keys of the libraries in them. */
function isProgram(path: string): boolean {
  if (PACKED.test(path)) return false;
  return PROGRAM.test(path) || /^(7f454c46|cffaedfe|cafebabe)/.test(readUpTo(path, 4).toString('hex'));
}

function secretIn(content: Buffer): string | undefined {
  if (isBackup(content)) return 'a Keyseal backup, with the keyring';
  if (content[0] === 0x30 && isPrivateKey(content)) return 'a private key or PFX file';
  const text = decodeText(content);
  const spelled = TEXTS.find(([pattern]) => pattern.test(text));
  if (spelled) return spelled[1];
  const encoded = (text.match(BASE64_DER) ?? []).map((run) => Buffer.from(run.replace(/\\[rn]/g, ''), 'base64'));
  return encoded.some(isPrivateKey) ? 'a private key or PFX file, as Base64' : undefined;
}

function isPrivateKey(der: Buffer): boolean {
  try {
    readPublicKeys(der.subarray(0, KEY_FILE_LIMIT));
    return false;
  } catch (error) {
    return isKeysealError(error, 'private-key-given');
  }
}
