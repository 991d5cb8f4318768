import { computeUid, createActivation, formatProductFile } from '@keyseal/licensing';
import { createKeyPair, createSigner, signXml } from '@keyseal/licensing/issuing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { commandIn, KEYSEAL } from '../../../test/support/command.js';
import { startPostgres } from '../../../test/support/postgres.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { describeWith } from '../../../test/support/tools.js';

const product = {
  appName: 'Studio',
  licenseClass: 'StudioLicense',
  qlicense: true,
  fields: { Export: { type: 'boolean' }, Seats: { type: 'integer' } },
  editions: { Pro: { Export: true } },
};
const hardware = { boardSerial: 'board-1', diskSerial: 'disk-1', volumeSerial: 'volume-1' };
const UID = computeUid('Studio', hardware);
const pair = await createKeyPair({ name: 'Acme', password: 'pw', algorithm: 'ecdsa-p256' });

function vendor() {
  const folder = scratchFolder();
  const write = (name, content) => writeFileSync(join(folder, name), content);
  write('p.json', formatProductFile(product));
  write('key.pfx', pair.pfx);
  write('key.pem', pair.key.privateKey.export({ type: 'pkcs8', format: 'pem' }));
  write('key.cer', pair.certificate);
  write('pc.json', JSON.stringify(hardware));
  const command = commandIn(folder, { KEYSEAL_PASSWORD: 'pw' });
  const run = (line, options) => command(line.split(' '), options);
  const ok = (line, options) => {
    const { status, stdout, stderr } = run(line, options);
    expect([line, status, stderr]).toEqual([line, 0, stderr]);
    return stdout;
  };
  const json = (line, options) => JSON.parse(ok(`${line} --json`, options));
  const device = createActivation({
    product,
    certificates: [pair.certificate],
    hardware,
    dataDir: join(folder, 'pc'),
    backupDirs: [],
  });
  return { folder, write, run, ok, json, device };
}

test('product derive reads a folder, says what it assumed, and never overwrites one of its licenses', async () => {
  const { folder, write, run } = vendor();
  mkdirSync(join(folder, 'sold'));
  const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="Own"';
  const head = '<Type>Volume</Type><CreateDateTime>2019-03-04T10:11:12</CreateDateTime>';
  for (const [name, seats] of Object.entries({ 'sold/a.lic': '3', 'sold/b.LIC': '4', 'odd.lic': 'all' })) {
    const content = `${head}<Seats>${seats}</Seats><ExpireDate>2020-01-02T00:00:00</ExpireDate>`;
    write(name, btoa(await signXml(`<LicenseEntity ${xsi}>${content}</LicenseEntity>`, createSigner(pair.key))));
  }
  expect(run('product derive sold --app Old --out own.json').stderr).toMatch(
    /ExpireDate is taken.*2 of the 2 licenses/,
  );
  const verify = (name) => run(`verify ${name} --product own.json --cert key.cer`);
  expect(verify('sold/a.lic')).toMatchObject({ status: 1, stdout: expect.stringContaining('expired on 2020-01-02') });
  expect(verify('odd.lic')).toMatchObject({ status: 1, stderr: expect.stringContaining('Seats is "all"') });
  expect(JSON.parse(run('product derive sold odd.lic --app Old').stdout).fields.Seats.type).toBe('string');
  expect(run('product derive sold --app Old --out sold/a.lic').stderr).toContain('would overwrite');
});

test('issue prints the license alone, with notices on standard error, and records it', () => {
  const { run, json } = vendor();
  const { stdout, stderr } = run(
    `issue --product p.json --key key.pfx --uid ${UID} --set seats=3 --edition pro --customer Müller --expires 2099-01-01`,
  );
  expect([stdout, stderr]).toEqual([expect.stringMatching(/^[\w+/=]+\n$/), expect.stringContaining('QLicense apps')]);
  const fields = { Export: true, Seats: 3 };
  expect(json('verify - --product p.json --cert key.cer --hardware pc.json', { input: stdout })).toMatchObject({
    license: { fields },
  });
  expect(json('ledger list --search muller')).toMatchObject([
    { customer: 'Müller', uid: UID, expires: '2099-01-01', fields },
  ]);
  expect(run('inspect - --uid 1-2-3-4', { input: stdout })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('the machine has 1-2-3-4'),
  });
});

