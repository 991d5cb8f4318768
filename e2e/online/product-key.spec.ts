import { newProductKey } from '@keyseal/licensing/issuing';
import { join } from 'node:path';
import { plainApp } from '../activation/plain-app.js';
import { button, cancelActivation, deactivate, enterLicense, expectFeatures } from '../support/activation.js';
import { expectReason, openLicensePanel, part, readUid, watchBrowser } from '../support/activation.js';
import { docImage, expectAccessible } from '../support/screens.js';
import { expect, test } from '../support/server.js';

// Otherwise the app may hear the news by itself before the button asks for it.
const ON_DEMAND = { env: { KEYSEAL_TEST_AUTO_REFRESH: 'off' } };

const withTypo = (key) => (key[0] === '7' ? '8' : '7') + key.slice(1);

test('a product key unlocks the features, and each refusal says what to do', async ({ shop, start }) => {
  const key = shop.order('K-1', '--edition', 'Professional', '--customer', 'Example & Co');
  const { app, page } = await start();

  await test.step('the key comes first, and the UID way stays in sight', async () => {
    await readUid(page);
    await expect(page.getByRole('textbox', { name: 'Product key or license' })).toBeFocused();
    for (const name of ['copy-request', 'uid', 'support']) await expect(part(page, name)).toBeInViewport({ ratio: 1 });
    await expectAccessible(page, 'key-form');
    await docImage(page, 'activation-key');
    const opened = await watchBrowser(app);
    await button(page, 'Lost your key?').click();
    await expect.poll(opened).toEqual([`${shop.url}/`]);
  });

  await test.step('refusals', async () => {
    const ended = shop.order('K-ended');
    shop.keyseal('order', 'end', 'K-ended', '--product', shop.productFile);
    for (const [text, words] of [
      ['', 'Enter your product key'],
      [withTypo(key), 'has a typo'],
      [key.slice(0, -1), 'has a typo'],
      [newProductKey(), 'does not know this product key'],
      [ended, 'has ended or was refunded'],
    ]) {
      expect((await enterLicense(page, text)).message).toContain(words);
    }
    await expectAccessible(page, 'key-refused');
  });

  await test.step('a pasted mail, and Enter', async () => {
    await part(page, 'license').fill(`Thank you!\n\n> Your key: ${key.toLowerCase()}.\n\nRegards`);
    await page.keyboard.press('Enter');
    await expect(page.getByRole('dialog', { name: 'Table Workbench is activated' })).toContainText('Example & Co');
    await button(page, 'Done').click();
    await expectFeatures(page, [1, 2, 3]);
    expect(shop.shown('K-1').used).toBe(1);
  });
});

test('a full key lists its computers and moves a seat, and the old computer says why', async ({ shop, start }) => {
  await shop.serve('--moves', '1');
  const key = shop.order('K-2', '--edition', 'Standard', '--seats', '1');
  const old = await start();
  const oldUid = await readUid(old.page);
  expect(await enterLicense(old.page, key)).toEqual({ accepted: true });

  const { page } = await start();
  expect((await enterLicense(page, key)).message).toContain('in use on all the computers');
  await expect(part(page, 'computers').getByRole('listitem')).toHaveText([new RegExp(oldUid)]);
  await expectAccessible(page, 'key-full');
  await button(page, 'Move here…').click();
  await expect(page.getByRole('alertdialog')).toContainText('Moves left: 1');
  await expectAccessible(page, 'key-move');
  await button(page, 'Move the seat').click();
  await button(page, 'Done').click();
  await expectFeatures(page, [1, 3]);
  expect(shop.shown('K-2').used).toBe(1);

  await old.page.evaluate('keyseal.refresh()');
  await expect(part(old.page, 'banner')).toContainText('This computer was removed from its product key');
  await expect(part(old.page, 'banner').locator('.ks-button-primary')).toHaveAttribute('data-keyseal', 'open');
  await expectAccessible(old.page, 'key-released');
  await expectFeatures(old.page, []);
  await enterLicense(old.page, key);
  await expect(part(old.page, 'form')).toContainText('No move is left for now');
  await expect(part(old.page, 'move')).toHaveCount(0);
  await expectAccessible(old.page, 'key-no-moves');

  await test.step('each seat has moves of its own', async () => {
    shop.order('K-2', '--seats', '2');
    const request = shop.keyseal('request', '--product', shop.productFile);
    await fetch(`${shop.url}/v1/activations`, { method: 'POST', body: JSON.stringify({ productKey: key, request }) });
    await enterLicense(old.page, key);
    const listed = part(old.page, 'computers').getByRole('listitem');
    await expect(listed).toHaveText([/Moves left: 0$/, /Move here…$/]);
  });
});

