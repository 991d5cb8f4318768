// A random data key encrypts each entry with AES-256-GCM; the password, through scrypt, encrypts only the data key.
import { KeysealError } from '@keyseal/core';
import { createCipheriv, createDecipheriv, randomBytes, scrypt } from 'node:crypto';

const COST = { N: 2 ** 15, r: 8, p: 3 };
const MAX_MEMORY = 256 * 1024 * 1024;
const [IV_BYTES, TAG_BYTES] = [12, 16];

export interface PasswordLock {
  /** Names the data key, and stays when the password changes. */
  id: string;
  scrypt: { N: number; r: number; p: number; salt: string };
  dataKey: string;
  emptyPassword: boolean;
}

export interface DataKey {
  id: string;
  bytes: Buffer;
}

export function createDataKey(): DataKey {
  return { id: randomBytes(12).toString('hex'), bytes: randomBytes(32) };
}

export async function createLock({ id, bytes }: DataKey, password: string): Promise<PasswordLock> {
  const cost = { ...COST, salt: randomBytes(16).toString('base64') };
  return { id, scrypt: cost, dataKey: encrypt(await derive(password, cost), id, bytes), emptyPassword: !password };
}

export async function openLock({ id, scrypt: cost, dataKey }: PasswordLock, password: string): Promise<DataKey> {
  const bytes = decrypt(await derive(password, cost), id, dataKey);
  if (bytes) return { id, bytes };
  throw new KeysealError(
    'wrong-password',
    "That is not the keyring's password. Unless you changed it, it is the password of the first key that you added.",
  );
}

/** `name` is authenticated, so that one entry cannot be passed off as another. */
export function encrypt(key: Buffer, name: string, plain: Uint8Array): string {
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv('aes-256-gcm', key, iv).setAAD(Buffer.from(name));
  return Buffer.concat([iv, cipher.update(plain), cipher.final(), cipher.getAuthTag()]).toString('base64');
}

export function decrypt(key: Buffer, name: string, encrypted: string): Buffer | undefined {
  try {
    const bytes = Buffer.from(encrypted, 'base64');
    const cipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES });
    cipher.setAAD(Buffer.from(name)).setAuthTag(bytes.subarray(-TAG_BYTES));
    return Buffer.concat([cipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)), cipher.final()]);
  } catch {
    return undefined;
  }
}

function derive(password: string, { salt, ...cost }: PasswordLock['scrypt']): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFC'), Buffer.from(salt, 'base64'), 32, { ...cost, maxmem: MAX_MEMORY }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
