import { KeysealError } from '@keyseal/core';
import { keyAlgorithm } from '@keyseal/core/keys';
import type { Signer } from '@keyseal/core/keys';
import type { Element } from '@xmldom/xmldom';
import { createHash, verify } from 'node:crypto';
import { C14N, DSIG, ENVELOPED, SHA256, SIGNING_METHOD } from '../signature/algorithms.js';
import { canonicalize } from '../signature/canonical.js';
import { namespaceDeclarations, plainAttributes } from '../xml/elements.js';
import { parseXml } from '../xml/parse.js';
import type { ElementSpan } from '../xml/scan.js';
import { escapeAttribute } from '../xml/write.js';

/** Adds an enveloped signature as the root's last child. Every other character of the text stays as it is. */
export async function signXml(xml: string, signer: Signer): Promise<string> {
  const { digest, inherited, contentEnd } = digestOf(xml);
  const signedInfo = signedInfoContent(SIGNING_METHOD[keyAlgorithm(signer.publicKey)], digest);
  // Written in canonical form, so that it needs no second parse.
  const value = await signChecked(signer, Buffer.from(`<SignedInfo${inherited}>${signedInfo}</SignedInfo>`));
  const signature =
    `<Signature xmlns="${DSIG}"><SignedInfo>${signedInfo.replace(/><\/(\w*Method|Transform)>/g, ' />')}</SignedInfo>` +
    `<SignatureValue>${value.toString('base64')}</SignatureValue></Signature>`;
  return xml.slice(0, contentEnd) + signature + xml.slice(contentEnd);
}

/** A function of its own, so that a batch does not keep hundreds of trees alive while it waits for signatures. */
function digestOf(xml: string): { digest: string; inherited: string; contentEnd: number } {
  let rootSpan: ElementSpan | undefined;
  const { document, root } = parseXml(xml, { allowComments: true, onElement: (span) => (rootSpan = span) });
  if (!rootSpan || rootSpan.contentEnd === rootSpan.end) {
    throw new KeysealError('bad-xml', 'The root element is empty, so there is nothing to sign.');
  }
  const digest = createHash('sha256').update(canonicalize(document)).digest('base64');
  return { digest, inherited: inheritedFrom(root), contentEnd: rootSpan.contentEnd };
}

function signedInfoContent(method: string, digest: string): string {
  const step = (name: string, algorithm: string): string => `<${name} Algorithm="${algorithm}"></${name}>`;
  return (
    `${step('CanonicalizationMethod', C14N)}${step('SignatureMethod', method)}` +
    `<Reference URI=""><Transforms>${step('Transform', ENVELOPED)}</Transforms>` +
    `${step('DigestMethod', SHA256)}<DigestValue>${digest}</DigestValue></Reference>`
  );
}

/** Canonical XML copies the root's prefixes and `xml:` attributes onto SignedInfo. */
function inheritedFrom(root: Element): string {
  const inherited = [namespaceDeclarations(root), plainAttributes(root)].flatMap((attributes) =>
    attributes
      .filter(({ prefix }) => prefix === 'xmlns' || prefix === 'xml')
      .sort((left, right) => (left.name < right.name ? -1 : 1))
      .map(({ name, value }) => ` ${name}="${escapeAttribute(value).replaceAll('&gt;', '>')}"`),
  );
  return ` xmlns="${DSIG}"${inherited.join('')}`;
}

/** A faulty token must not put out a license that no customer can activate. */
async function signChecked(signer: Signer, data: Buffer): Promise<Buffer> {
  const value = Buffer.from(await signer.sign(data));
  if (verify('sha256', data, { key: signer.publicKey, dsaEncoding: 'ieee-p1363' }, value)) return value;
  throw new KeysealError('bad-signer', 'The signature does not fit the public key. Check the key or the token.');
}
