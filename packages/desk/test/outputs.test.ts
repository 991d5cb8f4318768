import { checkOutput } from '@keyseal/desk';
import { formatProductFile, formatPublicKey } from '@keyseal/licensing';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { issue, key, keyPem, product, testDesk } from './support.js';

const refused = { code: 'protected-file' };

function fileOf(content) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

test('no export or backup replaces a key, a product file or the data of the desk', async () => {
  const desk = await testDesk();
  await issue(desk);
  const link = join(scratchFolder(), 'link');
  symlinkSync(desk.home, link, 'junction');
  const der = key.publicKey.export({ type: 'spki', format: 'der' });
  const contents = [
    keyPem,
    Buffer.from(`\uFEFF${keyPem}`, 'utf16le'),
    der,
    formatPublicKey(key, 'xml'),
    formatProductFile(product),
  ];
  const own = ['keyring.json', 'ledger.db', 'ledger.db-wal', 'products/new.json'].map((name) => join(link, name));
  for (const path of [...contents.map(fileOf), ...own]) {
    await expect(desk.archive.exportCsv({ path })).rejects.toMatchObject(refused);
    await expect(desk.archive.backup(path, { overwrite: true })).rejects.toMatchObject(refused);
  }
  for (const content of [(await issue(desk)).text, await desk.products.snippet('Studio'), 'Id,Product'])
    await expect(checkOutput(fileOf(content), desk.home)).resolves.toBeUndefined();
});

test('a backup replaces only a backup, unless the user has confirmed, and nothing else replaces one', async () => {
  const { archive } = await testDesk();
  const path = fileOf('notes');
  await expect(archive.backup(path)).rejects.toMatchObject(refused);
  expect(readFileSync(path, 'utf8')).toBe('notes');
  await archive.backup(path, { overwrite: true });
  expect(await archive.backup(path)).toEqual({ licenses: 0 });
  await expect(archive.exportCsv({ path })).rejects.toMatchObject(refused);
});
