import { generateSecret, openAsset, sealAsset } from '@keyseal/config';
import { signConfigFile } from '@keyseal/config/authoring';
import { createActivation } from '@keyseal/licensing';
import { createKeyPair, createSigner } from '@keyseal/licensing/issuing';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { button } from '../support/activation.js';
import { dialog, goTo, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { chooseIn, expect, hardwareOf, product, productFile, test } from './fixtures.js';

const FEATURE = { product: product.appName, feature: 'EnableFeature02' };

test('a new secret keeps the old one, shows both fingerprints, and either can be removed', async ({
  start,
  desk,
  office,
  scratch,
}) => {
  const certificates = [office.key.certificate];
  const app = createActivation({
    product,
    certificates,
    hardware: hardwareOf(1),
    dataDir: join(scratch, 'app'),
    backupDirs: [],
  });
  const sold = { request: await app.request(), fields: { EnableFeature02: true }, terms: { expires: '2099-01-01' } };
  const { entry } = await desk.issuing.issue({ product: product.appName, ...sold });
  const [secret, file] = [generateSecret(), join(scratch, 'next.secret')];
  writeFileSync(file, `${secret}\r\n`);
  const [oldPrint, newPrint] = [office.secret, secret].map((text) => desk.secrets.fingerprint(text));

  const running = await start();
  const { page } = running;
  const row = (await goTo(page, 'Products')).getByRole('row', { name: 'EnableFeature02' });
  await expect(row).toContainText(oldPrint);
  await button(row, 'Change…').click();
  const box = dialog(page, /^Secret of/);
  await running.answerOpen(productFile);
  await button(box, 'Choose…').click();
  await expect(box.getByRole('alert')).toContainText('does not look like a secret');
  await chooseIn(running, box, file);
  await expect(box).toContainText(`Its fingerprint is ${newPrint}`);
  await submit(box, 'Add secret');
  await expect(row).toContainText(`${newPrint} and 1 earlier`);

  await app.activate((await desk.issuing.renew({ id: entry.id, days: 1 })).text);
  expect(openAsset(sealAsset('shipped', office.secret), await app.secret('EnableFeature02')).toString()).toBe(
    'shipped',
  );
  expect(await app.secrets('EnableFeature02')).toEqual([office.secret, secret]);

  await button(row, 'Change…').click();
  await expectAccessible(page, 'issuer-secrets');
  await button(box.getByRole('row', { name: oldPrint }), 'Remove…').click();
  await expectAccessible(page, 'issuer-remove-secret');
  await submit(dialog(page, `Remove ${oldPrint}?`), 'Remove secret');
  expect(await desk.secrets.openAll(FEATURE)).toEqual([secret]);
  await button(box, 'Remove…').click();
  await submit(dialog(page, `Remove ${newPrint}?`), 'Remove secret');
  expect(await desk.secrets.list(product.appName)).toEqual([]);
});

test('a key without a backup is mentioned until there is one', async ({ start, desk, scratch }) => {
  for (const name of ['Saved', 'Copied']) await desk.keyring.createKey({ name, algorithm: 'ecdsa-p256' });
  const { page, answerSave } = await start();
  const reminder = button(page.getByRole('navigation'), 'No key backup');
  await reminder.click();
  const warnings = page.getByText('This key has no backup.');
  await expect(warnings).toHaveCount(2);
  await expectAccessible(page, 'issuer-key-without-backup');

  await button(page, 'I have a copy…').last().click();
  await expectAccessible(page, 'issuer-have-a-copy');
  await submit(dialog(page, /copy of Copied/), 'I have a copy');
  await expect(warnings).toHaveCount(1);
  await answerSave(join(scratch, 'saved.pfx'));
  await button(page, 'Back up key…').nth(1).click();
  const password = 'a few unrelated words';
  await submit(dialog(page, 'Back up the key'), 'Save…', {
    'Password for the file': password,
    'Type it again': password,
  });
  await expect(warnings).toHaveCount(0);
  await expect(reminder).toHaveCount(0);
});

test('a configuration is verified with a chosen certificate, and a wrong file is no dead end', async ({
  start,
  scratch,
}) => {
  const other = await createKeyPair({ name: 'Other', password: '', algorithm: 'ecdsa-p256' });
  const [file, certificate] = [join(scratch, 'app.config'), join(scratch, 'other.cer')];
  writeFileSync(file, '<configuration><appSettings><add key="a" value="b" /></appSettings></configuration>');
  writeFileSync(certificate, other.certificate);
  await signConfigFile(file, createSigner(other.key), { sections: 'whole' });
  const { page, answerOpen } = await start({ locked: true });
  const main = await goTo(page, 'Configuration');
  await answerOpen(file);
  await button(main, 'Open a file…').click();
  await expect(main).toContainText('Another key signed the file.');

  await answerOpen(productFile);
  await button(main, 'Verify with a certificate…').click();
  await expect(main.getByRole('alert').first()).toContainText('certificate');
  await expectAccessible(page, 'issuer-wrong-certificate');
  await answerOpen(certificate);
  await button(main, 'Verify with a certificate…').click();
  await expect(main).toContainText('The signature holds for the whole file.');
  await expect(main).toContainText('Checked with other.cer.');
  await expectAccessible(page, 'issuer-chosen-certificate');
  await button(main, 'Use my own keys').click();
  await expect(main).toContainText('Another key signed the file.');
});