test('bad input is reported in one line, before a password is asked', () => {
  const { run, json } = vendor();
  for (const [flags, cause] of [
    ['--uid 1-2-3', 'not a UID'],
    ['--volume --uid 1-2-3-4', 'exactly one'],
    ['--volume --set Colour=red', 'no field "Colour"'],
    ['--volume --grace-days x', 'whole number'],
    ['--volume --secret-file Export=hunter2', 'not the secret itself'],
    ['--volume', 'KEYSEAL_PASSWORD'],
  ]) {
    const { status, stdout, stderr } = run(`issue --product p.json --key key.pfx ${flags}`, {
      env: { KEYSEAL_PASSWORD: undefined },
    });
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(new RegExp(`^keyseal: .*${cause}.*\n$`))]);
    expect(stderr).not.toContain('hunter2');
  }
  expect(json('ledger list')).toEqual([]);
});

test("a license's life with the keyring: secret, renewal, transfer and revocation", async () => {
  const { folder, write, run, ok, json, device } = vendor();
  expect(ok('keyring add key.pfx --product p.json')).toBe(`${pair.key.thumbprint}\n`);
  write('request.txt', await device.request());
  ok('feature-secret set Export --product Studio --file -', { input: 'codec key\n' });
  ok('order set PO-1 --product Studio --seats 1');
  const first = json('issue --product Studio --request request.txt --edition Pro --order PO-1 --expires 2099-01-01');
  expect(run(`issue --product Studio --uid 1-2-3-4 --order PO-1`).stderr).toContain('too few free seats');
  await device.activate(ok(`renew ${first.id.slice(0, 8)} --days 10`));
  expect([await device.secret('Export'), (await device.check()).license.terms.expires]).toEqual([
    'codec key',
    '2099-01-11',
  ]);

  write('receipt.txt', await device.deactivate());
  const moved = json('transfer --receipt receipt.txt --uid 1-2-3-4');
  ok(`revoke ${moved.id} --reason Refund`);
  expect(ok(`ledger show ${moved.id}`)).toMatch(/issued[^]*renewed[^]*transferred[^]*revoked.*Refund/);
  const list = await device.importRevocationList(ok('revocation publish --product Studio'));
  expect(list).toMatchObject({ number: 1, ids: expect.arrayContaining([first.id, moved.id]) });
  ok(`keyring export ${pair.key.thumbprint} --out out.cer`);
  expect(readFileSync(join(folder, 'out.cer'))).toEqual(Buffer.from(pair.certificate));
});

test("a batch's files import into another desk, and so does a backup", () => {
  const { folder, write, run, ok, json } = vendor();
  write('orders.csv', `UID;Customer;Expires\n${UID};=1+1;01/02/2099\nvolume;Acme;`);
  const batch = 'batch orders.csv --product p.json --key key.pem --out out';
  expect(run(batch)).toMatchObject({ status: 2, stderr: expect.stringMatching(/Line 2.*ambiguous/) });
  expect(run(`${batch} --preview`).status).toBe(1);
  expect(json(`${batch} --date-order dmy`)).toMatchObject({ issued: 2 });
  expect(ok('ledger export')).toMatch(/,'=1\+1,.*,2099-02-01,/);
  ok('ledger backup desk.backup');
  const elsewhere = (name) => ({ env: { KEYSEAL_HOME: join(folder, name) } });
  expect(json('ledger import out --product p.json --cert key.cer', elsewhere('second'))).toMatchObject({ imported: 2 });
  expect(json('ledger restore desk.backup', elsewhere('third'))).toMatchObject({ added: 2, products: 1 });
});

describeWith('postgresql')('ledger move', () => {
  test('takes its URL from the environment, and never prints the password', async () => {
    const server = await startPostgres();
    onTestFinished(() => server.stop());
    const { run, ok, json } = vendor();
    const { id } = json('issue --product p.json --key key.pem --volume');
    const printed = ok('ledger move', { env: { KEYSEAL_LEDGER: server.url } }) + ok('settings');
    expect(json('ledger list')).toMatchObject([{ id }]);
    await server.pause();
    const { status, stdout, stderr } = run('issue --product p.json --key key.pem --volume');
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining('Cannot reach the ledger')]);
    expect(printed + stderr).not.toContain(server.password);
  });
});

test('no output replaces an input, a key, a product file or the ledger, and nothing is issued', () => {
  const { folder, write, run, ok, json } = vendor();
  write('app.config', '<configuration />');
  write('secret.txt', 'secret');
  write('keyseal-results.csv', 'UID\nvolume');
  const issue = 'issue --product p.json --key key.pfx --volume';
  ok(`${issue} --out a.lic`);
  for (const [line, file] of [
    [`${issue} --out`, 'key.pfx'],
    [`${issue} --out`, 'key.cer'],
    [`${issue} --secret-file Export=secret.txt --out`, './secret.txt'],
    ['config sign app.config --key key.pfx --out', 'key.pfx'],
    ['product derive a.lic --out', 'a.lic'],
    ['ledger export --out', 'p.json'],
    ['ledger backup', 'keyseal-home/ledger.db'],
    ['ledger backup', 'a.lic'],
    ['batch --product p.json --key key.pfx --out .', 'keyseal-results.csv'],
  ]) {
    const before = readFileSync(join(folder, file));
    expect(run(`${line} ${file}`)).toMatchObject({ status: 2, stderr: expect.stringContaining('overwrite') });
    expect(readFileSync(join(folder, file)).equals(before)).toBe(true);
  }
  expect(json('ledger list')).toHaveLength(1);
  ok(`${issue} --out a.lic`);
  ok('config sign app.config --key key.pfx --out app.config');
});

