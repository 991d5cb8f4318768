import { createVerifier } from '@keyseal/licensing';
import { issueLicense } from '@keyseal/licensing/issuing';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { openDesk } from '../src/index.js';

const product = { appName: 'Studio', licenseClass: 'StudioLicense', fields: { Export: { type: 'boolean' } } } as const;

test('lends a signer and a secret only while the keyring is unlocked', async () => {
  const desk = await openDesk({ home: scratchFolder(), ledgerUrl: '' });
  const name = { product: 'Studio', feature: 'Export' };
  await desk.products.save(product);
  const { thumbprint } = await desk.keyring.createKey({ name: 'Acme', password: 'pw', algorithm: 'ecdsa-p256' });
  await expect(desk.secrets.open(name)).rejects.toMatchObject({ code: 'unknown-secret' });
  await desk.secrets.set({ ...name, secret: 'the secret of Export' });
  const sign = () => desk.keyring.withSigner(thumbprint, (signer) => issueLicense({ product, volume: true, signer }));

  const { bytes } = await desk.keyring.exportCertificate(thumbprint);
  const result = await createVerifier({ product, certificates: [bytes] }).verify((await sign()).text);
  expect(result.reason).toBe('ok');
  expect(await desk.secrets.open(name)).toBe('the secret of Export');

  desk.keyring.lock();
  await expect(sign()).rejects.toMatchObject({ code: 'keyring-locked' });
  await expect(desk.secrets.open(name)).rejects.toMatchObject({ code: 'keyring-locked' });
  await desk.close();
});
