import { findProductKey } from '@keyseal/licensing';
import { newProductKey } from '@keyseal/licensing/issuing';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { encode } from 'uqr';
import { button, deactivate, enterLicense, expectFeatures, openLicensePanel } from '../support/activation.js';
import { part, readRequest, readUid, watchBrowser } from '../support/activation.js';
import { computerItem, enterKey, expect, expectFit, PHONE, test } from '../support/portal.js';
import { docImage, expectAccessible } from '../support/screens.js';

/** Expects the dark squares on the screen to be those that stand for this text. */
async function expectQrCode(page, text) {
  const path = await page
    .getByRole('img', { name: /QR code/ })
    .locator('path')
    .getAttribute('d');
  const squares = encode(text, { ecc: 'L', border: 4 }).data.flatMap((row, y) =>
    row.flatMap((dark, x) => (dark ? `${x} ${y}` : [])),
  );
  expect(path.match(/\d+ \d+/g)).toEqual(squares);
}

test("a dead computer's seat is released in the portal", async ({ shop, start, browse }) => {
  await shop.serve('--moves', '1');
  const key = shop.order('P-1', '--edition', 'Standard', '--seats', '1', '--expires', '2040-06-30');
  const dead = await start();
  const deadUid = await readUid(dead.page);
  await enterLicense(dead.page, key);
  await dead.close();

  const portal = await browse(shop.url);
  const addresses = [];
  portal.on('request', (sent) => addresses.push(sent.url()));
  await expectFit(portal, 'portal-start');

  await test.step('a wrong key is told apart from a typo', async () => {
    await enterKey(portal, key.slice(1));
    await expect(portal.getByRole('alert')).toContainText('wrong, missing or extra');
    await enterKey(portal, newProductKey());
    await expect(portal.getByRole('alert')).toContainText('This key is not known');
    await expectFit(portal, 'portal-refused');
  });

  await test.step('the computer is named, and its name stays text', async () => {
    await enterKey(portal, key.toLowerCase().replaceAll('-', ' '));
    await expect(portal.locator('main')).toContainText('runs until June 30, 2040.Seats in use: 1 of 1.');
    for (const name of [`<img src=x> & ${'W'.repeat(45)}`, 'Old laptop']) {
      await button(computerItem(portal, deadUid), 'Rename').click();
      await portal.getByRole('textbox', { name: 'Name of this computer' }).fill(name);
      await expectFit(portal, 'portal-rename');
      await portal.keyboard.press('Enter');
      await expect(portal.getByRole('heading', { level: 3 })).toHaveText(name);
      await expectFit(portal, 'portal-order');
    }
    await docImage(portal, 'portal');
  });

  await test.step('it is released, and the new computer takes the seat', async () => {
    await button(portal, 'Release').click();
    const question = portal.getByRole('dialog', { name: 'Release Old laptop?' });
    await expect(question).toContainText('Moves left for this seat: 1');
    await expectFit(portal, 'portal-release');
    await button(question, 'Release').dblclick();
    await expect(portal.getByRole('status')).toContainText('Old laptop is released');
    await expect(portal.locator('main')).toContainText('Seats in use: 0 of 1.');
    await expectFit(portal, 'portal-released');
    const { page } = await start();
    expect(await enterLicense(page, key)).toEqual({ accepted: true });
    await expectFeatures(page, [1, 3]);
  });

  await test.step('the key is in no address, storage or log, and a reload forgets it', async () => {
    expect(addresses.length).toBeGreaterThan(3);
    expect(findProductKey([portal.url(), ...addresses, shop.log].join('\n'))).toBeUndefined();
    expect(await portal.context().storageState({ indexedDB: true })).toEqual({ cookies: [], origins: [] });
    expect(await portal.evaluate('[sessionStorage.length, history.state]')).toEqual([0, null]);
    await portal.reload();
    await expect(portal.getByRole('textbox', { name: 'Product key' })).toHaveValue('');
  });

  await test.step('the cap is reached, and a refund is explained', async () => {
    await enterKey(portal, key);
    await expect(portal.getByRole('listitem')).toContainText('This seat has no move left');
    await expect(button(portal, 'Release')).toHaveCount(0);
    await expectFit(portal, 'portal-capped');
    shop.keyseal('order', 'refund', 'P-1', '--product', shop.productFile);
    await button(portal, 'Use another key').click();
    await enterKey(portal, key);
    await expect(portal.locator('main')).toContainText('This order was refunded');
    await expect(portal.getByRole('link', { name: 'Buy' })).toHaveAttribute('href', shop.product.buyUrl);
    await expect(portal.getByRole('heading', { name: 'Your computers' })).toBeHidden();
    await expectFit(portal, 'portal-refunded');
  });
});