test('the command names a changed class, a working successor and the saved products', () => {
  const { write, run, ok, json } = vendor();
  ok('product import p.json');
  write('other.json', formatProductFile({ ...product, licenseClass: 'Other' }));
  const { id } = json('issue --product other.json --key key.pem --volume');
  expect(run(`upgrade ${id} --key key.pem --product Studio`).stderr).toContain('has the class Other');
  const next = json(`upgrade ${id} --key key.pem --product other.json`);
  expect(run(`revoke ${id}`).stderr).toContain(`keyseal revoke ${next.id}`);
  expect(run('issue --product Stuido --volume').stderr).toMatch(/no file or saved product "Stuido".*"Studio"/);
});

test.runIf(process.platform === 'linux' && existsSync('/usr/bin/script'))(
  'the password is asked on the terminal when standard input carries a file',
  async () => {
    const { folder, json } = vendor();
    const line = `cat p.json | "${process.execPath}" "${KEYSEAL}" issue --product - --volume --key key.pfx`;
    const env = { PATH: process.env.PATH, HOME: folder, KEYSEAL_HOME: join(folder, 'keyseal-home') };
    const terminal = spawn('script', ['-qec', line, '/dev/null'], { cwd: folder, env });
    onTestFinished(() => void terminal.kill());
    terminal.stdout.once('data', () => terminal.stdin.write('pw\r'));
    expect((await once(terminal, 'exit'))[0]).toBe(0);
    expect(json('ledger list')).toHaveLength(1);
  },
);

test('inspect names the command that unlocks a machine whose clock was ahead for days', () => {
  const { run, ok } = vendor();
  const app = '--product p.json --cert key.cer --hardware pc.json';
  ok(`issue --product p.json --key key.pfx --uid ${UID} --expires 2099-01-01 --out old.lic`);
  ok(`activate old.lic ${app}`);
  for (const days of [100, 101, 102]) ok(`status ${app} --at ${new Date(Date.now() + days * 864e5).toISOString()}`);
  expect(run(`status ${app}`).stdout).toContain('clock-rolled-back');
  const [, cure] = /To issue it: keyseal (reissue \S+)/.exec(ok('inspect old.lic'));
  expect(ok(`activate - ${app}`, { input: ok(`${cure} --key key.pfx`) })).toMatch(/^Valid.*Expires +2099-01-01/s);
});

test('activate and status tell of a renewal that is kept for later', () => {
  const { run, ok } = vendor();
  const app = '--product p.json --cert key.cer --hardware pc.json';
  const license = (terms) => ({ input: ok(`issue --product p.json --key key.pfx --uid ${UID} ${terms}`) });
  const [current, renewal] = [license('--expires 2090-12-31'), license('--starts 2091-01-01')];
  const stdout = expect.stringMatching(/^Kept for later.*starts by itself on 2091-01-01/);
  expect(run(`activate - ${app}`, renewal)).toMatchObject({ status: 1, stdout });
  ok(`activate - ${app}`, current);
  expect(run(`activate - ${app}`, renewal)).toMatchObject({ status: 0, stdout });
  expect(ok(`status ${app}`)).toContain('takes over by itself on 2091-01-01');
});

test('keyring create names its algorithms as keygen does', () => {
  const { run, ok, json } = vendor();
  expect(run('keyring create --name A --algorithm dsa').stderr).toContain('--algorithm ecdsa');
  for (const name of ['ecdsa', 'ecdsa-p256']) ok(`keyring create --name A --algorithm ${name}`);
  expect(json('keyring list').map(({ algorithm }) => algorithm)).toEqual(['ecdsa-p256', 'ecdsa-p256']);
});

test('a value that starts with a dash is told how to pass', () => {
  const { write, run, ok } = vendor();
  write('app.config', '<configuration />');
  expect(run('config set app.config appSettings/Offset -5').stderr).toContain('put -- before it');
  ok('config set app.config appSettings/Offset -- -5');
  expect(ok('config get app.config appSettings/Offset').trim()).toBe('-5');
});
