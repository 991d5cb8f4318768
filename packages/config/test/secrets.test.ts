import { formatPublicKey } from '@keyseal/licensing';
import fc from 'fast-check';
import { generateKeyPairSync } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  createStoredKey,
  decryptSecret,
  encryptSecret,
  generateSecret,
  openAsset,
  openStoredKey,
  sealAsset,
} from '../src/index.js';
import { coded, folderWith, keyStore, privateKey, publicKey, SECRET, stranger } from './support.js';

test('a stored key goes through the protector, is never replaced, and exports as PEM and XML', async () => {
  const path = folderWith({})('config.key');
  const created = await createStoredKey(path, keyStore);
  const stored = Buffer.from(JSON.parse(readFileSync(path, 'utf8')).data, 'base64');
  expect(stored).toEqual(await keyStore.protect(created.privateKey.export({ type: 'pkcs8', format: 'der' })));
  expect(statSync(path).mode & 0o077).toBe(0);
  await expect(createStoredKey(path, keyStore)).rejects.toEqual(coded('file-exists'));
  for (const format of ['pem', 'xml']) {
    const encrypted = await encryptSecret('text', formatPublicKey(created, format));
    expect(await decryptSecret(encrypted, await openStoredKey(path, keyStore))).toBe('text');
  }
});

describe.each(['jwe', 'rsa-blocks'])('%s', (format) => {
  const encrypt = (text) => encryptSecret(text, publicKey, { format });

  test('gives any text back', () =>
    fc.assert(
      fc.asyncProperty(fc.string({ unit: 'binary', maxLength: 300, size: 'max' }), async (text) => {
        expect(await decryptSecret(await encrypt(text), privateKey, { format })).toBe(text);
      }),
    ));

  test('survives wrapping and Notepad', async () => {
    const wrapped = (await encrypt('text')).replace(/.{64}/g, '$&\r\n');
    expect(await decryptSecret(Buffer.from(`\uFEFF${wrapped}\r\n`, 'utf-16le'), privateKey)).toBe('text');
  });

  test('refuses a wrong key, an edit and a cut', async () => {
    const encrypted = await encrypt('x'.repeat(300));
    const edited = encrypted.slice(0, -40) + (encrypted.at(-40) === 'A' ? 'B' : 'A') + encrypted.slice(-39);
    await expect(decryptSecret(encrypted, stranger())).rejects.toEqual(coded('cannot-decrypt'));
    await expect(decryptSecret(edited, privateKey)).rejects.toEqual(coded('cannot-decrypt'));
    await expect(decryptSecret(encrypted.slice(0, 688), privateKey)).rejects.toThrow(/damaged|copied whole/);
  });
});

test('a long text needs the hybrid format', async () => {
  const text = 'é'.repeat(2e6);
  expect((await decryptSecret(await encryptSecret(text, publicKey), privateKey)) === text).toBe(true);
  await expect(encryptSecret(text, publicKey, { format: 'rsa-blocks' })).rejects.toEqual(coded('too-large'));
});

test.each([
  ['not-encrypted', () => decryptSecret('', privateKey)],
  ['not-encrypted', () => decryptSecret('a.b.c.d.e', privateKey)],
  ['not-encrypted', () => decryptSecret('AAAA', privateKey, { format: 'jwe' })],
  ['newer-format', () => decryptSecret(`${btoa('{"typ":"keyseal-secret-2"}')}.b.c.d.e`, privateKey)],
  ['no-private-key', () => decryptSecret('AAAA', publicKey)],
  ['unknown-format', () => encryptSecret('', publicKey, { format: 'pgp' })],
  ['unsupported-key', () => encryptSecret('', generateKeyPairSync('ec', { namedCurve: 'P-256' }).publicKey)],
])('bad input is %s', async (code, act) => {
  await expect(act()).rejects.toEqual(coded(code));
});

describe('a sealed asset', () => {
  test('opens with its secret only', () => {
    fc.assert(
      fc.property(fc.uint8Array(), (asset) => {
        const secret = generateSecret();
        const sealed = sealAsset(asset, `${secret}\r\n`);
        expect(openAsset(sealed, secret)).toEqual(Buffer.from(asset));
        expect(() => openAsset(sealed, generateSecret())).toThrow(coded('cannot-decrypt'));
      }),
    );
  });

  test('does not open with any byte changed, or cut anywhere', () => {
    const sealed = sealAsset('content', SECRET);
    sealed.forEach((byte, at) => {
      expect(() => openAsset(sealed.with(at, byte ^ 1), SECRET)).toThrow(
        coded(at < 7 ? 'not-sealed' : 'cannot-decrypt'),
      );
      expect(() => openAsset(sealed.subarray(0, at), SECRET)).toThrow(coded(at < 7 ? 'not-sealed' : 'cannot-decrypt'));
    });
    expect(() => openAsset(sealed.with(7, 2), SECRET)).toThrow(coded('newer-format'));
  });

  test('needs a secret that cannot be guessed', () => {
    expect(() => sealAsset('content', 'letmein')).toThrow(coded('weak-secret'));
  });
});
