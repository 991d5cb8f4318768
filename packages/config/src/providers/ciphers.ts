import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import type { CipherGCMTypes } from 'node:crypto';

export const XMLENC = 'http://www.w3.org/2001/04/xmlenc#';
export const XMLENC11 = 'http://www.w3.org/2009/xmlenc11#';

/** A cipher with the byte layout of XML Encryption: the IV, the ciphertext and, for GCM, the tag. */
export interface Cipher {
  uri: string;
  keyLength: number;
  authenticated: boolean;
  encrypt(key: Uint8Array, plain: Uint8Array, header?: Uint8Array): Buffer;
  /** `undefined` for a wrong key or damaged data, as far as the cipher can tell. */
  decrypt(key: Uint8Array, data: Uint8Array, header?: Uint8Array): Buffer | undefined;
}

const GCM_IV = 12;
const GCM_TAG = 16;

function gcm(bits: number): Cipher {
  const name = `aes-${bits}-gcm` as CipherGCMTypes;
  return {
    uri: `${XMLENC11}aes${bits}-gcm`,
    keyLength: bits / 8,
    authenticated: true,
    encrypt(key, plain, header) {
      const iv = randomBytes(GCM_IV);
      const cipher = createCipheriv(name, key, iv);
      if (header) cipher.setAAD(header);
      return Buffer.concat([iv, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
    },
    decrypt(key, data, header) {
      if (data.length < GCM_IV + GCM_TAG || key.length !== bits / 8) return undefined;
      const decipher = createDecipheriv(name, key, data.subarray(0, GCM_IV), { authTagLength: GCM_TAG });
      if (header) decipher.setAAD(header);
      decipher.setAuthTag(data.subarray(-GCM_TAG));
      const plain = decipher.update(data.subarray(GCM_IV, -GCM_TAG));
      try {
        decipher.final();
        return plain;
      } catch {
        return undefined;
      }
    },
  };
}

function cbc(fragment: string, name: string, keyLength: number, block: number): Cipher {
  return {
    uri: XMLENC + fragment,
    keyLength,
    authenticated: false,
    encrypt(key, plain) {
      const iv = randomBytes(block);
      const cipher = createCipheriv(name, key, iv);
      return Buffer.concat([iv, cipher.update(plain), cipher.final()]);
    },
    decrypt(key, data) {
      if (data.length < 2 * block || data.length % block !== 0) return undefined;
      // Only the last byte of the padding is defined; .NET fills the rest at random.
      const decipher = createDecipheriv(name, key, data.subarray(0, block)).setAutoPadding(false);
      const padded = Buffer.concat([decipher.update(data.subarray(block)), decipher.final()]);
      const padding = padded.at(-1) ?? 0;
      return padding >= 1 && padding <= block ? padded.subarray(0, -padding) : undefined;
    },
  };
}

export const AES_GCM: Cipher = gcm(256);
export const AES_CBC: Cipher = cbc('aes256-cbc', 'aes-256-cbc', 32, 16);

export const CIPHERS: readonly Cipher[] = [
  AES_GCM,
  gcm(128),
  AES_CBC,
  cbc('aes192-cbc', 'aes-192-cbc', 24, 16),
  cbc('aes128-cbc', 'aes-128-cbc', 16, 16),
  cbc('tripledes-cbc', 'des-ede3-cbc', 24, 8),
];
