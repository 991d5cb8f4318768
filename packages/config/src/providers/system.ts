import { KeysealError, quote } from '@keyseal/core';
import { ownerOnly } from '@keyseal/core/protection';
import { systemProtector } from '@keyseal/licensing';
import type { Protector } from '@keyseal/licensing';
import { escapeText } from '@keyseal/licensing/xml';
import { randomBytes } from 'node:crypto';
import { AES_GCM } from './ciphers.js';
import {
  cipherData,
  cipherValueOf,
  decryptData,
  formatEncryptedData,
  formatEncryptedKey,
  KEYSEAL_METHOD,
  methodOf,
  parseEncryptedData,
  part,
  unknownMethod,
} from './encrypted-data.js';
import { cannotDecrypt } from './types.js';
import type { SectionProvider } from './types.js';

const METHOD = `${KEYSEAL_METHOD}system`;

/**
 * Protects sections for this user on this machine. The default protector is DPAPI on Windows; in Electron, pass the
 * one for safeStorage. Without either it throws `protector-unavailable`, rather than store a key in the clear.
 */
export function systemProvider(protector?: Protector): SectionProvider {
  const open = async (needed?: string): Promise<Protector> => {
    const own = needed ? [protector, protector?.replaces].find((candidate) => candidate?.name === needed) : protector;
    const chosen = own ?? (await systemProtector());
    if (chosen.name !== ownerOnly.name && chosen.name === (needed ?? chosen.name)) return chosen;
    throw new KeysealError(
      'protector-unavailable',
      needed
        ? `The section needs ${quote(needed)} protection, which is not available here. Open it where it was protected.`
        : 'The system offers no key store to this program. Protect the section with an RSA key or a passphrase.',
    );
  };
  const unprotect = async (needed: string, stored: Uint8Array): Promise<Buffer> =>
    Buffer.from(
      await (await open(needed)).unprotect(stored).catch(() => Promise.reject(cannotDecrypt('user account'))),
    );

  return {
    name: 'KeysealSystemProvider',
    recognizes: isDotnetDpapi,
    async encrypt(sectionXml, previous) {
      if (previous && isDotnetDpapi(previous)) {
        const stored = await (await open('dpapi')).protect(Buffer.from(sectionXml, 'utf-16le'));
        return `<EncryptedData>${cipherData(stored)}</EncryptedData>`;
      }
      // safeStorage does not authenticate on every system, so it only wraps the key.
      const chosen = await open();
      const key = randomBytes(AES_GCM.keyLength);
      return formatEncryptedData(
        AES_GCM,
        key,
        formatEncryptedKey(METHOD, escapeText(chosen.name), await chosen.protect(key)),
        sectionXml,
      );
    },
    async decrypt(encryptedData) {
      const data = parseEncryptedData(encryptedData);
      if (isDotnetDpapi(encryptedData)) return (await unprotect('dpapi', cipherValueOf(data))).toString('utf-16le');
      const wrapped = part(data, 'KeyInfo', 'EncryptedKey');
      if (methodOf(wrapped) !== METHOD) throw unknownMethod(methodOf(wrapped));
      const key = await unprotect(part(wrapped, 'KeyInfo', 'KeyName').textContent ?? '', cipherValueOf(wrapped));
      const plain = decryptData(data, AES_GCM, key);
      if (plain === undefined) throw cannotDecrypt('user account');
      return plain;
    },
  };
}

/** .NET's DPAPI provider stores a bare blob of UTF-16 text. Every such blob begins with the number 1. */
function isDotnetDpapi(encryptedData: string): boolean {
  return /^<EncryptedData[^>]*>\s*<CipherData>\s*<CipherValue>\s*AQAAA/.test(encryptedData);
}
