import { join } from 'node:path';
import { button, enterLicense, features, part, readUid } from '../support/activation.js';
import { expectAccessible } from '../support/screens.js';
import { AT_150_PERCENT, expectActionsInView, expectOnScreen, smallDisplay } from '../support/small-screen.js';
import { test as base, expect } from './fixtures.js';
import { plainApp } from './plain-app.js';

const test = base.extend({ display: smallDisplay });
test.skip(process.platform !== 'linux', 'The small screen is an X display.');

async function activateOnSmallScreen(running, vendor, name) {
  const { page } = running;
  const dialog = page.locator('dialog');
  const uid = await readUid(page);
  await expectOnScreen(running);
  await expectActionsInView(dialog);
  await expectAccessible(page, `${name}-form`);

  await button(page, 'QR code').click();
  await expect(page.getByRole('img', { name: /QR code/ })).toBeInViewport({ ratio: 1 });
  await expectActionsInView(dialog);
  await expectAccessible(page, `${name}-qr`);
  await button(page, 'Close').click();

  await enterLicense(page, 'Hello');
  await expect(part(page, 'refusal')).toBeInViewport({ ratio: 1 });
  await expectActionsInView(dialog);
  await expectAccessible(page, `${name}-refusal`);

  await part(page, 'license').fill((await vendor.issue({ uid, fields: features(1) })).text);
  await part(page, 'activate').click();
  await expect(part(page, 'done')).toBeInViewport({ ratio: 1 });
  await expectAccessible(page, `${name}-license`);
}

test('the app is activated on 1280×720 at 150%', async ({ start, display, vendor }) => {
  const running = await start({ env: display, args: [AT_150_PERCENT] });
  await activateOnSmallScreen(running, vendor, 'small-app');
  await part(running.page, 'done').click();
  expect(await running.page.evaluate('document.documentElement.scrollHeight - innerHeight')).toBeLessThanOrEqual(1);
  await expectAccessible(running.page, 'small-app');
});

test('so is an app with the ready-made window', async ({ launch, display, vendor, scratch }) => {
  const folder = await plainApp(join(scratch, 'app'), vendor.certificate);
  await activateOnSmallScreen(await launch({ folder, env: display, args: [AT_150_PERCENT] }), vendor, 'small-window');
});
