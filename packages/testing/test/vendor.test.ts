import { createVerifier, defineProduct } from '@keyseal/licensing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { createTestVendor } from '../src/index.js';

const product = defineProduct({ appName: 'Studio', licenseClass: 'Studio', fields: { Export: { type: 'boolean' } } });

test('a build step and the tests share the key in a folder', async () => {
  const folder = scratchFolder();
  await createTestVendor({ product, folder });
  const certificates = [readFileSync(join(folder, 'LicenseVerify.cer'))];

  const vendor = await createTestVendor({ product, folder });
  const { text, license } = await vendor.issue({ fields: { Export: true } });
  expect(await createVerifier({ product, certificates }).verify(text)).toMatchObject({
    valid: true,
    license: { type: 'Volume', fields: { Export: true } },
  });

  await vendor.revoke(license.id);
  const revocationList = await vendor.revoke('another');
  expect((await createVerifier({ product, certificates, revocationList }).verify(text)).reason).toBe('revoked');
});
