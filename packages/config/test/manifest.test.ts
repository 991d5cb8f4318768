import { signXml } from '@keyseal/licensing/issuing';
import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { signManifest, signManifestFile } from '../src/authoring.js';
import { readSignedFile, verifyManifest, verifyManifestFile } from '../src/index.js';
import { coded, folderWith, signer, stranger, trust } from './support.js';

const FILES = { 'a & "b".json': '{}', 'data/größe.bin': Buffer.alloc(600_000, 1), 'data/empty': '' };

test('a folder is signed without its manifest, and changed or missing files are named', async () => {
  const path = folderWith(FILES);
  const names = Object.keys(FILES).sort();
  await signManifestFile(path('m'), [path()], signer);
  expect(await signManifestFile(path('m'), [path(), path('data')], signer)).toEqual(names);
  writeFileSync(path('added'), '');
  expect(verifyManifestFile(path('m'), trust)).toMatchObject({ valid: true, files: names });
  expect(readSignedFile(path('m'), 'a & "b".json', trust).toString()).toBe('{}');
  expect(() => readSignedFile(path('m'), 'added', trust)).toThrow(coded('not-covered'));

  writeFileSync(path('data/empty'), '\n');
  rmSync(path('data/größe.bin'));
  expect(verifyManifestFile(path('m'), trust).message).toContain(
    '"data/empty" was changed. "data/größe.bin" is missing.',
  );
  expect(() => readSignedFile(path('m'), 'data\\empty', trust)).toThrow(coded('altered'));
});

test('gives a reason for each kind of refusal', async () => {
  const manifest = await signManifest(FILES, signer);
  const reason = (text, files = FILES, options = trust) => verifyManifest(text, files, options).reason;
  expect(reason(Buffer.from(`\uFEFF${manifest.replaceAll('\n', '\r\n')}`, 'utf-16le'))).toBe('ok');
  expect(reason(manifest.replace(/<File .*/, ''))).toBe('altered');
  expect(reason(manifest, FILES, { certificates: [stranger().publicKey] })).toBe('untrusted');
  expect(reason(manifest, { ...FILES, more: '' })).toBe('not-covered');
  expect(reason('{}')).toBe('not-a-manifest');
  expect(reason(await signXml('<FileManifest xmlns="urn:keyseal:manifest" version="2"> </FileManifest>', signer))).toBe(
    'newer-format',
  );
});

test('refuses files outside its folder, nothing at all, and to overwrite another file', async () => {
  const path = folderWith({ 'app/a.json': '{}', 'other.json': '{}' });
  await expect(signManifestFile(path('app/m'), [path('other.json')], signer)).rejects.toEqual(coded('outside-folder'));
  await expect(signManifestFile(path('app/m'), [], signer)).rejects.toEqual(coded('no-files'));
  await expect(signManifestFile(path('other.json'), [path('app')], signer)).rejects.toEqual(coded('file-exists'));
  expect(readFileSync(path('other.json'), 'utf8')).toBe('{}');
  symlinkSync(path('other.json'), path('app/link'));
  await expect(signManifestFile(path('app/m'), [path('app')], signer)).rejects.toEqual(coded('outside-folder'));
});
