import { addDays, addLength, createActivation, findProductKey, localDate } from '@keyseal/licensing';
import { formatProductFile } from '@keyseal/licensing';
import { createKeyPair } from '@keyseal/licensing/issuing';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandIn } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const product = {
  appName: 'Studio',
  licenseClass: 'StudioLicense',
  fields: { Export: { type: 'boolean' }, Print: { type: 'boolean' } },
  editions: { Basic: { Print: true }, Pro: { Export: true } },
};

test("an order's life, from the command", async () => {
  const folder = scratchFolder();
  const write = (name, content) => writeFileSync(join(folder, name), content);
  const { key, certificate } = await createKeyPair({ name: 'Acme', password: '', algorithm: 'ecdsa-p256' });
  write('p.json', formatProductFile(product));
  write('key.pem', key.privateKey.export({ type: 'pkcs8', format: 'pem' }));
  const run = (line) => commandIn(folder)(line.split(' '));
  const json = (line) => {
    const { status, stdout, stderr } = run(`${line} --json`);
    expect([line, status, stderr]).toEqual([line, 0, stderr]);
    return JSON.parse(stdout);
  };
  const computer = (name) => {
    const hardware = { boardSerial: `board-${name}`, diskSerial: `disk-${name}`, volumeSerial: `volume-${name}` };
    return createActivation({
      product,
      certificates: [certificate],
      hardware,
      dataDir: join(folder, name),
      backupDirs: [],
    });
  };
  const [old, next] = [computer('old'), computer('next')];
  const [ORDER, SIGNED] = ['PO-1 --product Studio', '--key key.pem'];

  json('order set PO-1 --product p.json --edition Basic --email it@acme.example --days 30');
  expect(json(`order show ${ORDER}`)).toMatchObject({
    state: 'active',
    seats: 1,
    used: 0,
    email: 'it@acme.example',
    expires: null,
    machines: [],
  });
  const productKey = run(`order key ${ORDER}`).stdout.trim();
  expect(findProductKey(productKey)).toBe(productKey);

  const first = json(`issue --order ${ORDER} --uid ${await old.uid()} ${SIGNED}`);
  const expires = addDays(localDate(new Date()), 30);
  expect(first).toMatchObject({ expires, fields: { Print: true } });
  expect(json(`issue --order ${ORDER} --uid ${await old.uid()} ${SIGNED}`).text).toBe(first.text);
  write('request.txt', await old.request());
  expect(json('recognise --product Studio --request request.txt')).toMatchObject([{ repair: 'uid-only' }]);
  await old.activate(json(`repair ${first.id} --request request.txt ${SIGNED}`).text);
  write('mail.txt', `${await old.deactivate()}\n\n${await next.request()}`);
  expect(json(`transfer --request mail.txt ${SIGNED}`).uid).toBe(await next.uid());

  expect(run(`order set ${ORDER} --edition Pro`).stderr).toContain('keyseal order reissue');
  const { deliveries } = json(`order renew ${ORDER} --years 1 --out renewed ${SIGNED}`);
  expect(readdirSync(join(folder, 'renewed'))).toEqual([deliveries[0].fileName]);
  const { license } = await next.activate(deliveries[0].text);
  expect(license).toMatchObject({ fields: { Export: true }, terms: { expires: addLength(expires, { years: 1 }) } });

  expect(json(`order refund ${ORDER}`)).toMatchObject({ state: 'refunded', used: 0 });
  expect(run(`issue --order ${ORDER} --request request.txt ${SIGNED}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('was refunded'),
  });
  const [{ entry }] = json(`order reopen ${ORDER} ${SIGNED}`).deliveries;
  expect(json(`order free ${entry.id}`).holdsSeat).toBe(false);
  json('order rename PO-1 PO-2 --product Studio');
  expect(json('order end PO-2 --product Studio').state).toBe('ended');
  const shown =
    run('order show PO-2 --product Studio').stdout +
    run('order list --search acme').stdout +
    run('ledger export').stdout;
  expect(shown).toContain(entry.id);
  expect(shown).not.toContain(productKey);
});
