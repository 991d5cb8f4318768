import { KeysealError, quote } from '@keyseal/core';
import { readLimited, readUpTo } from '@keyseal/core/files';
import { decodeText } from '@keyseal/core/text';
import type { TrustOptions } from '@keyseal/licensing';
import { checkSignature, createTrust, isNamed, parseXml } from '@keyseal/licensing/xml';
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Content } from '../document/encoding.js';
import { innerPath, pathInside } from '../document/folder.js';
import { attributeOf, childrenOf, CONFIG_LIMIT, MANIFEST_ROOT, nameOf } from '../document/xml.js';
import { explained, verdictOf } from '../signature/verdict.js';
import type { Verdict } from '../signature/verdict.js';
import { digestOf, digestOfFile, MANIFEST_FORMAT } from './format.js';

const SUBJECT = 'The signed files';
const READ_LIMIT = 1024 * 1024 * 1024;

export type ManifestVerdict = Verdict<{
  /** Of the certificate that signed. */
  thumbprint: string;
  /** The files that it lists, relative to the manifest. */
  files: string[];
}>;

/** Checks a manifest's signature, and every file that it lists. Files that it does not list are not looked at. */
export function verifyManifestFile(path: string, options: TrustOptions): ManifestVerdict {
  const manifest = readUpTo(path, CONFIG_LIMIT);
  return verify(manifest, options, (name) => {
    const file = pathInside(dirname(path), name);
    return existsSync(file) ? digestOfFile(file) : undefined;
  });
}

/** Like {@link verifyManifestFile}, for contents by name. Here a file that the manifest does not list is `not-covered`. */
export function verifyManifest(
  manifest: Content,
  files: Readonly<Record<string, Content>>,
  options: TrustOptions,
): ManifestVerdict {
  const digests = new Map(Object.entries(files).map(([name, content]) => [innerPath(name), digestOf(content)]));
  return verify(manifest, options, (name) => digests.get(name), [...digests.keys()]);
}

/**
 * The bytes of one file that a manifest lists. Throws unless they are the signed ones.
 *
 * @example
 * const prices = JSON.parse(readSignedFile('resources/files.manifest', 'prices.json', { certificates }).toString());
 */
export function readSignedFile(manifestPath: string, name: string, options: TrustOptions): Buffer {
  const manifest = readUpTo(manifestPath, CONFIG_LIMIT);
  const inner = innerPath(name);
  return explained(SUBJECT, () => {
    const expected = readManifest(manifest, options).digests.get(inner);
    if (expected === undefined) throw notListed(inner);
    const bytes = readLimited(pathInside(dirname(manifestPath), inner), READ_LIMIT);
    if (digestOf(bytes) === expected) return bytes;
    throw new KeysealError('altered', `${quote(inner)} was changed.`);
  });
}

function verify(
  manifest: Content,
  options: TrustOptions,
  digestFor: (name: string) => string | undefined,
  needed: string[] = [],
): ManifestVerdict {
  return verdictOf(() =>
    explained(SUBJECT, () => {
      const { thumbprint, digests } = readManifest(manifest, options);
      for (const name of needed) if (!digests.has(name)) throw notListed(name);
      const faults = [...digests].flatMap(([name, expected]) => {
        const actual = digestFor(name);
        return actual === expected ? [] : [`${quote(name)} ${actual ? 'was changed' : 'is missing'}.`];
      });
      if (faults.length === 0) return { thumbprint, files: [...digests.keys()] };
      const more = faults.length > 5 ? [`${faults.length - 5} more differ.`] : [];
      throw new KeysealError('altered', [...faults.slice(0, 5), ...more].join(' '));
    }),
  );
}

function readManifest(manifest: Content, options: TrustOptions): { thumbprint: string; digests: Map<string, string> } {
  const trust = createTrust(options);
  if (manifest.length > CONFIG_LIMIT) throw new KeysealError('too-large', 'The manifest is larger than 4 MB.');
  const text = decodeText(manifest).trim();
  const parsed = text.startsWith('<') ? parseXml(text, { allowComments: true }) : undefined;
  if (!parsed || !isNamed(parsed.root, MANIFEST_FORMAT.namespace, MANIFEST_ROOT)) {
    throw new KeysealError('not-a-manifest', 'This is not a manifest of signed files. Choose the right file.');
  }
  const { thumbprint } = checkSignature(parsed, trust).key;
  const files = childrenOf(parsed.root);
  if (
    attributeOf(parsed.root, 'version') !== MANIFEST_FORMAT.version ||
    files.some((file) => nameOf(file) !== 'File')
  ) {
    throw new KeysealError('newer-format', 'A newer version wrote the manifest.');
  }
  const digests = files.map(
    (file) => [innerPath(attributeOf(file, 'name') ?? ''), attributeOf(file, 'sha256') ?? ''] as const,
  );
  return { thumbprint, digests: new Map(digests) };
}

function notListed(name: string): KeysealError {
  return new KeysealError('not-covered', `The manifest does not list ${quote(name)}.`);
}
