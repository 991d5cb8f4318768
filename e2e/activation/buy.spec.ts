import { join } from 'node:path';
import { activateApp, button, cancelActivation, features, openLicensePanel, part } from '../support/activation.js';
import { readUid, useFeature, watchBrowser } from '../support/activation.js';
import { expectAccessible } from '../support/screens.js';
import { expect, product, test } from './fixtures.js';
import { plainApp } from './plain-app.js';

const buyUrl = 'https://shop.example.com/workbench?from=app';

test('Buy and Renew open the shop of the product, and no other address', async ({
  start,
  studio,
  vendor,
  computer,
}) => {
  const folder = await studio.build({ product: { ...product, buyUrl, trial: { days: 14, fields: features(1) } } });
  computer.setClock('2040-03-01T12:00Z');
  const { app, page } = await start({ folder });
  const opened = await watchBrowser(app);
  const banner = part(page, 'banner');

  await test.step('in a trial, and at a locked feature', async () => {
    await button(banner, 'Buy…').click();
    await expect.poll(opened).toEqual([buyUrl]);
    await button(await useFeature(page, 2), 'Buy…').click();
    await expect.poll(opened).toEqual([buyUrl, buyUrl]);
    await expectAccessible(page, 'buy-trial');
  });

  await test.step('the page cannot name an address', async () => {
    for (const link of ['https://example.org/', { link: 'buy', address: 'https://example.org/' }]) {
      const refusal = await page.evaluate((link) => keyseal.openLink(link).catch((error) => error), link);
      expect(refusal).toMatchObject({ code: 'bad-call' });
    }
    expect(await page.evaluate(() => keyseal.openLink('portal').catch((error) => error.code))).toBe('no-address');
    expect(await opened()).toHaveLength(2);
  });

  await test.step('in the form, after the trial', async () => {
    computer.setClock('2040-03-15T12:01Z');
    await expect(banner).toContainText('Your trial has ended');
    await readUid(page);
    await button(part(page, 'form'), 'Buy…').click();
    await expect.poll(opened).toHaveLength(3);
    await expectAccessible(page, 'buy-form');
    await cancelActivation(page);
  });

  await test.step('near the expiry it is Renew, which gives the address when no browser opens', async () => {
    await activateApp(page, vendor, { fields: features(1), terms: { expires: '2040-03-20' } });
    await button(banner, 'Renew…').click();
    await expect.poll(opened).toHaveLength(4);
    const panel = await openLicensePanel(page);
    await expect(part(panel, 'support')).toContainText(product.supportEmail);
    await app.evaluate(({ shell }) => void (shell.openExternal = () => Promise.reject(new Error('No handler'))));
    await button(panel, 'Renew…').click();
    await expect(panel.getByRole('alert')).toHaveText(`No browser opened. Go to ${buyUrl}`);
    await expectAccessible(page, 'renew-panel');
  });
});

test('the request leads, the UID and the address are in sight, and no shop means no Buy', async ({
  launch,
  vendor,
  scratch,
}) => {
  const { page } = await launch({ folder: await plainApp(join(scratch, 'app'), vendor.certificate) });
  await readUid(page);
  for (const name of ['copy-request', 'uid', 'license', 'support']) {
    await expect(part(page, name)).toBeInViewport({ ratio: 1 });
  }
  const topOf = async (name) => (await part(page, name).boundingBox()).y;
  expect(await topOf('copy-request')).toBeLessThan(await topOf('uid'));
  await expect(part(page, 'support')).toContainText(product.supportEmail);
  await expect(part(page, 'buy')).toHaveCount(0);
});
