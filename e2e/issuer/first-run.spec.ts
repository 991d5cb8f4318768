import { readPublicKey } from '@keyseal/licensing';
import { openKey } from '@keyseal/licensing/issuing';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isInstalled } from '../../scripts/lib/system-tools.mjs';
import { signWithDotNet } from '../../test/support/qlicense.js';
import { button } from '../support/activation.js';
import { dialog, fillIn, findLicense, goTo, issue, screen, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { chooseIn, expect, MACHINE, PASSWORD, product, productFile, test, uidOf } from './fixtures.js';

test('a new vendor creates a key, keeps it safe and issues', async ({ launch, office, scratch, verify }) => {
  const { page, answerSave, answerOpen } = await launch({ folder: office.issuer });
  await expect(page.getByRole('heading', { name: 'Welcome to Keyseal' })).toBeVisible();
  await expectAccessible(page, 'issuer-first-run');
  await button(page, 'Create a key').click();
  const creating = dialog(page, 'Create a key');
  await fillIn(creating, {
    Name: 'Ünïcode & Söhne',
    'ECDSA P-256: shorter licenses': true,
    Password: 'x',
    'Type it again': 'x',
  });
  await expect(creating).toContainText('QLicense apps cannot read');
  await page.keyboard.press('Enter');
  await expect(creating.getByRole('alert')).toContainText('too easy to guess');
  await fillIn(creating, { Password: 'one long phrase', 'Type it again': 'two long phrases' });
  await page.keyboard.press('Enter');
  await expect(creating.getByRole('alert')).toContainText('differ');
  await expectAccessible(page, 'issuer-create-key');
  await submit(creating, 'Create key', { 'Type it again': 'one long phrase' });

  const [cer, pfx] = [join(scratch, 'mine.cer'), join(scratch, 'mine.pfx')];
  await answerSave(cer);
  await button(page, 'Export certificate…').click();
  await expect(screen(page)).toContainText(`Saved to ${cer}`);
  await expectAccessible(page, 'issuer-keep-safe');
  await answerSave(pfx);
  await button(page, 'Back up key…').click();
  await expectAccessible(page, 'issuer-back-up-key');
  await page.getByLabel('Old .NET must open it').check();
  await submit(dialog(page, 'Back up the key'), 'Save…', {
    'Password for the file': 'for the copy',
    'Type it again': 'for the copy',
  });
  const backup = await openKey(readFileSync(pfx), { password: 'for the copy' });
  expect(backup).toMatchObject({ subject: 'Ünïcode & Söhne', thumbprint: readPublicKey(readFileSync(cer)).thumbprint });

  await button(page, 'Continue').click();
  await expectAccessible(page, 'issuer-first-product');
  await answerOpen(productFile);
  await button(page, 'Import a product file').click();
  const text = await issue(page, { [MACHINE]: uidOf(1) });
  await expect(screen(page)).not.toContainText('QLicense');
  expect((await verify(text, { certificates: [readFileSync(cer)] })).reason).toBe('ok');
});

test('a QLicense vendor opens the PFX, derives the product and imports old licenses', async ({
  launch,
  office,
  scratch,
  verify,
}) => {
  test.skip(!isInstalled('mono'), 'Mono is not installed.');
  const [old] = signWithDotNet(office.key.privateKey, [{ UID: uidOf(7), Type: 'Single', EnableFeature01: true }]);
  const running = await launch({ folder: office.issuer });
  const { page } = running;
  await button(page, 'Open a key file').click();
  const opening = dialog(page, 'Open a key file');
  const refusals = [
    [productFile, /not a key file/i],
    [office.certificateFile, /no private key/i],
    [office.keyFile, /wrong password|password is wrong/i],
  ];
  for (const [file, message] of refusals) {
    await chooseIn(running, opening, file);
    await button(opening, 'Open key').click();
    await expect(opening.getByRole('alert')).toContainText(message);
  }
  await expectAccessible(page, 'issuer-open-key');
  await submit(opening, 'Open key', { 'Password of the file': PASSWORD });
  await button(page, 'Continue').click();

  await button(page, 'Start from a license').click();
  await expectAccessible(page, 'issuer-derive');
  await submit(dialog(page, 'Start from a license'), 'Continue', {
    'A license of the product': old,
    'App name': product.appName,
  });
  await submit(dialog(page, 'New product'), 'Save product');
  const result = await verify(await issue(page, { [MACHINE]: uidOf(1), EnableFeature03: true }));
  expect(result).toMatchObject({
    reason: 'ok',
    license: { fields: { EnableFeature01: false, EnableFeature03: true } },
  });

  const files = [join(scratch, 'old.lic'), join(scratch, 'notes.lic')];
  writeFileSync(files[0], old);
  writeFileSync(files[1], 'Call back on Monday.');
  await running.answerOpen(...files);
  await button(await goTo(page, 'Ledger'), 'Import…').click();
  await expectAccessible(page, 'issuer-import');
  await button(page, 'Choose files…').click();
  await expect(dialog(page, 'Import licenses')).toContainText(/Imported 1 license\..*Refused: 1\.notes\.lic/);
  await expectAccessible(page, 'issuer-imported');
  await button(page, 'Close').click();
  await expect(await findLicense(page, uidOf(7))).toContainText('Imported');
});

test('every page of an empty desk says what to do next', async ({ launch, office }) => {
  const { page } = await launch({ folder: office.issuer });
  await button(page, 'Set up later').click();
  const pages = {
    Issue: 'No product yet',
    Ledger: 'No licenses yet',
    Overview: 'Nothing to show yet',
    Products: 'Add a product',
    Keys: 'Add a key',
    Configuration: 'Open an app.config',
  };
  for (const [name, text] of Object.entries(pages)) {
    await expect(await goTo(page, name)).toContainText(text);
    await expectAccessible(page, `issuer-empty-${name}`);
  }
});
