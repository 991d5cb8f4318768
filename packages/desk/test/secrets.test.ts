import { openAsset, sealAsset } from '@keyseal/config';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { contentOf, issue, machine, product, signing, testDesk } from './support.js';

const name = { product: 'Studio', feature: 'Export' };
const [FIRST, SECOND, THIRD] = ['first', 'second', 'third'].map((word) => `the ${word} secret of Export`);
const content = { fields: { Export: true }, terms: { expires: '2099-01-01' } };

async function deskWithSecret(home = scratchFolder()) {
  const desk = await testDesk({ home });
  await desk.products.save(product);
  await desk.keyring.unlock('');
  await desk.secrets.set({ ...name, secret: FIRST });
  return desk;
}

test('after a new secret, a renewal still runs the shipped version, and the next one too', async () => {
  const desk = await deskWithSecret();
  const app = machine('a');
  let { entry } = await issue(desk, { request: await app.request(), ...content });
  for (const secret of [SECOND, THIRD]) {
    await desk.secrets.set({ ...name, secret });
    const renewed = await desk.issuing.renew({ id: entry.id, days: 30 }, signing);
    entry = renewed.entry;
    await app.activate(renewed.text);
    expect([await app.secret('Export'), entry.secretFeatures]).toEqual([FIRST, ['Export']]);
    expect(openAsset(sealAsset('new', secret), await app.secrets('Export')).toString()).toBe('new');
  }
  const upgraded = await desk.issuing.upgrade({ id: entry.id }, signing);
  expect(upgraded.notices).toMatchObject([{ code: 'secret-newer' }]);
  await app.activate(upgraded.text);
  expect(await app.secrets('Export')).toEqual([THIRD, SECOND, FIRST]);
  expect((await desk.issuing.upgrade({ id: upgraded.entry.id }, signing)).notices).toEqual([]);
});

test('a license with unsealed secrets is resent whole after further ones were added', async () => {
  const desk = await deskWithSecret();
  const sent = [];
  for (const secret of [SECOND, THIRD]) {
    sent.push(await issue(desk, { ...content, unsealedSecrets: true }));
    await desk.secrets.set({ ...name, secret });
  }
  for (const { entry, text } of sent) expect((await desk.issuing.resend(entry.id)).text).toBe(text);
  expect(contentOf(desk.home)).not.toContain('secret of Export');
});

test('fingerprints tell the secrets apart, also one that an earlier release stored', async () => {
  const desk = await deskWithSecret();
  const path = join(desk.home, 'keyring.json');
  const stored = JSON.parse(readFileSync(path, 'utf8'));
  writeFileSync(path, JSON.stringify({ ...stored, secrets: [{ ...name, encrypted: stored.secrets[0].encrypted }] }));
  const prints = async () => (await desk.secrets.versions(name)).map(({ fingerprint }) => fingerprint);
  const [first, second] = [FIRST, SECOND].map((secret) => desk.secrets.fingerprint(secret));
  expect(await prints()).toEqual([first]);
  await desk.secrets.set({ ...name, secret: SECOND });
  await desk.secrets.set({ ...name, secret: `${FIRST}\n` });
  desk.keyring.lock();
  expect(await prints()).toEqual([first, second]);
  await expect(desk.secrets.remove({ ...name, fingerprint: '00000000' })).rejects.toMatchObject({
    code: 'unknown-secret',
  });
  await desk.secrets.remove({ ...name, fingerprint: first.toLowerCase() });
  expect(await desk.secrets.openAll(name)).toEqual([SECOND]);
});

test("a restore adds the backup's secrets to the desk's, whose own stays the newest", async () => {
  const desk = await deskWithSecret();
  const [early, late] = ['early', 'late'].map((file) => join(scratchFolder(), file));
  await desk.archive.backup(early);
  const colleague = await testDesk();
  await colleague.archive.restore(early);
  await desk.secrets.set({ ...name, secret: SECOND });
  await desk.archive.backup(late);
  for (const backup of [late, early, late]) {
    await colleague.archive.restore(backup);
    expect(await colleague.secrets.openAll(name)).toEqual([FIRST, SECOND]);
  }
});
