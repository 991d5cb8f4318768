import type { JsonWebKey } from 'node:crypto';
import { KeysealError } from '../errors.js';
import { decodeText } from '../text/decode.js';
import { cleanTyped } from '../text/typed.js';
import { child, children, readDer, TAG } from './der.js';
import type { Der } from './der.js';
import { asKeyError, notAKey } from './errors.js';
import { readRsaXml } from './rsa-xml.js';

export const KEY_FILE_LIMIT = 1024 * 1024;

type KeySource<Type> = { key: Buffer; format: 'der'; type: Type } | { key: JsonWebKey; format: 'jwk' };

/** One thing that a key file holds, not yet opened. */
export type KeyPart =
  | { kind: 'certificate'; der: Buffer }
  | { kind: 'public'; source: KeySource<'spki' | 'pkcs1'> }
  | { kind: 'private'; source: KeySource<'pkcs8' | 'pkcs1' | 'sec1'> }
  | { kind: 'encrypted-pkcs8'; element: Der }
  | { kind: 'encrypted-pem'; pem: string }
  | { kind: 'pfx'; element: Der };

/** The one intake step for keys. Content decides what a file is; its name and its PEM labels do not. */
export function findKeyParts(input: string | Uint8Array): KeyPart[] {
  if (!input?.length) throw new KeysealError('not-a-key', 'This is not a key file: it is empty. Choose another file.');
  if (input.length > KEY_FILE_LIMIT) {
    throw new KeysealError('too-large', 'This is not a key file: it is larger than 1 MB. Choose another file.');
  }
  try {
    const binary = typeof input === 'string' ? [] : partsOfDer(Buffer.from(input));
    const parts = binary.length > 0 ? binary : partsOfText(cleanTyped(decodeText(input)));
    if (parts.length === 0) throw notAKey();
    return parts;
  } catch (error) {
    throw asKeyError(error);
  }
}

function partsOfText(text: string): KeyPart[] {
  const blocks = [...text.matchAll(/-----BEGIN ([A-Z0-9 ]{1,40})-----((?:[^-]|-(?!----))*)(-----END)?/g)];
  if (blocks.some(([, , , end]) => !end)) throw notAKey();
  if (blocks.length > 0) return blocks.flatMap(([, label = '', body = '']) => partsOfPem(label, body));
  if (!text.includes('RSAKeyValue')) return partsOfDer(Buffer.from(text, 'base64'));
  return readRsaXml(text).map((key) => ({ kind: key.d ? 'private' : 'public', source: { key, format: 'jwk' } }));
}

function partsOfPem(label: string, escaped: string): KeyPart[] {
  // A PEM kept in JSON or in an environment variable often has its line ends spelled out.
  const body = escaped.replace(/\\[rn]/g, '\n');
  const [, cipher, base64 = ''] = /DEK-Info:\s*([\w-]+,[\dA-Fa-f]+)([^]*)/.exec(body) ?? [];
  if (cipher) {
    const headers = `Proc-Type: 4,ENCRYPTED\nDEK-Info: ${cipher}\n\n`;
    return [{ kind: 'encrypted-pem', pem: formatPem(label, Buffer.from(base64, 'base64'), headers) }];
  }
  const parts = partsOfDer(Buffer.from(body, 'base64'));
  if (parts.length === 0 && /(CERTIFICATE|KEY)$/.test(label)) throw notAKey();
  return parts;
}

/** Tells the ASN.1 formats apart by their first elements. Anything else gives no parts. */
export function partsOfDer(bytes: Buffer): KeyPart[] {
  try {
    const element = readDer(bytes);
    const tags = element.tag === TAG.sequence ? children(element).map(({ tag }) => tag) : [];
    const begins = (...names: Array<keyof typeof TAG>): boolean => names.every((name, at) => tags[at] === TAG[name]);
    const der = { key: element.bytes, format: 'der' } as const;

    if (begins('sequence', 'sequence', 'bits')) return [{ kind: 'certificate', der: element.bytes }];
    if (begins('sequence', 'bits')) return [{ kind: 'public', source: { ...der, type: 'spki' } }];
    if (begins('sequence', 'octets')) return [{ kind: 'encrypted-pkcs8', element }];
    if (begins('integer', 'sequence', 'octets')) return [{ kind: 'private', source: { ...der, type: 'pkcs8' } }];
    if (begins('integer', 'sequence')) return [{ kind: 'pfx', element }];
    if (begins('integer', 'octets')) return [{ kind: 'private', source: { ...der, type: 'sec1' } }];
    if (begins('integer', 'integer', 'integer')) return [{ kind: 'private', source: { ...der, type: 'pkcs1' } }];
    if (begins('integer', 'integer')) return [{ kind: 'public', source: { ...der, type: 'pkcs1' } }];
    // A .p7b, the third choice in Windows' export wizard.
    if (begins('oid', 'context')) {
      return children(child(element, 1, 0, 3)).map((certificate) => ({ kind: 'certificate', der: certificate.bytes }));
    }
    return [];
  } catch {
    return [];
  }
}

export function formatPem(label: string, der: Uint8Array, headers = ''): string {
  const lines = Buffer.from(der)
    .toString('base64')
    .replace(/.{1,64}/g, '$&\n');
  return `-----BEGIN ${label}-----\n${headers}${lines}-----END ${label}-----\n`;
}