test('a computer with no network is activated, renewed and freed through the portal', async ({
  shop,
  start,
  browse,
  scratch,
}) => {
  const key = shop.order('P-2', '--edition', 'Professional', '--seats', '1', '--expires', '2040-06-30');
  // The app reaches nothing, while the phone reaches the server.
  const { app, page, answerOpen } = await start({ args: ['--host-resolver-rules=MAP 127.0.0.1 ~NOTFOUND'] });
  const opened = await watchBrowser(app);

  await test.step('the dialog leads to the portal', async () => {
    expect((await enterLicense(page, key)).message).toContain('could not be reached');
    await expectAccessible(page, 'key-unreachable');
    await button(page, 'Activate from another device…').click();
    await expectAccessible(page, 'portal-code');
    await button(page, 'Open in browser').click();
    await expect.poll(opened).toHaveLength(1);
  });
  const [address] = await opened();
  await expectQrCode(page, address);
  expect(address.split('#')).toEqual([`${shop.url}/`, expect.stringMatching(/^request=KEYSEAL-REQUEST/)]);
  await button(page, 'Close').click();
  const phone = await browse(address);
  const ready = phone.getByRole('dialog', { name: 'The license is ready' });

  await test.step('the request is swapped for a license file', async () => {
    await expect(phone.locator('main')).toContainText('The request of your computer is filled in');
    await phone.getByText('Bought without a key?').click();
    await button(phone, 'Copy').click();
    await expect.poll(() => phone.evaluate('navigator.clipboard.readText()')).toBe(await readRequest(page));
    await expectFit(phone, 'portal-scanned');
    await enterKey(phone, key);
    await expect(phone.getByRole('textbox', { name: 'Activation request' })).toHaveValue(await readRequest(page));
    await phone.getByRole('textbox', { name: 'Name for that computer' }).fill(' Workshop PC ');
    await expectFit(phone, 'portal-request');
    await button(phone, 'Get the license').click();
    await expect(ready).toContainText('USB stick');
    await expectFit(phone, 'portal-license');
    const [download] = await Promise.all([
      phone.waitForEvent('download'),
      ready.getByRole('link', { name: 'Download' }).click(),
    ]);
    expect(download.suggestedFilename()).toMatch(/\.lic$/);
    await download.saveAs(join(scratch, 'carried.lic'));
    await button(ready, 'Close').click();
    await answerOpen(join(scratch, 'carried.lic'));
    await button(page, 'Open license file…').click();
    await button(page, 'Done').click();
    await expectFeatures(page, [1, 2, 3]);
  });

  await test.step('the renewal is copied', async () => {
    shop.order('P-2', '--expires', '2041-06-30');
    for (const name of ['Activation request', 'Name for that computer'])
      await expect(phone.getByRole('textbox', { name })).toHaveValue('');
    await button(computerItem(phone, 'Workshop PC'), 'Get license').click();
    await expect(ready).toContainText('Computer: Workshop PC');
    await expect(phone.locator('main')).toContainText('runs until June 30, 2041');
    await expectFit(phone, 'portal-renewed');
    await button(ready, 'Copy').click();
    await expect(ready.getByRole('status')).toHaveText('Copied.');
    expect(await enterLicense(page, await phone.evaluate('navigator.clipboard.readText()'))).toEqual({
      accepted: true,
    });
    await expect((await openLicensePanel(page)).locator('[data-fact="expires"]')).toHaveText('June 30, 2041');
    await button(page, 'Close').click();
  });

  const receiptAddress = `${shop.url}/#${new URLSearchParams({ receipt: await deactivate(page) })}`;
  await test.step("the receipt's code frees the seat, with no key", async () => {
    await expectQrCode(page, receiptAddress);
    expect(shop.shown('P-2').used).toBe(1);
    await phone.goto(receiptAddress);
    await button(phone, 'Free the seat').click();
    await expect(phone.getByRole('status')).toContainText('The receipt is accepted');
    await expectFit(phone, 'portal-receipt');
    expect(shop.shown('P-2').used).toBe(0);
    await page.keyboard.press('Escape');
  });

  await test.step('the same computer comes back, with its receipt in the code', async () => {
    await readUid(page);
    await button(part(page, 'form'), 'QR code').click();
    await button(page, 'Open in browser').click();
    await expect.poll(opened).toHaveLength(2);
    const [, again] = await opened();
    expect(again).toContain('&receipt=KEYSEAL-RECEIPT');
    await expectQrCode(page, again);
    await button(page, 'Close').click();
    await phone.goto(again);
    await enterKey(phone, key);
    await button(phone, 'Get the license').click();
    expect(await enterLicense(page, await ready.getByRole('textbox').inputValue())).toEqual({ accepted: true });
  });

  await test.step('the old receipt is then told apart from one that frees a seat', async () => {
    await phone.goto(receiptAddress);
    await button(phone, 'Free the seat').click();
    await expect(phone.getByRole('alert')).toContainText('still holds a seat');
    await expectFit(phone, 'portal-old-receipt');
    expect(shop.shown('P-2').used).toBe(1);
  });
});

