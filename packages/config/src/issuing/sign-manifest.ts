import { KeysealError } from '@keyseal/core';
import { fileError, readIfPresent, rewriteFile } from '@keyseal/core/files';
import { decodeText } from '@keyseal/core/text';
import { signXml } from '@keyseal/licensing/issuing';
import type { Signer } from '@keyseal/licensing/issuing';
import { escapeAttribute } from '@keyseal/licensing/xml';
import { readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Content } from '../document/encoding.js';
import { innerPath, pathInside } from '../document/folder.js';
import { MANIFEST_ROOT } from '../document/xml.js';
import { digestOf, digestOfFile, MANIFEST_FORMAT } from '../manifest/format.js';

const MAX_FILES = 10_000;

/**
 * Signs files of any kind, byte for byte, by writing a manifest beside them. `paths` are files or folders inside the
 * manifest's folder. Gives the names that it lists.
 *
 * @example
 * await signManifestFile('resources/files.manifest', ['resources/prices.json'], createSigner(key));
 */
export async function signManifestFile(path: string, paths: readonly string[], signer: Signer): Promise<string[]> {
  const folder = dirname(path);
  const existing = readIfPresent(path, 1024);
  if (existing?.length && !decodeText(existing).includes(`<${MANIFEST_ROOT} `))
    throw fileError('write', path, { code: 'EEXIST' });
  const names = paths
    .flatMap((given) => filesAt(given, folder))
    .filter((name) => resolve(folder, name) !== resolve(path));
  const digests = new Map(checkCount(names).map((name) => [name, digestOfFile(join(folder, name))]));
  await rewriteFile(path, Buffer.from(await signDigests(digests, signer)));
  return [...digests.keys()].sort();
}

/** Like {@link signManifestFile}, for contents by name. Gives the manifest's text. */
export async function signManifest(files: Readonly<Record<string, Content>>, signer: Signer): Promise<string> {
  const entries = checkCount(Object.entries(files));
  return signDigests(new Map(entries.map(([name, content]) => [innerPath(name), digestOf(content)])), signer);
}

async function signDigests(digests: Map<string, string>, signer: Signer): Promise<string> {
  const lines = [...digests.keys()]
    .sort()
    .map((name) => `  <File name="${escapeAttribute(name)}" sha256="${digests.get(name)}" />\n`);
  const opening = `<${MANIFEST_ROOT} xmlns="${MANIFEST_FORMAT.namespace}" version="${MANIFEST_FORMAT.version}">`;
  return signXml(`<?xml version="1.0" encoding="utf-8"?>\n${opening}\n${lines.join('')}</${MANIFEST_ROOT}>\n`, signer);
}

function filesAt(path: string, folder: string): string[] {
  const name = innerPath(relative(folder, path));
  try {
    if (!statSync(pathInside(folder, name)).isDirectory()) return [name];
    return readdirSync(path).flatMap((entry) => filesAt(join(path, entry), folder));
  } catch (error) {
    throw fileError('read', path, error);
  }
}

function checkCount<Item>(files: Item[]): Item[] {
  if (files.length === 0) throw new KeysealError('no-files', 'There is nothing to sign. Name at least one file.');
  if (files.length <= MAX_FILES) return files;
  throw new KeysealError('too-large', `A manifest lists at most ${MAX_FILES} files. Write several.`);
}
