import { computeUid, formatProductFile } from '@keyseal/licensing';
import { generateKeyPairSync } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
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
const uidOf = (name) => computeUid('Studio', { boardSerial: `board-${name}`, volumeSerial: `volume-${name}` });
const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });

function vendor() {
  const folder = scratchFolder();
  const write = (name, content) => writeFileSync(join(folder, name), content);
  write('p.json', formatProductFile(product));
  write('key.pem', privateKey.export({ type: 'pkcs8', format: 'pem' }));
  const run = (line, env) => commandIn(folder, { KEYSEAL_PASSWORD: 'correct horse' })(line.split(' '), { env });
  const issue = (computer, rest, env) =>
    run(`issue --product p.json --key key.pem --uid ${uidOf(computer)} ${rest} --json`, env);
  /** Runs each command that a note suggests. */
  const paste = ({ stderr }, pattern) => [...stderr.matchAll(pattern)].map(([, line]) => run(line).status);
  return { folder, write, run, issue, paste };
}

test('a mistyped order is signed, as it always was, with the commands that undo the slip', () => {
  const { run, issue, paste } = vendor();
  expect(run('order set PO-2000 --product p.json --edition Pro --customer Berg --expires 2090-01-31').stderr).toBe('');
  const slip = issue('a', '--order PO-200');
  expect(slip.status).toBe(0);
  expect(slip.stderr).toMatch(/"PO-200" is new.*Did you mean PO-2000 \(Berg\)\?[^]*no edition and no feature/);
  expect(paste(slip, /^ {2}keyseal (.*)/gm)).toEqual([0, 0]);
  const again = issue('a', '--order po-2000');
  expect(JSON.parse(again.stdout)).toMatchObject({ order: 'PO-2000', edition: 'Pro', expires: '2090-01-31' });
  expect(again.stderr).not.toMatch(/is new|no feature/);
});

test('naming only the computer and an order without content never takes its features away', () => {
  const { issue } = vendor();
  const first = JSON.parse(issue('a', '--order S-1 --edition Pro --expires 2090-01-31').stdout);
  expect(JSON.parse(issue('a', '--order S-1').stdout).id).toBe(first.id);
  expect(JSON.parse(issue('b', '--order S-1').stdout)).toMatchObject({ edition: 'Pro', expires: '2090-01-31' });
});

test('order set tells what it changed in an order that existed', () => {
  const { run, issue } = vendor();
  run('order set PO-1 --product p.json --edition Pro --customer Berg --seats 2');
  issue('a', '--order PO-1');
  const line = 'order set PO-1 --product Studio --customer Other --email other@example.com --edition Basic';
  const changed = run(line);
  expect(changed.status).toBe(0);
  expect(changed.stderr).toContain(
    'has changed:\n  Customer: Berg → Other\n  Email: none → other@example.com\n  Edition: Pro → Basic\nIts',
  );
  expect(changed.stderr).toContain('keyseal order reissue PO-1 --product Studio\n');
  expect(run(line).stderr).not.toContain('→');
  expect(issue('b', '--order PO-1').status).toBe(0);
  expect(issue('c', '--order PO-1').stderr).toContain('free the seat');
  expect(run('order refund PO-1 --product Studio').stderr).toContain('keyseal revocation publish --product Studio\n');
});

test('an expired order takes no new computer, unless the license has an expiry of its own', () => {
  const { run, issue, paste } = vendor();
  run('order set PO-1 --product p.json --edition Pro --seats 5 --expires 2020-01-31');
  const refused = issue('a', '--order PO-1');
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('expired on 2020-01-31') });
  expect(run('order list').stdout).toMatch(/PO-1 +Studio +5 +0 +5 +expired/);
  expect(JSON.parse(run('order list --json').stdout)).toMatchObject([{ state: 'active' }]);
  const { id } = JSON.parse(issue('b', '--order PO-1 --expires 2020-01-31').stdout);
  expect(JSON.parse(issue('b', '--order PO-1').stdout).id).toBe(id);
  expect(paste(refused, /keyseal (order renew .*)/g)).toEqual([0]);
  expect(issue('a', '--order PO-1').status).toBe(0);
});

test('mailing a key warns if the product has no server', () => {
  const { run, write } = vendor();
  run('order set PO-1 --product p.json --edition Pro --email it@example.com');
  const line = 'mail key PO-1 --product Studio --preview';
  expect(run(line)).toMatchObject({ status: 0, stderr: expect.stringContaining('has no serverUrl') });
  write('p.json', formatProductFile({ ...product, serverUrl: 'https://licenses.example.com' }));
  run('product import p.json');
  expect(run(line)).toMatchObject({ status: 0, stderr: '' });
});

test('a clock behind the newest license gives a warning, until a license from a wrong clock is replaced', () => {
  const { folder, run, issue, write } = vendor();
  write(
    'clock.cjs',
    `const Real = Date, now = () => Real.now() + process.env.HOURS * 3600000;
    globalThis.Date = class extends Real {
      constructor(...given) { super(...(given.length ? given : [now()])); }
      static now = now;
    };`,
  );
  const off = (hours) => ({ NODE_OPTIONS: `--require "${join(folder, 'clock.cjs')}"`, HOURS: String(hours) });
  const YEAR = '--edition Pro --years 1';
  const warning = { status: 0, stderr: expect.stringContaining("Warning: This computer's date") };
  issue('a', YEAR);
  expect(issue('b', YEAR, off(-20))).not.toMatchObject(warning);
  for (const computer of ['c', 'd']) expect(issue(computer, YEAR, off(-50_000))).toMatchObject(warning);
  write('sheet.csv', `UID\n${uidOf('h')}`);
  expect(run('batch sheet.csv --product p.json --preview', off(-50_000))).toMatchObject(warning);
  const { id } = JSON.parse(issue('e', YEAR, off(9000)).stdout);
  expect(issue('f', YEAR).stderr).toContain(`license ${id} is dated ahead`);
  expect(run(`upgrade ${id} --expires 2090-01-31 --key key.pem`).status).toBe(0);
  expect(issue('g', YEAR)).not.toMatchObject(warning);
});

test('the keyring takes the start of a thumbprint, except to delete a key', () => {
  const { folder, run } = vendor();
  const start = run('keyring add key.pem').stdout.slice(0, 8);
  expect(run(`keyring export ${start.toLowerCase()} --out key.cer`).status).toBe(0);
  expect(existsSync(join(folder, 'key.cer'))).toBe(true);
  expect(run('keyring export 00000000 --out other.cer').stderr).toContain('No key of the keyring begins with');
  expect(run(`keyring remove ${start}`).status).toBe(2);
});