test('a full key and an ended order each lead to the next computer', async ({ shop, start, browse }) => {
  const key = shop.order('P-5', '--edition', 'Standard', '--seats', '1', '--expires', '2040-06-30');
  const [first, second] = [await start(), await start()];
  await enterLicense(first.page, key);
  const portal = await browse(shop.url);
  const ready = portal.getByRole('dialog', { name: 'The license is ready' });
  async function carry(page, text) {
    await portal.getByRole('textbox', { name: 'Activation request' }).fill(text);
    await button(portal, 'Get the license').click();
    if (!page) return;
    expect(await enterLicense(page, await ready.getByRole('textbox').inputValue())).toEqual({ accepted: true });
    await button(ready, 'Close').click();
  }
  async function openOrder() {
    await portal.reload();
    await enterKey(portal, key);
    await portal.getByText('Activate a computer that has no network').click();
  }

  await test.step('a release clears the refusal', async () => {
    await openOrder();
    await carry(undefined, await readRequest(second.page));
    await expect(portal.getByRole('alert')).toContainText('Every seat is in use');
    await button(portal, 'Release').click();
    await button(portal.getByRole('dialog'), 'Release').click();
    await expect(portal.getByRole('status')).toContainText('is released');
    await expect(portal.locator('main')).not.toContainText('Every seat is in use');
    await carry(second.page, await readRequest(second.page));
    await expect(portal.locator('main')).not.toContainText('is released');
  });

  await test.step("an ended order's paid time moves with a deactivation", async () => {
    shop.keyseal('order', 'end', 'P-5', '--product', shop.productFile);
    await openOrder();
    await expect(portal.locator('main')).toContainText('Its computers work until June 30, 2040');
    await expect(button(portal, 'Release')).toHaveCount(0);
    await expectFit(portal, 'portal-ended');
    await button(computerItem(portal, 'UID'), 'Get license').click();
    await button(ready, 'Close').click();
    const { page } = await start();
    await carry(undefined, await readRequest(page));
    await expect(portal.getByRole('alert')).toContainText('needs the seat of an old one');
    await expectFit(portal, 'portal-ended-too-early');
    const receipt = await deactivate(second.page);
    await carry(page, `${await readRequest(page)}\n${receipt}`);
    await expectFeatures(page, [1, 3]);
  });

  await test.step('once the time has run out, nothing is offered', async () => {
    shop.order('P-5', '--expires', '2020-06-30');
    await portal.reload();
    await enterKey(portal, key);
    await expect(portal.locator('main')).toContainText('gives no more licenses');
    await expect(portal.getByText(/Get license|has no network/)).toHaveCount(0);
  });
});

