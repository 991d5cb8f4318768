import { generateSecret } from '@keyseal/config';
import { signConfigFile } from '@keyseal/config/authoring';
import { parseProductFile } from '@keyseal/licensing';
import { createSigner } from '@keyseal/licensing/issuing';
import { createTestVendor } from '@keyseal/testing';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildActivation } from '../../scripts/build/activation.mjs';
import { ROOT } from '../../scripts/lib/run.mjs';
import { test as base } from '../support/app.js';
import { createComputer } from '../support/computer.js';

export const product = parseProductFile(readFileSync(join(ROOT, 'apps/activation/product.json')));

async function createStudio(folder) {
  const secret = generateSecret();
  const vendor = await createTestVendor({ product, folder, secrets: { EnableFeature02: secret } });
  const files = {
    certificateFiles: [join(folder, 'LicenseVerify.cer')],
    configFile: join(folder, 'app.config'),
    secretFile: join(folder, 'secret.txt'),
  };
  writeFileSync(files.secretFile, `${secret}\n`);
  await signConfigFile(join(ROOT, 'apps/activation/app.config'), createSigner(vendor.key), { out: files.configFile });

  async function build({ product: definition = product, ...options } = {}) {
    const own = mkdtempSync(join(folder, 'build-'));
    const productFile = join(own, 'product.json');
    writeFileSync(productFile, JSON.stringify(definition));
    return buildActivation({ ...files, productFile, testBuild: true, outDir: join(own, 'app'), ...options });
  }
  return { vendor, secret, build, testBuild: await build() };
}

export const test = base.extend({
  /** A throwaway vendor, and builds of the activation app that trust it. */
  studio: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const folder = mkdtempSync(join(tmpdir(), 'keyseal-studio-'));
      await use(await createStudio(folder));
      rmSync(folder, { recursive: true, force: true });
    },
    { scope: 'worker' },
  ],
  vendor: ({ studio }, use) => use(studio.vendor),
  computer: ({ scratch }, use) => use(createComputer(scratch)),
  /** Starts the test build on the test's computer. */
  start: ({ launch, studio, computer }, use) =>
    use(({ on = computer, env, ...options } = {}) =>
      launch({ folder: studio.testBuild, home: on.home, env: { ...on.env, ...env }, ...options }),
    ),
});

export { expect } from '../support/app.js';
