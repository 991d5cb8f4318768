import { formatProductFile } from '@keyseal/licensing';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';
import { issue, key, keyPem, product, testDesk, usePostgres } from './support.js';

const withPro = (values) => ({ ...product, editions: { ...product.editions, Pro: values } });
const richer = withPro({ ...product.editions.Pro, Print: true });

/** A data folder as the release before left it: a product file, and nothing that says where it comes from. */
function oldHome(definition) {
  const home = scratchFolder();
  cpSync(join(import.meta.dirname, 'fixtures/home-v1/products'), join(home, 'products'), { recursive: true });
  writeFileSync(join(home, 'products/Studio_0aa91af2.json'), formatProductFile(definition));
  return home;
}

describeWith('postgresql')('a team', () => {
  const server = usePostgres();
  async function team(...homes) {
    const ledgerUrl = await server.createDatabase();
    return Promise.all([0, 1].map((at) => testDesk({ ledgerUrl, home: homes[at] ?? scratchFolder() })));
  }

  test("a colleague's open desk issues the edition as it was last saved, and a stale product file is refused", async () => {
    const [anna, ben] = await team();
    await anna.products.save(product);
    expect(await ben.products.list()).toEqual([product]);
    await anna.products.save(richer);
    expect((await issue(ben, { product: 'Studio', edition: 'Pro' })).entry.fields.Print).toBe(true);
    await expect(issue(ben, { edition: 'pro' })).rejects.toMatchObject({
      code: 'edition-differs',
      message: expect.stringContaining('Pro is Export to PDF + Seats 5 + Print for the team'),
    });
    await issue(ben, { edition: 'Basic' });
    expect(await anna.products.use('Studio')).toEqual({ licenses: 2, activeLicenses: 2, orders: 0 });
    await anna.products.remove('Studio');
    expect(await ben.products.find('Studio')).toBeUndefined();
  });

  test("a stale edit does not undo a colleague's", async () => {
    const [anna, ben] = await team();
    await anna.products.save(product);
    const opened = await ben.products.get('Studio');
    await anna.products.save(richer);
    const edited = { ...opened, displayName: 'Studio 2' };
    const refusal = { code: 'product-changed', message: expect.stringContaining('The edition Pro') };
    await expect(ben.products.save(edited, { basedOn: opened, force: true })).rejects.toMatchObject(refusal);
    await expect(ben.products.import(JSON.stringify(edited))).rejects.toMatchObject(refusal);
    await ben.products.import(JSON.stringify({ ...richer, displayName: 'Studio 2' }));
    expect(await anna.products.get('Studio')).toEqual({ ...richer, displayName: 'Studio 2' });
    await anna.products.export('Studio');
    await anna.products.save(product);
    expect([await ben.products.get('Studio'), await ben.products.copies()]).toEqual([product, []]);
  });

  test("two colleagues' old product files meet: nothing is lost, and both are told", async () => {
    const bens = { ...richer, fields: { ...product.fields, Cloud: { type: 'boolean', label: 'Cloud sync' } } };
    const [anna, ben] = await team(oldHome(product), oldHome(bens));
    await anna.products.list();
    expect(await ben.products.get('Studio')).toEqual({ ...product, fields: bens.fields });
    const [copy] = await anna.products.copies();
    expect(copy).toMatchObject({ product: bens, differences: [expect.stringContaining('The edition Pro')] });
    expect(await ben.products.copies()).toEqual([copy]);
    await anna.products.settle({ id: copy.id, take: true });
    expect([await ben.products.get('Studio'), await ben.products.copies()]).toEqual([bens, []]);

    const late = await testDesk({ home: oldHome(product), ledgerUrl: (await anna.settings.locate()).url });
    expect([await late.products.get('Studio'), await late.products.copies()]).toEqual([bens, []]);
  });

  test('edits at the same moment lose neither', async () => {
    const desks = await team();
    await desks[0].products.save(product);
    await desks[1].products.list();
    const edits = [withPro({ Seats: 6 }), withPro({ Seats: 7 })];
    const saves = await Promise.allSettled(desks.map((desk, at) => desk.products.save(edits[at])));
    expect(saves.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    for (const desk of desks)
      expect(await desk.products.get('Studio')).toEqual(edits[saves.findIndex(({ value }) => value)]);
  });

  test('without the database the copy answers, and an edit made then reaches the team later', async () => {
    const [anna, ben] = await team();
    await anna.products.save(product);
    await anna.keyring.importKey({ file: Buffer.from(keyPem), password: '', products: ['Studio'] });
    await ben.products.list();
    await server.pause();
    try {
      expect(
        (await ben.issuing.preview({ product: 'Studio', volume: true, edition: 'Pro' })).license.fields.Seats,
      ).toBe(5);
      const { thumbprints } = await ben.embedding.write({ product: 'Studio', file: join(scratchFolder(), 'k.ts') });
      expect(thumbprints).toEqual([key.thumbprint]);
      await ben.products.save(richer);
    } finally {
      await server.resume();
    }
    await ben.products.list();
    expect(await anna.products.get('Studio')).toEqual(richer);
    rmSync(join(anna.home, 'products'), { recursive: true });
    expect([await anna.products.list(), await ben.products.list()]).toEqual([[richer], [richer]]);
  });

  test('certificates are shared and can be withdrawn, and no private key is in the database', async () => {
    const [anna, ben] = await team();
    const { text } = await issue(anna);
    const { thumbprint } = await anna.keyring.createKey({
      ...{ name: 'Server', password: 'long enough', algorithm: 'ecdsa-p256', products: ['Studio'] },
    });
    const trusted = async () =>
      (await ben.embedding.compare({ product: 'Studio', file: join(scratchFolder(), 'k.ts') })).thumbprints;
    expect((await trusted()).sort()).toEqual([key.thumbprint, thumbprint].sort());
    const files = [{ name: 'a.lic', content: text }];
    expect(await ben.archive.importLicenses({ product: 'Studio', files })).toMatchObject({ refused: [] });

    const client = new pg.Client((await anna.settings.locate()).url);
    await client.connect();
    const stored = JSON.stringify((await client.query('select * from certificates, products')).rows);
    await client.end();
    const [{ encrypted }] = JSON.parse(readFileSync(join(anna.home, 'keyring.json'))).keys;
    expect(stored).toContain('BEGIN CERTIFICATE');
    for (const secret of ['PRIVATE', encrypted]) expect(stored).not.toContain(secret);

    await ben.keyring.remove(thumbprint);
    await anna.products.list();
    expect(await trusted()).toEqual([key.thumbprint]);
  });

  test('a move brings the products, and going back keeps them as they are by then', async () => {
    const url = await server.createDatabase();
    const [anna, ben] = [await testDesk({ home: oldHome(product) }), await testDesk({ ledgerUrl: url })];
    await anna.archive.move(url);
    expect(await ben.products.list()).toEqual([product]);
    await ben.products.save(richer);
    await anna.products.list();
    await anna.settings.setLedgerUrl(undefined);
    await anna.archive.backup(join(scratchFolder(), 'backup'));
    expect([await anna.products.get('Studio'), await anna.products.copies()]).toEqual([richer, []]);
  });
});

test('a damaged product file can be saved over, or removed', async () => {
  const desk = await testDesk();
  await desk.products.save(product);
  const damage = () => writeFileSync(join(desk.home, 'products', readdirSync(join(desk.home, 'products'))[0]), '{');
  damage();
  await expect(desk.products.get('Studio')).rejects.toThrow(/Studio_0aa91af2/);
  await desk.products.save(product, { force: true });
  expect(await desk.products.get('Studio')).toEqual(product);
  damage();
  await desk.products.remove('Studio');
  expect(await desk.products.list()).toEqual([]);
});