test('a lost key is mailed, with the same answer for a stranger', async ({ shop, browse }) => {
  const key = shop.order('P-3', '--email', 'lost@example.com');
  const portal = await browse(shop.url);
  await portal.getByText('Lost your key?').click();
  async function ask(email) {
    await portal.getByRole('textbox', { name: 'email address' }).fill(email);
    await button(portal, 'Send my key').click();
  }

  await ask('lost@example,com');
  await expect(portal.getByRole('alert')).toContainText('no complete email address');
  for (const email of ['stranger@example.com', 'lost@example.com']) {
    await ask(email);
    await expect(portal.getByRole('status')).toContainText(`If ${email} belongs to an order, its key is on its way`);
  }
  await expectFit(portal, 'portal-lost-key');
  const mails = await shop.smtp.received(1);
  expect(mails.map(({ recipients }) => recipients)).toEqual([['lost@example.com']]);
  expect(mails[0].text).toContain(shop.url);

  await portal.evaluate((text) => navigator.clipboard.writeText(text), mails[0].text);
  await portal.getByRole('textbox', { name: 'Product key' }).press('ControlOrMeta+V');
  await expect(portal.getByRole('textbox', { name: 'Product key' })).toHaveValue(key);
});

/** A proxy that serves the portal below /licenses, and answers with a page of its own while the server is down. */
async function startProxy(port) {
  const proxy = createServer((asked, answer) => {
    if (!asked.url.startsWith('/licenses')) return void answer.writeHead(404).end();
    const path = asked.url.slice('/licenses'.length) || '/';
    const onward = request({ host: '127.0.0.1', port, path, method: asked.method, headers: asked.headers }, (reply) =>
      reply.pipe(answer.writeHead(reply.statusCode, reply.headers)),
    );
    onward.on('error', () =>
      answer.headersSent ? answer.destroy() : answer.writeHead(502).end('<h1>Bad Gateway</h1>'),
    );
    asked.pipe(onward);
  });
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening');
  return proxy;
}

test("the portal works below a proxy's path, in the browser's language, and with files", async ({ shop, browse }) => {
  const key = shop.order('P-4', '--edition', 'Standard', '--seats', '2', '--days', '30');
  const proxy = await startProxy(shop.port);
  const address = `http://127.0.0.1:${proxy.address().port}/licenses`;

  for (const [locale, slash, words] of [
    ['de-AT', '', 'Belegte Plätze: 0 von 2.'],
    ['zh-CN', '/', '已用席位：0 / 2。'],
  ]) {
    const phone = await browse(address + slash, { ...PHONE, locale, viewport: { width: 320, height: 568 } });
    await expectFit(phone, `portal-start-${locale}`);
    await phone.getByRole('textbox').fill(key);
    await phone.keyboard.press('Enter');
    await expect(phone.locator('main')).toContainText(words);
    await expect(phone.locator('html')).toHaveAttribute('lang', locale);
    await expectFit(phone, `portal-order-${locale}`);
  }

  const desktop = await browse(address, { locale: 'fr-FR' });
  await enterKey(desktop, key);
  await desktop.getByText('Activate a computer that has no network').click();
  const box = desktop.getByRole('textbox', { name: 'Activation request' });
  async function choose(buffer) {
    const [chooser] = await Promise.all([desktop.waitForEvent('filechooser'), button(desktop, 'Open file…').click()]);
    await chooser.setFiles({ name: 'request.txt', mimeType: 'text/plain', buffer });
  }
  async function expectRefusal(words) {
    await button(desktop, 'Get the license').click();
    await expect(desktop.getByRole('alert')).toContainText(words);
  }
  const saved = shop.keyseal('request', '--product', shop.productFile);
  await expectRefusal('This is no activation request');
  await box.fill(saved.slice(0, 200));
  await expectRefusal('The request is cut off');
  await choose(Buffer.alloc(2_000_000));
  await expect(desktop.getByRole('alert')).toContainText('far too long');
  await choose(Buffer.from(`\uFEFF${saved}`, 'utf16le'));
  await expect(box).toHaveValue(saved);

  await shop.stop();
  await expectRefusal('The server cannot be reached');
  await shop.serve();
  await button(desktop, 'Get the license').click();
  await button(desktop.getByRole('dialog', { name: 'The license is ready' }), 'Close').click();
  await expect(desktop.locator('main')).toContainText('Seats in use: 1 of 2.');
  await expectFit(desktop, 'portal-desktop');
  proxy.close();
});
