import { parseProductFile } from '@keyseal/licensing';
import { resetActivation } from '@keyseal/licensing/diagnostics';
import { issueRevocationList } from '@keyseal/licensing/issuing';
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { computer } from './activation-support.js';
import { demo, issue, signer } from './support.js';

const product = { ...demo, trial: { days: 14 } };
const version1 = join(import.meta.dirname, 'fixtures/v1');
const filesOf = ({ dataDir, backupDirs }) =>
  [dataDir, ...backupDirs]
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => statSync(path).isFile())
    .sort();

it('removes all that the product stored, names it, and leaves the files of the app', async () => {
  const pc = computer({ product });
  const text = await issue({ request: await pc.start().request() });
  await pc.start().activate(text);
  await pc.start().deactivate();
  await pc.start().activate(await issue());
  await pc.start().importRevocationList(await issueRevocationList({ product, signer, number: 1, ids: [] }));
  const stored = filesOf(pc);
  const settings = join(pc.dataDir, 'settings.json');
  writeFileSync(settings, '{}');

  expect((await resetActivation({ ...pc, product })).sort()).toEqual(stored);
  expect(filesOf(pc)).toEqual([settings]);
  expect(await resetActivation({ ...pc, product })).toEqual([]);
  pc.setClock('2031-01-01');
  expect([await pc.reason(), (await pc.start().activate(text)).reason]).toEqual(['trial', 'ok']);
});

it('removes state of version 1 only for the product that it belongs to', async () => {
  const pc = { dataDir: computer().dataDir, backupDirs: [] };
  cpSync(join(version1, 'data'), pc.dataDir, { recursive: true });
  const stored = filesOf(pc);
  expect(await resetActivation({ ...pc, product })).toEqual([]);
  const owner = parseProductFile(readFileSync(join(version1, 'product.json')));
  expect((await resetActivation({ ...pc, product: owner })).sort()).toEqual(stored);
});
