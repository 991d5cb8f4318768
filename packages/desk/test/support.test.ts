import { issueLicense, createSigner } from '@keyseal/licensing/issuing';
import { generateKeyPairSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { signWithDotNet } from '../../../test/support/qlicense.js';
import { describeWith } from '../../../test/support/tools.js';
import { hardwareOf, issue, key, machine, product, signing, testDesk, uidOf, verify } from './support.js';

const edited = (text, from, to) =>
  Buffer.from(Buffer.from(text, 'base64').toString().replace(from, to)).toString('base64');

test('it tells our license from an edited one and a stranger’s', async () => {
  const desk = await testDesk();
  const { text, entry } = await issue(desk, { terms: { expires: '2099-01-01' } });
  const inspect = (question) => desk.support.inspect({ text, ...question });
  const ours = await inspect({ text: `Hello,\n\n> ${text.replace(/.{70}/g, '$&\n> ')}\n\nThanks` });
  expect(ours).toMatchObject({ kind: 'license', signature: 'ours', valid: true, entry, product: 'Studio' });
  expect(structuredClone(ours)).toEqual(ours);
  expect(await inspect({ at: new Date('2100-01-01') })).toMatchObject({ valid: false, result: { reason: 'expired' } });
  expect(await inspect({ text: edited(text, '<Export>false', '<Export>true') })).toMatchObject({
    signature: 'altered',
    valid: false,
  });
  const signer = createSigner(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey);
  const stranger = await inspect({ text: (await issueLicense({ product, signer, volume: true })).text });
  expect(stranger).toMatchObject({ signature: 'untrusted', entry: undefined });
  expect(await inspect({ text: text.slice(0, 900) })).toMatchObject({ kind: 'unreadable', code: 'truncated' });
  await desk.issuing.revoke({ id: entry.id });
  expect((await inspect()).result.reason).toBe('revoked');
  const list = await desk.revocations.publish({ product }, signing);
  expect(await inspect({ text: list.text })).toMatchObject({ kind: 'revocation-list', list: { ids: [entry.id] } });
});

test('it says why a machine refuses a license, as that machine would', async () => {
  const desk = await testDesk();
  const [byUid, byRequest] = [await issue(desk), await issue(desk, { request: await machine('a').request() })];
  const verdict = async ({ text }, given) => (await desk.support.inspect({ text, machine: given })).machine;
  const reinstalled = { ...hardwareOf('a'), volumeSerial: 'new' };
  for (const hardware of [hardwareOf('a'), reinstalled, { ...reinstalled, diskSerial: 'new' }]) {
    for (const license of [byUid, byRequest]) {
      expect((await verdict(license, hardware)).fits).toBe((await verify(license.text, { hardware })).valid);
    }
  }
  expect((await verdict(byUid, uidOf('b'))).message).toContain(`${uidOf('a')}, and the machine has ${uidOf('b')}`);
  expect((await verdict(byRequest, uidOf('b'))).fits).toBeUndefined();
  expect(await verdict(byRequest, await machine('b').request())).toMatchObject({
    fits: false,
    groups: { board: 'different' },
  });
});

test('it finds the licenses of a request or UID, and checks a receipt', async () => {
  const desk = await testDesk();
  const device = machine('a');
  const request = await device.request();
  const { text, entry } = await issue(desk, { request });
  await device.activate(text);
  expect(await desk.support.inspect({ text: request })).toMatchObject({ kind: 'request', licenses: [entry] });
  expect(await desk.support.inspect({ text: uidOf('b') })).toMatchObject({ kind: 'uid', licenses: [] });
  expect(await desk.support.inspect({ text: await device.deactivate() })).toMatchObject({
    check: { verdict: 'proven', entry },
  });
});

describeWith('mono')('a vendor who comes from QLicense', () => {
  test('derives the product, imports the licenses and revokes one', async () => {
    const desk = await testDesk();
    const values = [{ UID: uidOf('a'), Type: 'Single', EnableFeature01: true }, { Type: 'Volume' }];
    const [single, volume] = signWithDotNet(key.privateKey, values);
    const derived = await desk.products.derive({ license: single, appName: 'Studio' });
    expect(derived).toMatchObject({ licenseClass: 'MyLicense', fields: { EnableFeature01: { type: 'boolean' } } });

    const contents = [single, volume, `${single}\r\n`, edited(single, 'false', 'true'), 'Dear vendor'];
    const order = { product: derived, files: contents.map((content, index) => ({ name: `${index}.lic`, content })) };
    await expect(desk.archive.importLicenses(order)).rejects.toMatchObject({ code: 'no-certificate' });
    expect(await desk.archive.importLicenses({ ...order, certificates: [key.publicKey] })).toMatchObject({
      imported: 2,
      alreadyKnown: 1,
      refused: [
        { name: '3.lic', code: 'altered' },
        { name: '4.lic', code: 'not-a-license' },
      ],
    });

    const [{ id }] = (await desk.ledger.list({ search: uidOf('a') })).entries;
    expect((await verify((await desk.issuing.resend(id)).text, { product: derived })).reason).toBe('ok');
    await desk.issuing.revoke({ id });
    const { text: revocationList } = await desk.revocations.publish({ product: 'Studio' }, signing);
    expect((await verify(single, { product: derived, revocationList })).reason).toBe('revoked');
    expect((await verify(volume, { product: derived, revocationList })).reason).toBe('ok');
  });
});

test('it names the cure for a clock that was once ahead, where there can be a lock', async () => {
  const desk = await testDesk();
  await desk.products.save(product);
  const cure = async (text) => (await desk.support.inspect({ text })).clockCure;
  const request = await machine('a').request();
  expect(await cure(request)).toMatchObject({ kind: 'trial-extension', product: 'Studio' });
  const first = await issue(desk, { request, terms: { expires: '2099-01-01' } });
  const { entry } = await desk.issuing.renew({ id: first.entry.id, days: 1 }, signing);
  for (const text of [first.text, request, uidOf('a')]) {
    expect(await cure(text)).toMatchObject({ kind: 'fresh-license', licenseId: entry.id });
  }
  for (const terms of [{}, { expires: '2001-01-01' }]) {
    expect(await cure((await issue(desk, { terms })).text)).toBeUndefined();
  }
  const unrecorded = await issueLicense({ product, signer: createSigner(key), volume: true, terms: entry.terms });
  expect((await cure(unrecorded.text)).kind).toBe('import-first');
});
