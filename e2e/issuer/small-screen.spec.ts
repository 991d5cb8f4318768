import { join } from 'node:path';
import { button } from '../support/activation.js';
import { goTo, unlock } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { AT_150_PERCENT, expectActionsInView, expectOnScreen, smallDisplay } from '../support/small-screen.js';
import { test as base, expect, PASSWORD } from './fixtures.js';

const test = base.extend({ display: smallDisplay });
test.skip(process.platform !== 'linux', 'The small screen is an X display.');

test('the issuer fits 1280×720 at 150%', async ({ launch, office, desk, display }) => {
  const env = { KEYSEAL_LEDGER: '', ...display };
  const running = await launch({ folder: office.issuer, home: join(desk.home, '..'), env, args: [AT_150_PERCENT] });
  const { page } = running;
  await button(page, 'Unlock…').waitFor();
  await expectOnScreen(running);
  await expect(button(page, 'Unlock…')).toBeInViewport({ ratio: 1 });
  await button(page, 'Unlock…').click();
  await expectActionsInView(page.locator('dialog'));
  await unlock(page, PASSWORD);

  const names = await page.getByRole('navigation').locator('li button').allInnerTexts();
  expect(names).toContain('Ledger');
  for (const name of names) {
    const screen = await goTo(page, name);
    await expect(screen.getByRole('heading', { level: 1 })).toBeVisible();
    expect(await screen.evaluate((main) => main.scrollWidth - main.clientWidth), name).toBe(0);
    await expectAccessible(page, `small-issuer-${name}`);
  }
});
