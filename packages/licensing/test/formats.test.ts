// The fixtures were written by the release that introduced each format. They are never regenerated.
import { createActivation, createVerifier, parseHardwareFile, parseProductFile } from '@keyseal/licensing';
import { checkReceipt, parseReceipt, parseRequest } from '@keyseal/licensing/issuing';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';

describe('version 1', () => {
  const folder = join(import.meta.dirname, 'fixtures/v1');
  const read = (name) => readFileSync(join(folder, name));
  const options = {
    product: parseProductFile(read('product.json')),
    hardware: parseHardwareFile(read('hardware.json')),
    certificates: [read('rsa.cer'), read('ecdsa.cer')],
    clock: () => new Date('2026-12-12T12:00:00Z'),
  };
  function stored(changes = {}, dataDir = scratchFolder()) {
    cpSync(join(folder, 'data'), dataDir, { recursive: true });
    return createActivation({ ...options, dataDir, backupDirs: [], ...changes });
  }

  it('opens a license with every field type, every term, a fingerprint and a sealed secret', async () => {
    const app = stored({ hardware: { ...options.hardware, volumeSerial: '0BADCAFE' } });
    const { reason, license } = await app.check();
    expect([reason, license.id, license.uid]).toEqual(['ok', 'full', '1W6624T-4X0LIF-6VKXDI-1MZBHGE']);
    expect(license.fields).toEqual({
      Owner: 'Zoë & <Co>',
      Seats: 12,
      Price: '99.90',
      Edition: 'Pro',
      SupportUntil: '2028-02-29',
      ShippedAt: '2026-12-10T08:30:00+01:00',
      Export: true,
      Modules: ['Render', 'Batch'],
    });
    expect(license.terms).toEqual({
      customer: 'Zoë',
      email: 'buyer@example.com',
      starts: '2026-12-01',
      expires: '2027-11-30',
      graceDays: 7,
      versions: '>=2 <3',
      updatesUntil: '2027-06-30',
    });
    expect(await app.secret('Export')).toBe('fixture secret');
  });

  it('opens an ECDSA license, and gives a QLicense license the id that revocation lists know', async () => {
    const { verify } = createVerifier(options);
    expect(await verify(read('ecdsa.lic'))).toMatchObject({ reason: 'ok', license: { type: 'Single' } });
    expect(await verify(read('qlicense.lic'))).toMatchObject({
      reason: 'ok',
      license: { id: 'q-e262ad3c57fa7d07c1a2ec936b40c5e3' },
    });
  });

  it('opens the history and the revocation list', async () => {
    expect((await stored().activate(read('given-up.lic'))).reason).toBe('deactivated');
    expect((await stored().activate(read('revoked.lic'))).reason).toBe('revoked');
    expect((await stored({ clock: () => new Date('2026-12-05') }).check()).reason).toBe('clock-rolled-back');
    const dataDir = scratchFolder();
    const moved = stored({ hardware: { processorId: 'another' } }, dataDir);
    rmSync(join(dataDir, 'license.lic'));
    expect(await moved.check()).toMatchObject({ reason: 'trial', daysLeft: 3 });
  });

  it('opens a request and a receipt', async () => {
    const request = parseRequest(read('request.txt'));
    expect(parseRequest(await stored().request())).toEqual(request);
    expect(checkReceipt(parseReceipt(read('receipt.txt')), { id: 'given-up', request })).toBe('proven');
  });
});

describe('stored state of version 2', () => {
  const folder = join(import.meta.dirname, 'fixtures/v2');
  function stored(time) {
    const dataDir = scratchFolder();
    cpSync(join(folder, 'data'), dataDir, { recursive: true });
    return createActivation({
      product: { appName: 'Atelier', licenseClass: 'AtelierLicense', fields: {} },
      hardware: parseHardwareFile(readFileSync(join(folder, '../v1/hardware.json'))),
      certificates: [readFileSync(join(folder, 'vendor.cer'))],
      clock: () => new Date(time),
      dataDir,
      backupDirs: [],
    });
  }

  it('opens the licenses, and the leap that may still be forgotten', async () => {
    expect(await stored('2030-01-12').check()).toMatchObject({ reason: 'ok', upcoming: { id: 'renewal' } });
    expect((await stored('2031-01-01').check()).license.id).toBe('renewal');
  });

  it.each([
    ['before-given-up', 'deactivated'],
    ['revoked', 'revoked'],
  ])('refuses %s', async (name, reason) => {
    expect((await stored('2030-06-01').activate(readFileSync(join(folder, `${name}.lic`)))).reason).toBe(reason);
  });
});
