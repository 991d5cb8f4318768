import { enterLicense, part, readUid } from '../support/activation.js';
import { expectAccessible } from '../support/screens.js';
import { test as base, expect } from '../support/server.js';
import { AT_150_PERCENT, expectActionsInView, expectOnScreen, smallDisplay } from '../support/small-screen.js';

const test = base.extend({ display: smallDisplay });
test.skip(process.platform !== 'linux', 'The small screen is an X display.');

test('a key is moved on 1280×720 at 150%, in German', async ({ shop, start, display }) => {
  const key = shop.order('S-1', '--edition', 'Standard', '--seats', '1');
  const other = await start({ language: 'zh-CN' });
  await expect(other.page.getByRole('heading', { name: '输入产品密钥' })).toBeVisible();
  await expectAccessible(other.page, 'key-form-zh-CN');
  await enterLicense(other.page, key);
  await other.close();

  const running = await start({ env: display, args: [AT_150_PERCENT], language: 'de-DE' });
  const { page } = running;
  async function expectInView(name, ...parts) {
    for (const shown of parts) await expect(shown).toBeInViewport({ ratio: 1 });
    await expectActionsInView(page.locator('dialog'));
    await expectAccessible(page, `small-${name}`);
  }
  await readUid(page);
  await expectOnScreen(running);
  await expectInView('key', part(page, 'license'));

  await shop.stop();
  expect((await enterLicense(page, key)).message).toContain('nicht erreichbar');
  await expectInView('unreachable', part(page, 'refusal'), part(page, 'other-device'));
  await part(page, 'other-device').click();
  await expectInView('portal-code', page.getByRole('img', { name: /QR-Code/ }));
  await page.keyboard.press('Escape');

  await shop.serve();
  await enterLicense(page, key);
  await expectInView('full', part(page, 'refusal'), part(page, 'move'));
  await part(page, 'move').click();
  await expectInView('move');
  await part(page, 'confirm').click();
  await expectInView('moved', part(page, 'done'));
});
