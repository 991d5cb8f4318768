import { generateSecret } from '@keyseal/config';
import { openDesk } from '@keyseal/desk';
import { computeUid, createVerifier, parseProductFile } from '@keyseal/licensing';
import { createKeyPair, writeKeyPair } from '@keyseal/licensing/issuing';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildActivation } from '../../scripts/build/activation.mjs';
import { ROOT } from '../../scripts/lib/run.mjs';
import { button } from '../support/activation.js';
import { test as base } from '../support/app.js';
import { createComputer } from '../support/computer.js';
import { buildOwnIssuer, unlock } from '../support/issuer.js';

export const PASSWORD = 'correct horse';
export const productFile = join(ROOT, 'apps/activation/product.json');
export const product = parseProductFile(readFileSync(productFile));
export const MACHINE = 'UID or activation request';

export const hardwareOf = (number) => ({
  processorId: 'CPU',
  boardSerial: `board-${number}`,
  volumeSerial: 'C0FFEE00',
});
export const uidOf = (number, appName = product.appName) => computeUid(appName, hardwareOf(number));

async function createOffice(folder) {
  const pair = await createKeyPair({ name: 'Example Software', password: PASSWORD });
  await writeKeyPair(folder, pair);
  const secret = generateSecret();
  const files = { certificateFiles: [join(folder, 'LicenseVerify.cer')], secretFile: join(folder, 'secret.txt') };
  writeFileSync(files.secretFile, secret);

  const desk = await openDesk({ home: join(folder, 'data'), ledgerUrl: '' });
  await desk.products.save(product);
  await desk.keyring.unlock(PASSWORD);
  await desk.keyring.addKey(pair.key, { products: [product.appName] });
  await desk.secrets.set({ product: product.appName, feature: 'EnableFeature02', secret });
  await desk.close();
  return {
    folder,
    secret,
    key: pair.key,
    keyFile: join(folder, 'LicenseSign.pfx'),
    certificateFile: files.certificateFiles[0],
    issuer: await buildOwnIssuer(),
    activation: await buildActivation({ ...files, testBuild: true, outDir: join(folder, 'activation') }),
  };
}

export const test = base.extend({
  /** A vendor with a key, a product and a feature secret; the issuer; and an activation app that trusts the key. */
  office: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const office = await createOffice(mkdtempSync(join(tmpdir(), 'keyseal-office-')));
      await use(office);
      for (const folder of [office.folder, office.issuer]) rmSync(folder, { recursive: true, force: true });
    },
    { scope: 'worker' },
  ],
  /** The test's own copy of the vendor's data folder, as the command would open it. */
  desk: async ({ office, scratch }, use) => {
    const home = join(scratch, 'vendor/keyseal');
    cpSync(join(office.folder, 'data'), home, { recursive: true });
    const desk = await openDesk({ home, ledgerUrl: '', askPassword: async () => PASSWORD });
    await use(desk);
    await desk.close();
  },
  /** Starts the issuer on that folder, and unlocks it unless `locked`. */
  start: ({ launch, office, desk }, use) =>
    use(async ({ locked, env } = {}) => {
      const running = await launch({
        folder: office.issuer,
        home: join(desk.home, '..'),
        env: { KEYSEAL_LEDGER: '', ...env },
      });
      if (!locked) {
        await button(running.page, 'Unlock…').click();
        await unlock(running.page, PASSWORD);
      }
      return running;
    }),
  /** Starts the activation app on a new computer. */
  startCustomer: ({ launch, office, scratch }, use) =>
    use(() => {
      const { home, env } = createComputer(scratch);
      return launch({ folder: office.activation, home, env });
    }),
  /** What an app on that machine says to a license. */
  verify: ({ office }, use) =>
    use((text, { machine = 1, ...options } = {}) =>
      createVerifier({
        product,
        certificates: [office.key.certificate],
        hardware: hardwareOf(machine),
        ...options,
      }).verify(text),
    ),
});

/** Answers the next file dialog, and presses the Choose button of a dialog. */
export async function chooseIn(running, box, path) {
  await running.answerOpen(path);
  await button(box, 'Choose…').click();
  await box.getByText(path.split(/[\\/]/).at(-1), { exact: true }).waitFor();
}

export { expect } from '../support/app.js';
