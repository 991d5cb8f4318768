import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { issue, product, signing, testDesk, uidOf, verify } from './support.js';

const newer = {
  ...product,
  fields: { ...product.fields, Cloud: { type: 'boolean' }, Tier: { type: 'enum', values: ['A', 'B'] } },
  editions: { ...product.editions, Pro: { ...product.editions.Pro, Cloud: true }, Max: { Tier: 'B' } },
};
const outdated = (message) => ({ code: 'outdated-product', message: expect.stringMatching(message) });

/** A desk with the first product file, and a license from elsewhere that has Cloud. */
async function behind() {
  const { text } = await issue(await testDesk(), { product: newer, fields: { Cloud: true } });
  const desk = await testDesk();
  const files = [{ name: 'a.lic', content: text }];
  await desk.archive.importLicenses({ product, files, unverified: true });
  return { desk, text, id: (await desk.ledger.list()).entries[0].id };
}

test('what a newer product file adds is saved on use, and outlives a renewal', async () => {
  const desk = await testDesk();
  await desk.products.save({ ...product, fields: { ...product.fields, Tier: { type: 'enum', values: ['A'] } } });
  const { entry } = await issue(desk, { product: newer, edition: 'Max', fields: { Cloud: true } });
  await issue(desk);
  expect(await desk.products.get('Studio')).toEqual(newer);
  const { text } = await desk.issuing.renew({ id: entry.id, expires: '2099-01-01' }, signing);
  expect((await verify(text, { product: newer })).license.fields).toMatchObject({ Cloud: true, Tier: 'B' });
});

test('a field that the saved product lacks is shown, and carried over', async () => {
  const { desk, text, id } = await behind();
  expect(await desk.support.inspect({ text })).toMatchObject({
    license: { fields: { Cloud: true } },
    fields: { Cloud: { type: 'boolean' } },
  });
  let latest = id;
  for (const next of [
    () => desk.issuing.renew({ id: latest, expires: '2099-01-01' }, signing),
    () => desk.issuing.upgrade({ id: latest, product }, signing),
    () => desk.issuing.transfer({ id: latest, uid: uidOf('b'), force: true }, signing),
  ]) {
    const delivery = await next();
    expect((await verify(delivery.text, { product: newer })).license.fields.Cloud).toBe(true);
    latest = delivery.entry.id;
  }
  await desk.products.save(newer);
  expect((await desk.issuing.upgrade({ id: latest }, signing)).entry.fields.Cloud).toBe(true);
});

test('a class changes only with a product that is given or was saved on purpose', async () => {
  const desk = await testDesk();
  await desk.products.save(product);
  const other = { ...product, licenseClass: 'Other' };
  const upgrade = async (change) =>
    desk.issuing.upgrade({ id: (await issue(desk, { product: other })).entry.id, ...change }, signing);
  await expect(upgrade()).rejects.toMatchObject(outdated(/class Other/));
  expect((await verify((await upgrade({ product })).text)).valid).toBe(true);
  const { entry } = await issue(desk);
  await desk.products.save(other, { force: true });
  const { text } = await desk.issuing.upgrade({ id: entry.id }, signing);
  expect((await verify(text, { product: other })).valid).toBe(true);
});

test('a field that the vendor removed is dropped, also after a restore', async () => {
  const [desk, next] = [await testDesk(), await testDesk()];
  const { entry } = await issue(desk, { product: newer, fields: { Cloud: true } });
  const [early, late] = ['early', 'late'].map((name) => join(scratchFolder(), name));
  await desk.archive.backup(early);
  await desk.products.save(product, { force: true });
  await desk.archive.restore(early);
  await desk.archive.backup(late);
  await next.archive.restore(late);
  for (const { issuing } of [desk, next])
    expect(atob((await issuing.upgrade({ id: entry.id }, signing)).text)).not.toContain('Cloud');
});

test('a list of removals of version 1 opens', async () => {
  const { desk, id } = await behind();
  cpSync(join(import.meta.dirname, 'fixtures/removed-v1.json'), join(desk.home, 'removed.json'));
  const { text, notices } = await desk.issuing.upgrade({ id }, signing);
  expect(notices).toEqual([{ code: 'field-removed', message: expect.stringContaining('lacks Cloud,') }]);
  expect(atob(text).match(/<(Cloud|Tier)>/g)).toEqual(['<Tier>']);
});

test('revoking a replaced license names the one that keeps working', async () => {
  const desk = await testDesk();
  const { id } = (await issue(desk)).entry;
  const next = (await desk.issuing.upgrade({ id }, signing)).entry.id;
  expect((await desk.issuing.revoke({ id })).activeSuccessor).toBe(next);
  expect(await desk.issuing.revoke({ id: next })).not.toHaveProperty('activeSuccessor');
});
