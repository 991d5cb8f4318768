import { KeysealError, quote } from '@keyseal/core';
import { DSIG, parseXml } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { isUtf8 } from 'node:buffer';
import { attributeOf, childrenOf } from '../document/xml.js';
import { CIPHERS, XMLENC } from './ciphers.js';
import type { Cipher } from './ciphers.js';

/** Keyseal's own ways to get a key. The version is part of the name. */
export const KEYSEAL_METHOD = 'urn:keyseal:config:1#';

export function formatEncryptedData(cipher: Cipher, key: Uint8Array, keyInfo: string, sectionXml: string): string {
  return (
    `<EncryptedData Type="${XMLENC}Element" xmlns="${XMLENC}"><EncryptionMethod Algorithm="${cipher.uri}" />` +
    `<KeyInfo xmlns="${DSIG}">${keyInfo}</KeyInfo>${cipherData(cipher.encrypt(key, Buffer.from(sectionXml)))}</EncryptedData>`
  );
}

/** `keyName` and `recipient` must be escaped. */
export function formatEncryptedKey(method: string, keyName: string, wrapped: Uint8Array, recipient?: string): string {
  const addressed = recipient ? ` Recipient="${recipient}"` : '';
  return (
    `<EncryptedKey xmlns="${XMLENC}"${addressed}><EncryptionMethod Algorithm="${method}" />` +
    `<KeyInfo xmlns="${DSIG}"><KeyName>${keyName}</KeyName></KeyInfo>${cipherData(wrapped)}</EncryptedKey>`
  );
}

export function cipherData(bytes: Uint8Array): string {
  return `<CipherData><CipherValue>${Buffer.from(bytes).toString('base64')}</CipherValue></CipherData>`;
}

export function parseEncryptedData(encryptedData: string): Element {
  return parseXml(encryptedData, { allowComments: true }).root;
}

export function findPart(parent: Element, ...names: string[]): Element | undefined {
  return names.reduce<Element | undefined>((element, name) => element && childrenOf(element, name)[0], parent);
}

export function part(parent: Element, ...names: string[]): Element {
  const found = findPart(parent, ...names);
  if (found) return found;
  throw damaged(`${names.join('/')} is missing`);
}

export function methodOf(parent: Element, name = 'EncryptionMethod'): string {
  return attributeOf(part(parent, name), 'Algorithm') ?? '';
}

export function cipherOf(data: Element): Cipher {
  const cipher = CIPHERS.find(({ uri }) => uri === methodOf(data));
  if (cipher) return cipher;
  throw unknownMethod(methodOf(data));
}

export function cipherValueOf(parent: Element): Buffer {
  return base64Of(part(parent, 'CipherData', 'CipherValue'));
}

export function base64Of(element: Element): Buffer {
  const text = (element.textContent ?? '').replace(/\s/g, '');
  if (text.length % 4 === 0 && /^[A-Za-z0-9+/]+={0,2}$/.test(text)) return Buffer.from(text, 'base64');
  throw damaged(`${element.localName} is not Base64`);
}

/** The section's XML; `undefined` for a wrong key or damaged data. */
export function decryptData(data: Element, cipher: Cipher, key: Uint8Array): string | undefined {
  const plain = cipher.decrypt(key, cipherValueOf(data));
  return plain && isUtf8(plain) ? plain.toString() : undefined;
}

export function damaged(cause: string): KeysealError {
  return new KeysealError('damaged', `The encrypted data is damaged: ${cause}. Restore the file from a backup.`);
}

export function unknownMethod(uri: string): KeysealError {
  return uri.startsWith('urn:keyseal:')
    ? new KeysealError('newer-format', 'A newer version protected this section. Update this program.')
    : new KeysealError(
        'unsupported-algorithm',
        `The algorithm ${quote(uri)} is not supported. Protect the section anew.`,
      );
}
