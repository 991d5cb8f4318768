import { createDecipheriv, pbkdf2, scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import { child, children, integerOf, octetsOf, oidOf, readDer, TAG } from './der.js';
import type { Der } from './der.js';
import { derivePkcs12, iteratedHash, iterationsOf, PURPOSE, tooCostly } from './derive.js';
import { unsupportedEncryption } from './errors.js';
import { DIGESTS, OID } from './oids.js';
import type { Secret, Unlock } from './password.js';

export interface Cipher {
  keyLength: number;
  /** Gives the plain text with its padding. */
  decrypt(key: Buffer, iv: Buffer, data: Buffer): Buffer;
}

export type Ciphers = Readonly<Record<string, Cipher>>;

export interface Scheme {
  cipher: Cipher;
  derive(secret: Secret): Promise<[key: Buffer, iv: Buffer]>;
}

const SCRYPT_MEMORY = 256 * 1024 * 1024;

// OpenSSL 3 has dropped single DES, which is triple DES with one key three times.
const tripleDes = (keyLength: number): Cipher => nodeCipher('des-ede3-cbc', keyLength, 24);

const PBES1_DIGESTS: Readonly<Record<string, string>> = {
  '1.2.840.113549.1.5.3': 'md5',
  '1.2.840.113549.1.5.10': 'sha1',
};

function nodeCipher(name: string, keyLength: number, fullLength = keyLength): Cipher {
  return {
    keyLength,
    decrypt(key, iv, data) {
      const decipher = createDecipheriv(name, Buffer.alloc(fullLength, key), iv).setAutoPadding(false);
      return Buffer.concat([decipher.update(data), decipher.final()]);
    },
  };
}

function known<Value>(table: Readonly<Record<string, Value>>, algorithm: Der): Value {
  const id = oidOf(child(algorithm, 0));
  const value = table[id];
  if (value === undefined) throw unsupportedEncryption(id);
  return value;
}

export function digestOf(algorithm: Der): string {
  return known(DIGESTS, algorithm);
}

/** Reads a password-based AlgorithmIdentifier. `more` adds ciphers for PKCS#12's own schemes. */
export function readScheme(algorithm: Der, more: Ciphers = {}): Scheme {
  const id = oidOf(child(algorithm, 0));
  if (id === OID.pbes2) return readPbes2(child(algorithm, 1, 0), child(algorithm, 1, 1));

  const pbes1Digest = PBES1_DIGESTS[id];
  const pkcs12Ciphers = { [OID.sha1And3Des]: tripleDes(24), '1.2.840.113549.1.12.1.4': tripleDes(16), ...more };
  const cipher = pbes1Digest ? tripleDes(8) : known(pkcs12Ciphers, algorithm);
  const salt = octetsOf(child(algorithm, 1, 0));
  const iterations = iterationsOf(child(algorithm, 1, 1));
  return {
    cipher,
    async derive({ utf8, bmp }) {
      if (pbes1Digest) {
        const bytes = await iteratedHash(pbes1Digest, Buffer.concat([utf8, salt]), iterations);
        return [bytes.subarray(0, 8), bytes.subarray(8, 16)];
      }
      const derivation = { digest: 'sha1', salt, iterations };
      const key = await derivePkcs12(bmp, derivation, PURPOSE.key, cipher.keyLength);
      return [key, await derivePkcs12(bmp, derivation, PURPOSE.iv, 8)];
    },
  };
}

function readPbes2(derivation: Der, encryption: Der): Scheme {
  const ciphers = {
    '2.16.840.1.101.3.4.1.2': nodeCipher('aes-128-cbc', 16),
    '2.16.840.1.101.3.4.1.22': nodeCipher('aes-192-cbc', 24),
    [OID.aes256]: nodeCipher('aes-256-cbc', 32),
    '1.2.840.113549.3.7': tripleDes(24),
    '1.3.14.3.2.7': tripleDes(8),
  };
  const cipher = known(ciphers, encryption);
  const deriveKey = readKeyDerivation(derivation);
  const iv = octetsOf(child(encryption, 1));
  return { cipher, derive: async ({ utf8 }) => [await deriveKey(utf8, cipher.keyLength), iv] };
}

/** PBKDF2 or scrypt. Both run on the thread pool. */
export function readKeyDerivation(algorithm: Der): (password: Buffer, length: number) => Promise<Buffer> {
  const kind = known({ [OID.pbkdf2]: 'pbkdf2', [OID.scrypt]: 'scrypt' }, algorithm);
  const parameters = child(algorithm, 1);
  const salt = octetsOf(child(parameters, 0));
  const cost = iterationsOf(child(parameters, 1));
  if (kind === 'pbkdf2') {
    const hmac = children(parameters).find(({ tag }) => tag === TAG.sequence);
    const digest = hmac ? digestOf(hmac) : 'sha1';
    return (password, length) => promisify(pbkdf2)(password, salt, cost, length, digest);
  }
  const options = { N: cost, r: integerOf(child(parameters, 2)), p: integerOf(child(parameters, 3)) };
  if (128 * options.N * options.r * options.p > SCRYPT_MEMORY) throw tooCostly();
  return (password, length) =>
    new Promise((resolve, reject) => {
      scrypt(password, salt, length, { ...options, maxmem: 2 * SCRYPT_MEMORY }, (error, key) =>
        error ? reject(error) : resolve(key),
      );
    });
}

/** Decrypts an ASN.1 sequence. A wrong password shows as anything but one whole sequence followed by its padding. */
export function decryptSequence({ cipher, derive }: Scheme, data: Buffer, unlock: Unlock): Promise<Der> {
  return unlock(async (secret) => {
    const padded = cipher.decrypt(...(await derive(secret)), data);
    try {
      const element = readDer(padded);
      const padding = padded.subarray(element.bytes.length);
      const whole = padding.length > 0 && padding.every((byte) => byte === padding.length);
      return element.tag === TAG.sequence && whole ? element : undefined;
    } catch {
      return undefined;
    }
  });
}

/** Decrypts PKCS#8's EncryptedPrivateKeyInfo. */
export function decryptPkcs8(encrypted: Der, unlock: Unlock, more?: Ciphers): Promise<Der> {
  return decryptSequence(readScheme(child(encrypted, 0), more), octetsOf(child(encrypted, 1)), unlock);
}
