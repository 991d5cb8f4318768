import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { findDocuments } from '../intake/documents.js';
import { REVOCATION_ROOT } from '../intake/identify.js';
import { limitedText } from '../intake/limit.js';
import { checkSignature, createTrust } from '../signature/check.js';
import type { Trust, TrustOptions } from '../signature/check.js';
import { attributeValue, childElements, isNamed, misshapen, textOf } from '../xml/elements.js';
import type { XmlTree } from '../xml/nodes.js';
import { readXml } from '../xml/read.js';

export const REVOCATION_FORMAT = { namespace: 'urn:keyseal:revocations', version: '1' } as const;
const MAX_MARKUP = 2000;
const ELEMENTS = ['Product', 'Number', 'IssuedAt', 'Licenses'];

export interface RevocationList {
  appName: string;
  /** A list replaces only lists with a lower number. */
  number: number;
  issuedAt: string;
  /** The `id` of each revoked license. */
  ids: string[];
  /** The list alone, as clean Base64. */
  text: string;
}

/** Checks a revocation list's signature and product, and returns its content. */
export function verifyRevocationList(
  input: string | Uint8Array,
  options: TrustOptions & { product: { appName: string } },
): RevocationList {
  return readRevocationList(input, options.product.appName, createTrust(options));
}

export function readRevocationList(input: string | Uint8Array, appName: string, trust: Trust): RevocationList {
  let failure: KeysealError | undefined;
  const search = findDocuments(limitedText(input), REVOCATION_ROOT);
  for (const xml of search.documents) {
    try {
      return readDocument(xml, appName, trust);
    } catch (error) {
      if (!isKeysealError(error)) throw error;
      failure ??= error;
    }
  }
  if (!search.isThorough) failure ??= new KeysealError('too-large', 'The text holds too much besides a list.');
  const cause = failure?.message ?? 'The text does not hold a whole list.';
  throw new KeysealError(
    failure?.code ?? 'not-a-revocation-list',
    `The revocation list cannot be used. ${cause} Get it from the vendor again.`,
  );
}

/** A list is read in one go, and needs next to no markup however many ids it has. */
export function parseRevocationXml(xml: string): XmlTree {
  const markup = /[<=>&\r]/g;
  for (let count = 0; markup.test(xml); count += 1) {
    if (count >= MAX_MARKUP) throw new KeysealError('too-large', 'It has far more markup than a list.');
  }
  return readXml(xml);
}

function readDocument(xml: string, expectedApp: string, trust: Trust): RevocationList {
  const parsed = parseRevocationXml(xml);
  const { root } = parsed;
  if (!isNamed(root, REVOCATION_FORMAT.namespace, REVOCATION_ROOT)) throw misshapen('it is another kind of document');
  checkSignature(parsed, trust);
  const children = childElements(root);
  if (
    attributeValue(root, 'version') !== REVOCATION_FORMAT.version ||
    String(children.map((child) => child.localName)) !== String(ELEMENTS)
  ) {
    throw new KeysealError('newer-format', 'It needs a newer version of the app.');
  }
  const [appName = '', number = '', issuedAt = '', ids = ''] = children.map(textOf);
  if (!/^\d{1,15}$/.test(number)) throw misshapen('its number is not a number');
  if (appName !== expectedApp) throw new KeysealError('wrong-product', `It is for ${quote(appName)}.`);
  const text = Buffer.from(xml).toString('base64');
  return { appName, number: Number(number), issuedAt, ids: ids.split(' ').filter(Boolean), text };
}
