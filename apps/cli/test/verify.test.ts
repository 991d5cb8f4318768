import { formatProductFile, formatPublicKey } from '@keyseal/licensing';
import { checkReceipt, issueRevocationList, parseReceipt } from '@keyseal/licensing/issuing';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  decode,
  demo,
  issue,
  machine,
  otherMachine,
  signer,
  uid,
  vendor,
  verify,
} from '../../../packages/licensing/test/support.js';
import { commandIn } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const TRUST = ['--product', 'product.json', '--cert', 'vendor.pem'];
const HERE = [...TRUST, '--hardware', 'here.json'];

function workplace(files = {}) {
  const folder = scratchFolder();
  const all = {
    'product.json': formatProductFile(demo),
    'vendor.pem': formatPublicKey(vendor.publicKey, 'pem'),
    'here.json': JSON.stringify(machine),
    'there.json': JSON.stringify(otherMachine),
    ...files,
  };
  for (const [name, content] of Object.entries(all)) writeFileSync(join(folder, name), content);
  return Object.assign(commandIn(folder), { folder });
}

describe('keyseal verify', () => {
  it("prints the API's result, from a file or standard input, and keeps no state", async () => {
    const text = await issue({ fields: { EnableFeature01: true } });
    const keyseal = workplace({ 'a.lic': text });
    const fromFile = keyseal(['verify', 'a.lic', ...HERE, '--json']);
    expect([fromFile.status, fromFile.stderr, JSON.parse(fromFile.stdout)]).toEqual([0, '', await verify(text)]);
    expect(keyseal(['verify', '-', ...HERE], { input: text }).stdout).toMatch(/^Valid \(ok\)[^]*EnableFeature01 +true/);
    expect(existsSync(join(keyseal.folder, 'keyseal-home'))).toBe(false);
  });

  it('reads a license in another spelling, for which it loads the full parser', async () => {
    const respelled = decode(await issue()).replace('<Type>Single', '<Type ><![CDATA[Single]]>');
    expect(workplace()(['verify', '-', ...HERE], { input: respelled }).status).toBe(0);
  });

  it.each([
    [{}, ['--hardware', 'there.json'], 'wrong-machine'],
    [{ volume: true, terms: { expires: '2090-01-01' } }, ['--at', '2090-01-02T12:00Z'], 'expired'],
    [{ volume: true, terms: { versions: '2.x' } }, ['--app-version', '3.0'], 'version-not-covered'],
    [{ volume: true, terms: { updatesUntil: '2030-01-01' } }, ['--build-date', '2030-01-02'], 'version-not-covered'],
    [{ volume: true, id: 'gone' }, ['--revocations', 'list.txt'], 'revoked'],
  ])('exits with 1 for %j with %j', async (order, flags, reason) => {
    const list = await issueRevocationList({ product: demo, signer, number: 1, ids: ['gone'] });
    const { status, stdout } = workplace({ 'list.txt': list })(['verify', '-', ...TRUST, ...flags, '--json'], {
      input: await issue(order),
    });
    expect([status, JSON.parse(stdout).reason]).toEqual([1, reason]);
  });

  it('gives a huge file a verdict, and unreadable hardware none', async () => {
    const keyseal = workplace({ 'huge.lic': Buffer.alloc(20_000_000, 'A'), 'a.lic': await issue(), 'none.json': '{}' });
    expect(keyseal(['verify', 'huge.lic', ...HERE])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('too-large'),
    });
    expect(keyseal(['verify', 'a.lic', ...TRUST, '--hardware', 'none.json'])).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('hardware-unreadable'),
    });
  });
});

describe('the command line', () => {
  it.each([
    [['verify', 'nope.lic', ...HERE], /Cannot read nope.lic: there is no such file/],
    [['verify', '.', ...HERE], /it is a folder/],
    [['verify', ...HERE], /FILE is missing/],
    [['verify', '-', '--product', 'product.json'], /--cert CER... is missing/],
    [
      ['verify', '-', '--product', 'vendor.pem', '--cert', 'vendor.pem'],
      /vendor.pem: The product file is not valid JSON/,
    ],
    [['verify', '-', ...HERE, '--at', 'tomorrow'], /not a date or time/],
    [['uid', '--app', 'A', '--app', 'B'], /more than once/],
    [['uid', '--app', 'My', 'App'], /too many arguments/],
    [['keygen', '--password', 'hunter2'], /Unknown option '--password'/],
    [['config'], /Choose one of: .*config sign/],
    [['frobnicate'], /no command "frobnicate"/],
  ])('refuses %j in one line', (args, cause) => {
    const { status, stdout, stderr } = workplace()(args);
    expect([status, stdout, stderr.trimEnd().split('\n').length]).toEqual([2, '', 1]);
    expect(stderr).toMatch(cause);
  });

  it('has help for the whole and for each command', () => {
    const keyseal = workplace();
    expect(keyseal(['--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/keygen[^]*issue[^]*verify[^]*uid/),
    });
    expect(keyseal(['verify', '--help']).stdout).toMatch(/^Usage: keyseal verify FILE --product FILE --cert CER\.\.\./);
  });
});

it('takes a machine from UID and request through activation to a receipt', async () => {
  const keyseal = workplace();
  expect(keyseal(['uid', '--app', demo.appName, '--hardware', 'here.json']).stdout).toBe(`${uid}\n`);
  const request = keyseal(['request', '--product', 'product.json', '--hardware', 'here.json']).stdout;
  expect(keyseal(['status', ...HERE]).status).toBe(1);
  expect(keyseal(['activate', '-', ...HERE], { input: await issue({ request }) }).status).toBe(0);
  const { license } = JSON.parse(keyseal(['status', ...HERE, '--json']).stdout);
  const receipt = keyseal(['deactivate', ...HERE]).stdout;
  expect(checkReceipt(parseReceipt(receipt), license)).toBe('proven');
  expect(keyseal(['deactivate', ...HERE]).stdout).toBe(receipt);
  expect(keyseal(['status', ...HERE]).stdout).toContain('(deactivated)');
});
