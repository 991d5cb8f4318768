import { identifyText } from '@keyseal/licensing';
import { checkReceipt, parseReceipt, parseRequest } from '@keyseal/licensing/issuing';
import { formatToken, parseToken } from '../src/intake/token.js';
import { cpSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { computer } from './activation-support.js';
import { decode, demo, issue, machine, otherMachine, reasonOf, uid, verify } from './support.js';

const from = (source, ...readings) => Object.fromEntries(readings.map((reading) => [reading, source[reading]]));
const [BOARD, DISK, INSTALLATION] = [['boardSerial', 'systemUuid'], ['diskSerial'], ['volumeSerial', 'machineId']].map(
  (group) => from(otherMachine, ...group),
);
const licenseFor = async (hardware) => issue({ request: await computer({ hardware }).start().request() });

describe('the activation request', () => {
  it('holds the UID and no raw serial, and differs for each product', async () => {
    const pc = computer();
    const text = await pc.start().request();
    const request = parseRequest(`> Hi,\n> ${text.match(/.{1,60}/g).join('\n> ')}\nthanks`);
    expect(request).toMatchObject({ appName: demo.appName, uid });
    for (const serial of Object.values(machine))
      expect(decode(text.split(':')[1]).toUpperCase()).not.toContain(serial.toUpperCase());
    const sibling = await pc.start({ product: { ...demo, appName: 'Sibling' } }).request();
    expect(parseRequest(sibling).fingerprint.diskSerial).not.toBe(request.fingerprint.diskSerial);
    await expect(issue({ request: sibling })).rejects.toMatchObject({ code: 'wrong-product' });
    expect([identifyText(text), (await verify(text)).messageId]).toEqual(['request', 'is-request']);
  });

  it('is refused when damaged, cut off or newer', async () => {
    const text = await computer().start().request();
    expect(() => parseRequest(text.slice(0, 90) + (text[90] === 'A' ? 'B' : 'A') + text.slice(91))).toThrow(
      /changed on its way/,
    );
    expect(() => parseRequest(text.slice(0, -20))).toThrow(/end is missing/);
    expect(() => parseRequest(text.replace('-1:', '-2:'))).toThrow(/newer Keyseal/);
    expect(() => parseRequest(uid)).toThrow(/not an activation request/);
  });

  it('keeps one device key, for the owner only', async () => {
    const pc = computer();
    const app = pc.start();
    const requests = [...(await Promise.all([app.request(), app.request()])), await pc.start().request()];
    expect(new Set(requests).size).toBe(1);
    const [name] = readdirSync(join(pc.dataDir, 'device-keys'));
    if (process.platform !== 'win32') expect(statSync(join(pc.dataDir, 'device-keys', name)).mode & 0o077).toBe(0);
  });
});

describe('two of three', () => {
  it.each([
    ['a reinstall', INSTALLATION, 'ok'],
    ['a new board', BOARD, 'ok'],
    ['a disk copied to a new one', DISK, 'ok'],
    [
      'another spelling of the same readings',
      { systemUuid: machine.systemUuid.toLowerCase(), diskSerial: ` ${machine.diskSerial} ` },
      'ok',
    ],
    ['a reading that went away', { ...INSTALLATION, boardSerial: undefined }, 'ok'],
    ['an image cloned to another PC', { ...BOARD, ...DISK }, 'wrong-machine'],
    ['a clone that has the same UID', { ...DISK, systemUuid: otherMachine.systemUuid }, 'wrong-machine'],
    [
      'a failed probe that could have decided',
      { ...INSTALLATION, diskSerial: undefined, failed: ['diskSerial'] },
      'hardware-unreadable',
    ],
  ])('%s', async (_, change, reason) => {
    expect(await reasonOf(await licenseFor(machine), { hardware: { ...machine, ...change } })).toBe(reason);
  });

  it('never counts a placeholder, and then needs every group that the request knew', async () => {
    const cheap = {
      ...machine,
      boardSerial: 'To be filled by O.E.M.',
      systemUuid: '03000200-0400-0500-0006-000700080009',
    };
    const text = await licenseFor(cheap);
    expect(await reasonOf(text, { hardware: cheap })).toBe('ok');
    expect(await reasonOf(text, { hardware: { ...cheap, ...DISK } })).toBe('wrong-machine');
  });

  it('goes by the UID when the request knew nothing', async () => {
    const bare = { processorId: 'ABC', boardSerial: 'Default string' };
    const text = await licenseFor(bare);
    expect([await reasonOf(text, { hardware: bare }), await reasonOf(text)]).toEqual(['ok', 'wrong-machine']);
  });
});

describe('transfer', () => {
  it('gives a receipt that proves the device, and refuses the license from then on', async () => {
    const pc = computer();
    const text = await issue({ request: await pc.start().request() });
    const { license } = await pc.start().activate(text);
    const receipt = await pc.start().deactivate();
    expect(checkReceipt(parseReceipt(`Done: ${receipt} Bye`), license)).toBe('proven');
    expect(checkReceipt(parseReceipt(receipt), { ...license, id: 'another' })).toBe('other-license');

    rmSync(pc.dataDir, { recursive: true });
    expect([await pc.reason(), (await pc.start().activate(text)).reason]).toEqual(['deactivated', 'deactivated']);
    expect(await pc.start().lastReceipt()).toBe(receipt);
    expect((await pc.start().activate(await issue())).reason).toBe('ok');
  });

  it('cannot be forged, or made on a machine with a copy of the data', async () => {
    const [pc, thief] = [computer(), computer({ hardware: otherMachine })];
    await pc.start().activate(await issue({ request: await pc.start().request() }));
    cpSync(pc.dataDir, thief.dataDir, { recursive: true });
    await expect(thief.start().deactivate()).rejects.toMatchObject({ code: 'wrong-machine' });
    const content = parseToken('RECEIPT', await pc.start().deactivate());
    expect(() => parseReceipt(formatToken('RECEIPT', content.with(1, 'another')))).toThrow(/does not hold/);
  });

  it('says when a receipt proves nothing', async () => {
    const [plain, keyless] = [computer(), computer()];
    const byUid = await plain.start().activate(await issue());
    expect(checkReceipt(parseReceipt(await plain.start().deactivate()), byUid.license)).toBe('unprovable');
    const byRequest = await keyless.start().activate(await issue({ request: await keyless.start().request() }));
    rmSync(join(keyless.dataDir, 'device-keys'), { recursive: true });
    expect(checkReceipt(parseReceipt(await keyless.start().deactivate()), byRequest.license)).toBe('other-device');
  });

  it('lets a volume license follow its user, history and all, to the next machine', async () => {
    const pc = computer();
    const text = await issue({ volume: true });
    await pc.start().activate(text);
    await pc.start().deactivate();
    expect((await pc.start().activate(text)).reason).toBe('deactivated');
    expect((await pc.start({ hardware: otherMachine }).activate(text)).reason).toBe('ok');
  });
});

describe('sealed secrets', () => {
  const secrets = { EnableFeature02: 'open sesame ✓' };
  const bought = { fields: { EnableFeature01: true, EnableFeature02: true }, secrets };

  it('open on the requesting device alone, and the other features outlive its key', async () => {
    const pc = computer();
    const text = await issue({ ...bought, request: await pc.start().request() });
    await pc.start().activate(text);
    expect(await pc.start().secret('EnableFeature02')).toBe(secrets.EnableFeature02);

    const lookalike = computer().start();
    await lookalike.request();
    await lookalike.activate(text);
    await expect(lookalike.secret('EnableFeature02')).rejects.toMatchObject({ code: 'device-key-lost' });
    expect(await lookalike.has('EnableFeature01')).toBe(true);
  });

  it('travel only with their feature, and without a request only when the vendor allows it', async () => {
    const app = computer().start();
    expect(
      (await app.activate(await issue({ secrets, request: await app.request() }))).license.secrets,
    ).toBeUndefined();
    await expect(app.secret('EnableFeature02')).rejects.toMatchObject({ code: 'feature-locked' });
    await app.activate(await issue(bought));
    await expect(app.secret('EnableFeature02')).rejects.toMatchObject({ code: 'secret-missing' });
    await app.activate(await issue({ ...bought, allowUnsealedSecrets: true }));
    expect(await app.secret('EnableFeature02')).toBe(secrets.EnableFeature02);
  });

  it('come back when a locked keyring opens again', async () => {
    let locked = false;
    const reversed = async (bytes) => (locked ? Promise.reject(new Error('locked')) : Buffer.from(bytes).reverse());
    const pc = computer({
      protector: { name: 'test', protect: async (bytes) => Buffer.from(bytes).reverse(), unprotect: reversed },
    });
    await pc.start().activate(await issue({ ...bought, request: await pc.start().request() }));
    locked = true;
    await pc.start().request();
    await expect(pc.start().secret('EnableFeature02')).rejects.toMatchObject({ code: 'device-key-locked' });
    locked = false;
    expect(await pc.start().secret('EnableFeature02')).toBe(secrets.EnableFeature02);
  });
});
