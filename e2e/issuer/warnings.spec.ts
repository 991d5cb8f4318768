import { join } from 'node:path';
import { button } from '../support/activation.js';
import { dialog, findLicense, goTo, screen, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { chooseIn, expect, product, test, uidOf } from './fixtures.js';

test('revoking a replaced license says that its successor keeps working', async ({ start, desk }) => {
  const { entry } = await desk.issuing.issue({
    product: product.appName,
    uid: uidOf(1),
    terms: { customer: 'Old name' },
  });
  await desk.issuing.upgrade({ id: entry.id, terms: { customer: 'New name' } });
  const { page } = await start({ locked: true });
  const license = await findLicense(page, 'Old name');
  await button(license, 'Revoke…').click();
  const revoking = dialog(page, 'Revoke the license');
  await expect(revoking).toContainText('The newer license that replaced this one keeps working.');
  await expectAccessible(page, 'issuer-revoke-replaced');
  await submit(revoking, 'Revoke', {});
  await expect(license).toContainText('That one is not revoked, and keeps working.');
  await expectAccessible(page, 'issuer-revoked-replaced');
});

test('a restore names the secret that it did not take over', async ({ start, desk, scratch }) => {
  const backup = join(scratch, 'desk.backup');
  await desk.archive.backup(backup);
  await desk.secrets.remove({ product: product.appName, feature: 'EnableFeature02' });
  await desk.secrets.set({ product: product.appName, feature: 'EnableFeature02', secret: 'a later secret' });
  const issuer = await start({ locked: true });
  await button(await goTo(issuer.page, 'Settings'), 'Restore…').click();
  const restoring = dialog(issuer.page, 'Restore a backup');
  await chooseIn(issuer, restoring, backup);
  await submit(restoring, 'Restore', {});
  await expect(screen(issuer.page)).toContainText("may differ from the backup's");
  await expectAccessible(issuer.page, 'issuer-restore-differs');
});
