import { uidCheckCode } from '@keyseal/licensing';
import { ensureDemo } from '../../scripts/lib/demo.mjs';
import { button, enterLicense, expectFeatures, expectReason, readUid } from './activation.js';
import { expect } from './app.js';
import type { LaunchOptions, RunningApp } from './app.js';
import { dialog, findLicense, issue, screen, submit } from './issuer.js';

export interface RoundTrip {
  /** The `launch` fixture. */
  launch(options: LaunchOptions): Promise<RunningApp>;
  /** Each app as `{ folder }` or `{ executable }`. */
  activation: LaunchOptions;
  issuer: LaunchOptions;
  /** What the activation app was built to trust. Default: the demo vendor. */
  vendor?: { keyFile: string; password: string; productFile: string };
}

/** From the issuer's first run to unlocked features that outlast a restart, and the license in the ledger. */
export async function roundTrip({ launch, activation, issuer, vendor: given }: RoundTrip): Promise<void> {
  const { keyFile, password, productFile } = given ?? (await ensureDemo());
  const vendor = await launch(issuer);
  await button(vendor.page, 'Open a key file').click();
  await vendor.answerOpen(keyFile);
  const opening = dialog(vendor.page, 'Open a key file');
  await button(opening, 'Choose…').click();
  await expect(opening).not.toContainText('No file chosen');
  await submit(opening, 'Open key', { 'Password of the file': password });
  await button(vendor.page, 'Continue').click();
  await vendor.answerOpen(productFile);
  await button(vendor.page, 'Import a product file').click();
  await expect(vendor.page.getByRole('heading', { name: 'Issue a license' })).toBeVisible();

  const customer = await launch(activation);
  const uid = await readUid(customer.page);
  const text = await issue(vendor.page, {
    'UID or activation request': uid,
    Customer: 'Zoë Müller',
    'Column statistics': true,
    'Convert to JSON': true,
  });
  await expect(screen(vendor.page)).toContainText(`Check code ${uidCheckCode(uid)}`);
  await button(screen(vendor.page), 'Copy').click();
  await expect.poll(vendor.clipboard).toBe(text);

  expect(await enterLicense(customer.page, text)).toEqual({ accepted: true });
  await expectFeatures(customer.page, [1, 3]);
  await customer.close();
  const restarted = await launch({ ...activation, home: customer.home });
  await expectReason(restarted.page, 'ok');
  await expectFeatures(restarted.page, [1, 3]);
  await restarted.close();

  await vendor.close();
  const { page } = await launch({ ...issuer, home: vendor.home });
  const license = await findLicense(page, 'zoe muller');
  await expect(license.locator('dd')).toContainText([uid, /^Included/, 'Not included', /^Included/]);
}
