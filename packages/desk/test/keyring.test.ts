import { readPublicKey } from '@keyseal/licensing';
import { exportPfx, openKey } from '@keyseal/licensing/issuing';
import { generateKeyPairSync } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { softHsm } from '../../../test/support/softhsm.js';
import { describeWith } from '../../../test/support/tools.js';
import { contentOf, issue, key, keyPem, machine, product, sheetOf, signing, testDesk, verify } from './support.js';

const volume = { product, volume: true };
const SECRET = 'the-codec-key-4711';

async function deskWithKey(options) {
  const desk = await testDesk(options);
  await desk.products.save(product);
  const info = await desk.keyring.importKey({ file: Buffer.from(keyPem), password: 'sésame', products: ['Studio'] });
  return { desk, info };
}

test("the first key's password is the keyring's, and the key is encrypted at rest", async () => {
  const desk = await testDesk();
  expect((await desk.keyring.status()).state).toBe('new');
  await expect(desk.issuing.issue(volume)).rejects.toMatchObject({ code: 'no-active-key' });
  const file = await exportPfx(key, { password: 'sésame' });
  await desk.keyring.importKey({ file, password: 'sésame', products: ['Studio', 'Other'] });
  const stored = readFileSync(join(desk.home, 'keyring.json'), 'utf8');
  const middle = key.privateKey.export({ type: 'pkcs8', format: 'der' }).subarray(600, 640);
  expect(Buffer.from(JSON.parse(stored).keys[0].encrypted, 'base64').includes(middle)).toBe(false);
  expect(statSync(join(desk.home, 'keyring.json')).mode & 0o077).toBe(0);

  const later = await testDesk({ home: desk.home });
  expect(await later.keyring.status()).toMatchObject({ state: 'locked', keys: [{ bits: 2048, unlocked: false }] });
  expect(await later.keyring.isSigningKey(key.publicKey)).toBe(true);
  expect(await later.keyring.isSigningKey(generateKeyPairSync('ec', { namedCurve: 'P-256' }).publicKey)).toBe(false);
  await expect(later.issuing.issue(volume)).rejects.toMatchObject({ code: 'keyring-locked' });
  await expect(later.keyring.unlock('sesame')).rejects.toMatchObject({ code: 'wrong-password' });
  await later.keyring.unlock('se\u0301same');
  expect((await verify((await later.issuing.issue(volume)).text)).reason).toBe('ok');

  await later.keyring.setPassword('another');
  later.keyring.lock();
  await expect(later.keyring.unlock('sésame')).rejects.toMatchObject({ code: 'wrong-password' });
  await expect(later.keyring.importKey({ file, password: 'sésame' })).rejects.toMatchObject({ code: 'keyring-locked' });
  await later.keyring.unlock('another');
});

test('a new key retires the old one, whose licenses work while its certificate is trusted', async () => {
  const { desk, info: old } = await deskWithKey();
  const before = await desk.issuing.issue(volume);
  await expect(desk.keyring.remove(old.thumbprint)).rejects.toMatchObject({ code: 'key-active' });
  const { thumbprint } = await desk.keyring.createKey({ name: 'Next', algorithm: 'ecdsa-p256', products: ['Studio'] });
  expect((await desk.keyring.status()).keys.map(({ products }) => products[0].state)).toEqual(['retired', 'active']);
  const after = await desk.issuing.upgrade({ id: before.entry.id });
  const { bytes } = await desk.keyring.exportCertificate(thumbprint);
  expect(readPublicKey(bytes)).toMatchObject({ thumbprint, subject: 'Next' });
  expect((await verify(before.text, { certificates: [key.publicKey, bytes] })).reason).toBe('ok');
  expect((await verify(before.text, { certificates: [bytes] })).reason).toBe('untrusted');
  expect((await verify(after.text, { certificates: [bytes] })).reason).toBe('ok');
  expect((await desk.issuing.issue(volume, { thumbprint: old.thumbprint })).entry.thumbprint).toBe(old.thumbprint);

  const backup = await desk.keyring.exportPfx({ thumbprint, password: 'backup' });
  expect((await openKey(backup.bytes, { password: 'backup' })).thumbprint).toBe(thumbprint);
  await desk.keyring.remove(old.thumbprint);
  expect(await desk.keyring.isSigningKey(key.publicKey)).toBe(false);
});

