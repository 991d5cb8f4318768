import { join } from 'node:path';
import { isInstalled } from '../../scripts/lib/system-tools.mjs';
import { startPostgres } from '../../test/support/postgres.js';
import { button } from '../support/activation.js';
import {
  dialog,
  fillIn,
  findLicense,
  generate,
  goTo,
  ledgerRows,
  licenseText,
  screen,
  submit,
  unlock,
} from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { chooseIn, expect, MACHINE, PASSWORD, product, test, uidOf } from './fixtures.js';

test('the ledger moves to PostgreSQL, and the form outlasts an outage', async ({ start, desk, verify }) => {
  test.skip(!isInstalled('postgresql'), 'PostgreSQL is not installed.');
  await desk.issuing.issue({ product: product.appName, uid: uidOf(2), terms: { customer: 'Before' } });
  const postgres = await startPostgres();
  try {
    const { page } = await start();
    const settings = await goTo(page, 'Settings');
    await button(settings, 'Use PostgreSQL…').click();
    await expectAccessible(page, 'issuer-postgresql');
    await submit(dialog(page, 'Use PostgreSQL'), 'Move the ledger', { 'Connection URL': postgres.url });
    await expect(settings).toContainText('Moved 1 license');
    await expect(settings).toContainText(`127.0.0.1:${postgres.port}`);
    await expectAccessible(page, 'issuer-settings');

    await postgres.pause();
    const form = await goTo(page, 'Issue');
    await fillIn(form, { [MACHINE]: uidOf(1), Customer: 'During', Standard: true });
    await button(form, 'Generate license').click();
    await expect(form.getByRole('alert')).toContainText(`127.0.0.1:${postgres.port}`);
    await expect((await goTo(page, 'Ledger')).getByRole('alert')).toContainText(/reach/);
    await expectAccessible(page, 'issuer-unreachable');
    expect(await page.content()).not.toContain(postgres.password);

    await postgres.resume();
    await button(screen(page), 'Try again').click();
    await expect(ledgerRows(page)).toHaveText([/Before/]);
    await button(await goTo(page, 'Issue'), 'Generate license').click();
    const { license } = await verify(await licenseText(page).inputValue());
    expect(license).toMatchObject({ terms: { customer: 'During' }, fields: { EnableFeature03: true } });
    await goTo(page, 'Ledger');
    await expect(ledgerRows(page)).toHaveText([/During/, /Before/]);

    await button(await goTo(page, 'Settings'), 'Disconnect…').click();
    await submit(dialog(page, 'Go back to the embedded ledger?'), 'Disconnect');
    await goTo(page, 'Ledger');
    await expect(ledgerRows(page)).toHaveText([/Before/]);
  } finally {
    await postgres.stop();
  }
});

test('a backup brings the whole desk to a new computer', async ({ start, launch, office, desk, scratch, verify }) => {
  await desk.issuing.issue({ product: product.appName, uid: uidOf(2), terms: { customer: 'Before' } });
  const file = join(scratch, 'desk.backup');
  const old = await start({ locked: true });
  await old.answerSave(file);
  await button(await goTo(old.page, 'Settings'), 'Back up…').click();
  await expect(screen(old.page)).toContainText('Backed up 1 license');
  await old.close();

  const running = await launch({ folder: office.issuer });
  const { page } = running;
  await button(page, 'Restore a backup…').click();
  const restoring = dialog(page, 'Restore a backup');
  await chooseIn(running, restoring, office.certificateFile);
  await button(restoring, 'Restore').click();
  await expect(restoring.getByRole('alert')).toContainText('backup');
  await expectAccessible(page, 'issuer-restore');
  await chooseIn(running, restoring, file);
  await submit(restoring, 'Restore');
  await fillIn(screen(page), { [MACHINE]: uidOf(1) });
  await generate(page);
  await unlock(page, PASSWORD);
  expect((await verify(await licenseText(page).inputValue())).reason).toBe('ok');
  await expect(await findLicense(page, 'before')).toContainText(uidOf(2));
});