test('the panel checks for a renewal, and Deactivate says what became of the seat', async ({ shop, start }) => {
  const key = shop.order('K-3', '--edition', 'Standard', '--seats', '1', '--expires', '2040-06-30');
  const { page } = await start(ON_DEMAND);
  await enterLicense(page, key);
  const panel = await openLicensePanel(page);
  async function expectCheck(words) {
    await button(panel, 'Check for a renewal').click();
    await expect(part(panel, 'refreshed')).toContainText(words);
  }

  await test.step('nothing new, a renewal, and no server', async () => {
    await expectCheck('There is nothing new');
    shop.order('K-3', '--expires', '2041-06-30');
    await expectCheck('brought up to date');
    await expect(panel.locator('[data-fact="expires"]')).toHaveText('June 30, 2041');
    await expectAccessible(page, 'panel-renewed');
    await shop.stop();
    await expectCheck('your license stays as it is');
    await expectReason(page, 'ok');
    await button(page, 'Close').click();
  });

  await test.step('with no server the seat is freed later', async () => {
    await deactivate(page);
    const receipt = page.getByRole('dialog', { name: 'License deactivated' });
    await expect(receipt).toContainText('The seat is not free yet');
    await expectAccessible(page, 'seat-pending');
    await button(receipt, 'Close').click();
    await expect(part(page, 'panel')).toContainText('With a product key, just enter it again.');
    await shop.serve();
    expect(await enterLicense(page, key)).toEqual({ accepted: true });
  });

  await test.step('with the server it is freed at once', async () => {
    await deactivate(page);
    await expect(page.getByRole('dialog', { name: 'License deactivated' })).toContainText('The seat is free.');
    await expectAccessible(page, 'seat-freed');
    expect(shop.shown('K-3').used).toBe(0);
  });
});

test('an expired license is renewed from the form, and a refund says why', async ({ shop, start }) => {
  const key = shop.order('K-4', '--edition', 'Standard', '--expires', '2040-06-30');
  const { page, computer } = await start(ON_DEMAND);
  await enterLicense(page, key);
  computer.setClock('2040-08-01T12:00Z');
  await expectReason(page, 'expired');
  await readUid(page);
  await button(page, 'Check for a renewal').click();
  await expect(part(page, 'refreshed')).toContainText('There is nothing new');
  await expectAccessible(page, 'key-expired');
  shop.order('K-4', '--expires', '2041-06-30');
  await button(page, 'Check for a renewal').click();
  await expect(page.locator('[data-fact="expires"]')).toHaveText('June 30, 2041');

  shop.keyseal('order', 'refund', 'K-4', '--product', shop.productFile);
  await button(page, 'Check for a renewal').click();
  await expect(part(page, 'panel')).toContainText('This purchase was refunded');
  await expectAccessible(page, 'panel-refunded');
  await readUid(page);
  await cancelActivation(page);
  await expect(button(part(page, 'banner'), 'Buy…')).toBeVisible();
  await expectFeatures(page, []);
});

test('the ready-made window takes a key', async ({ shop, launch, scratch }) => {
  const folder = await plainApp(join(scratch, 'app'), shop.certificate, {}, { settings: { product: shop.product } });
  const key = shop.order('K-5', '--edition', 'Standard');
  const { app, page } = await launch({ folder });
  await readUid(page);
  for (const name of ['license', 'uid', 'buy']) await expect(part(page, name)).toBeInViewport({ ratio: 1 });
  await expectAccessible(page, 'key-window');
  const [own] = await Promise.all([app.waitForEvent('window'), enterLicense(page, key)]);
  await expect(own.locator('body')).toHaveText('Feature 1: true');
});
