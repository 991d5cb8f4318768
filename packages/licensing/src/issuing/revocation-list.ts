import { KeysealError, quote } from '@keyseal/core';
import type { Signer } from '@keyseal/core/keys';
import { REVOCATION_ROOT } from '../intake/identify.js';
import { MAX_TEXT_LENGTH } from '../intake/limit.js';
import { REVOCATION_FORMAT } from '../revocation/read.js';
import { textElement, XML_DECLARATION } from '../xml/write.js';
import { signXml } from './sign-xml.js';

export interface RevocationOrder {
  product: { appName: string };
  signer: Signer;
  /** Higher than that of every earlier list of this product. */
  number: number;
  /** Every revoked license's `id`, not only the new ones: a list replaces the one before. */
  ids: readonly string[];
  issuedAt?: Date;
}

/** Signs a revocation list, to ship with an update or to send for import. It holds about 20,000 ids. */
export async function issueRevocationList(order: RevocationOrder): Promise<string> {
  const { product, signer, number, ids, issuedAt = new Date() } = order;
  if (!/^[1-9]\d{0,14}$/.test(String(number))) {
    throw new KeysealError('bad-order', 'The number of a revocation list must be a whole number from 1 up.');
  }
  const odd = ids.find((id) => !/^[\w.-]{1,64}$/.test(id));
  if (odd !== undefined) throw new KeysealError('bad-order', `${quote(odd)} is not a license id.`);
  const xml = [
    XML_DECLARATION,
    `<${REVOCATION_ROOT} xmlns="${REVOCATION_FORMAT.namespace}" version="${REVOCATION_FORMAT.version}">`,
    textElement('Product', product.appName),
    textElement('Number', number),
    textElement('IssuedAt', issuedAt.toISOString()),
    textElement('Licenses', [...new Set(ids)].sort().join(' ')),
    `</${REVOCATION_ROOT}>`,
  ].join('');
  const text = Buffer.from(await signXml(xml, signer)).toString('base64');
  if (text.length < MAX_TEXT_LENGTH) return text;
  throw new KeysealError(
    'too-large',
    'The revocation list would be larger than 1 MB. Leave out licenses that have expired.',
  );
}
