import { addDays, addLength, computeUid, formatProductFile, localDate } from '@keyseal/licensing';
import { createKeyPair } from '@keyseal/licensing/issuing';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandIn } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const product = {
  appName: 'Studio',
  licenseClass: 'StudioLicense',
  fields: { Export: { type: 'boolean' } },
  editions: { Pro: { Export: true } },
  editionTerms: { Pro: { years: 1 } },
};
const today = localDate(new Date());
const { key } = await createKeyPair({ name: 'Acme', password: '', algorithm: 'ecdsa-p256' });

function vendor() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'p.json'), formatProductFile(product));
  writeFileSync(join(folder, 'key.pem'), key.privateKey.export({ type: 'pkcs8', format: 'pem' }));
  const command = commandIn(folder);
  const run = (line) => command(line.split(' '));
  const json = (line) => {
    const { status, stdout, stderr } = run(`${line} --json`);
    expect([line, status, stderr]).toEqual([line, 0, stderr]);
    return JSON.parse(stdout);
  };
  const issue = (name, flags) =>
    json(
      `issue --product p.json --key key.pem --edition Pro --uid ${computeUid('Studio', { boardSerial: name })} --customer ${name} ${flags}`,
    );
  return { folder, run, json, issue };
}

test('licenses run by the calendar, and the ledger sorts, filters and renews them', () => {
  const { run, json, issue } = vendor();
  const leap = issue('Cy', '--starts 2096-02-29 --years 1');
  expect(leap.expires).toBe('2097-02-28');
  expect(json(`renew ${leap.id} --key key.pem --years 1 --months 2`).expires).toBe('2098-04-28');
  issue('Bea', `--expires ${addDays(today, -3)}`);
  issue('Al', '--days 10');

  const names = (flags) => json(`ledger list ${flags}`).map(({ customer }) => customer);
  expect(names('--sort customer --state active')).toEqual(['Al', 'Bea', 'Cy']);
  expect(names('--expires-to 2098-12-31 --sort expires --descending')).toEqual(['Cy', 'Al', 'Bea']);
  expect(names('--expired')).toEqual(['Bea']);
  expect(run('ledger list --sort colour')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--sort is one of'),
  });

  expect(run('ledger renew --key key.pem')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Give a filter'),
  });
  expect(json('ledger renew --expiring 400 --dry-run')).toMatchObject({ licenses: 1 });
  expect(json('ledger renew --expiring 400 --key key.pem').renewed).toHaveLength(1);
  expect(json('ledger renew --expiring 400 --key key.pem')).toMatchObject({
    renewed: [],
    skipped: [{ code: 'just-renewed' }],
  });
  expect(json('ledger list --expiring 400')).toMatchObject([{ expires: addLength(addDays(today, 10), { years: 1 }) }]);
}, 120_000);

test('a customer is listed, corrected, noted, exported and erased', () => {
  const { folder, run, json, issue } = vendor();
  issue('Ada', '--email ada@exmaple.com --order PO-1');
  expect(run('customer list').stdout).toMatch(/ada@exmaple.com +Ada +1 +1/);
  expect(json('customer set Ada --email ada@example.com')).toMatchObject({ key: 'ada@example.com' });
  json('customer note ada@example.com Prefers-invoices');
  expect(run('customer show ada@example.com').stdout).toMatch(/Formerly.*exmaple[^]*PO-1[^]*Prefers-invoices/);
  run('customer export Ada --out ada.json');
  expect(JSON.parse(readFileSync(join(folder, 'ada.json'), 'utf8')).licenses).toHaveLength(1);
  expect(run('customer erase Ada')).toMatchObject({ status: 2, stderr: expect.stringContaining('add --yes') });
  expect(json('customer erase Ada --yes')).toMatchObject({ licenses: 1, orders: 1, complete: true });
  expect(json('customer list')).toEqual([]);
}, 120_000);