test('it locks when idle, but not during a batch', async () => {
  const { desk } = await deskWithKey();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const onLock = vi.fn();
  desk.keyring.onLock(onLock);
  await desk.keyring.touch();
  const onProgress = () => void vi.advanceTimersByTime(3_600_000);
  expect(await desk.batch.run({ product, sheet: sheetOf(3), out: scratchFolder() }, { onProgress })).toMatchObject({
    issued: 3,
  });
  vi.advanceTimersByTime(14 * 60_000);
  expect(onLock).not.toHaveBeenCalled();
  vi.advanceTimersByTime(60_000);
  expect(onLock.mock.calls).toEqual([['idle']]);
  await expect(desk.issuing.issue(volume)).rejects.toMatchObject({ code: 'keyring-locked' });
});

test('changes from two desks at once are both kept, and a damaged keyring is never overwritten', async () => {
  const { desk, info } = await deskWithKey();
  const other = await testDesk({ home: desk.home });
  await Promise.all(
    [...'ABCD'].map((name, index) => [desk, other][index % 2].keyring.activate({ ...info, product: name })),
  );
  expect((await desk.keyring.status()).keys[0].products).toHaveLength(5);
  writeFileSync(join(desk.home, 'keyring.json'), '{"format":');
  await expect(desk.keyring.unlock('x')).rejects.toMatchObject({ code: 'file-damaged' });
  expect(readFileSync(join(desk.home, 'keyring.json'), 'utf8')).toBe('{"format":');
});

test('a secret is sealed only into licenses that grant its feature, and is never silently left out', async () => {
  const { desk } = await deskWithKey();
  await desk.secrets.set({ product: 'Studio', feature: 'Export', secret: SECRET });
  await expect(desk.secrets.set({ product: 'Studio', feature: 'Seats', secret: 'x' })).rejects.toMatchObject({
    code: 'bad-secret',
  });
  const device = machine('a');
  const request = await device.request();
  await device.activate((await issue(desk, { request, edition: 'Pro' })).text);
  expect(await device.secret('Export')).toBe(SECRET);

  desk.keyring.lock();
  expect(await desk.secrets.list('Studio')).toEqual(['Export']);
  await expect(issue(desk, { request, edition: 'Pro' })).rejects.toMatchObject({ code: 'keyring-locked' });
  expect((await issue(desk, { request, edition: 'Basic' })).entry.secretFeatures).toEqual([]);
  expect((await issue(desk, { edition: 'Pro' })).notices).toMatchObject([{ code: 'secret-left-out' }]);
});

test('an unsealed secret stays out of the ledger, and resending puts it back', async () => {
  const { desk } = await deskWithKey();
  await desk.secrets.set({ product: 'Studio', feature: 'Export', secret: SECRET });
  const { text, entry } = await issue(desk, { volume: true, edition: 'Pro', unsealedSecrets: true });
  const encoded = Buffer.from(SECRET).toString('base64');
  expect(Buffer.from(text, 'base64').toString()).toContain(encoded);
  const onDisk = contentOf(desk.home);
  const stored = [...onDisk.matchAll(/PD94bWwg[\w+/=]+/g)]
    .map(([found]) => Buffer.from(found, 'base64').toString())
    .join();
  expect(stored).toContain('<Secret feature="Export"');
  for (const form of [SECRET, encoded]) expect(onDisk + stored).not.toContain(form);
  expect((await desk.issuing.resend(entry.id)).text).toBe(text);
  await desk.secrets.remove({ product: 'Studio', feature: 'Export' });
  await expect(desk.issuing.resend(entry.id, signing)).rejects.toMatchObject({ code: 'secret-changed' });
});

describeWith('softhsm')('a key on a token', () => {
  test('signs after its PIN is given, which is not stored', async () => {
    const { module, pin } = softHsm().addToken({ pin: 'pin-4711' }).addKey(key.privateKey);
    const desk = await testDesk();
    const { thumbprint } = await desk.keyring.addTokenKey({ module, pin, products: ['Studio'] });
    await expect(desk.issuing.issue(volume)).rejects.toMatchObject({ code: 'token-locked' });
    await desk.keyring.unlockToken({ thumbprint, pin });
    expect((await verify((await desk.issuing.issue(volume)).text)).reason).toBe('ok');
    expect((await desk.batch.run({ product, sheet: sheetOf(12), out: scratchFolder() })).issued).toBe(12);
    await expect(desk.keyring.exportPfx({ thumbprint, password: 'x' })).rejects.toMatchObject({ code: 'key-on-token' });
    expect(contentOf(desk.home)).not.toContain(pin);
    desk.keyring.lock();
    await expect(desk.issuing.issue(volume)).rejects.toMatchObject({ code: 'token-locked' });
  });
});
