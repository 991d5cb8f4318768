import { KeysealError } from '@keyseal/core';
import type { Element } from '@xmldom/xmldom';
import { randomBytes, scrypt } from 'node:crypto';
import { attributeOf } from '../document/xml.js';
import { keyFromSecret, requireStrong } from '../secrets/sealed.js';
import { AES_GCM, XMLENC11 } from './ciphers.js';
import {
  base64Of,
  damaged,
  decryptData,
  formatEncryptedData,
  KEYSEAL_METHOD,
  methodOf,
  parseEncryptedData,
  part,
  unknownMethod,
} from './encrypted-data.js';
import { cannotDecrypt } from './types.js';
import type { SectionProvider } from './types.js';

/** A text, or a function that is called only when a section needs it. */
export type SecretSource = string | (() => string | undefined | Promise<string | undefined>);

/** Of several secrets, the first encrypts and any opens. */
export type SecretsSource = readonly string[] | (() => readonly string[] | Promise<readonly string[]>);

/** OWASP's minimum for scrypt: 128 MB. */
const COST = { N: 2 ** 17, r: 8, p: 1 };
/** A file must not be able to demand more than 256 MB, or more than four passes over them. */
const MAX_COST = { memory: 2 ** 28, p: 4 };

interface Derivation {
  name: string;
  opener: 'passphrase' | 'secret';
  method: string;
  parameters: Record<string, number>;
  check(text: string): void;
  derive(text: string, salt: Buffer, parameters: Record<string, number>): Promise<Uint8Array>;
}

/** Protects sections with a passphrase, through scrypt and AES-256-GCM. */
export function passphraseProvider(passphrase: SecretSource): SectionProvider {
  return derivedProvider(passphrase, {
    name: 'KeysealPassphraseProvider',
    opener: 'passphrase',
    method: 'scrypt',
    parameters: COST,
    check(text) {
      if (text === '')
        throw new KeysealError('weak-secret', 'An empty passphrase protects nothing. Choose a long one.');
    },
    derive: stretch,
  });
}

/**
 * Protects sections with a feature's secret, so that only a license with that feature opens them.
 *
 * @example
 * const config = openConfig('app.config', { providers: [secretProvider(() => activation.secrets('Reports'))] });
 */
export function secretProvider(secret: SecretSource | SecretsSource): SectionProvider {
  return derivedProvider(secret, {
    name: 'KeysealSecretProvider',
    opener: 'secret',
    method: 'hkdf-sha256',
    parameters: {},
    check: requireStrong,
    derive: async (text, salt) => keyFromSecret(text, salt, 'section'),
  });
}

function derivedProvider(
  source: SecretSource | SecretsSource,
  { name, opener, method, parameters, check, derive }: Derivation,
): SectionProvider {
  const read = async (): Promise<[string, ...string[]]> => {
    const [first, ...others] = [typeof source === 'function' ? await source() : source].flat();
    if (first !== undefined) return [first, ...(others as string[])];
    throw new KeysealError('key-needed', `The section's key comes from a ${opener}, and none was given.`);
  };
  return {
    name,
    async encrypt(sectionXml) {
      const [text] = await read();
      check(text);
      const salt = randomBytes(32);
      const attributes = Object.entries(parameters).map(([key, value]) => ` ${key}="${value}"`);
      const keyInfo =
        `<DerivedKey xmlns="${XMLENC11}"><KeyDerivationMethod Algorithm="${KEYSEAL_METHOD}${method}">` +
        `<Salt xmlns="urn:keyseal:config"${attributes.join('')}>${salt.toString('base64')}</Salt>` +
        '</KeyDerivationMethod></DerivedKey>';
      return formatEncryptedData(AES_GCM, await derive(text, salt, parameters), keyInfo, sectionXml);
    },
    async decrypt(encryptedData) {
      const data = parseEncryptedData(encryptedData);
      const salt = saltOf(data, method);
      const stored = Object.fromEntries(Object.keys(parameters).map((key) => [key, Number(attributeOf(salt, key))]));
      for (const text of await read()) {
        const plain = decryptData(data, AES_GCM, await derive(text, base64Of(salt), stored));
        if (plain !== undefined) return plain;
      }
      throw cannotDecrypt(opener);
    },
  };
}

function saltOf(data: Element, method: string): Element {
  const key = part(data, 'KeyInfo', 'DerivedKey');
  const found = methodOf(key, 'KeyDerivationMethod');
  if (found !== KEYSEAL_METHOD + method) throw unknownMethod(found);
  if (methodOf(data) !== AES_GCM.uri) throw unknownMethod(methodOf(data));
  return part(key, 'KeyDerivationMethod', 'Salt');
}

function stretch(passphrase: string, salt: Buffer, { N = 0, r = 0, p = 0 }: Record<string, number>): Promise<Buffer> {
  const whole = [Math.log2(N), r, p].every((value) => Number.isInteger(value) && value >= 1);
  if (!whole || r < 2 || r > 32 || 128 * N * r > MAX_COST.memory || p > MAX_COST.p) {
    throw damaged('its scrypt parameters are out of bounds');
  }
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose an accented letter.
    scrypt(
      passphrase.normalize('NFC'),
      salt,
      AES_GCM.keyLength,
      { N, r, p, maxmem: 2 * MAX_COST.memory },
      (error, key) => (error ? reject(error) : resolve(key)),
    );
  });
}
