import { createActivation } from '@keyseal/licensing';
import { join } from 'node:path';
import { button } from '../support/activation.js';
import { fillIn, goTo } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { expect, hardwareOf, product, test } from './fixtures.js';

test('support unlocks a trial and a subscription whose clock was ahead, with one click', async ({
  start,
  desk,
  office,
  scratch,
}) => {
  const withTrial = { ...product, trial: { days: 14 } };
  await desk.products.save(withTrial);
  const app = (daysAhead = 0) =>
    createActivation({
      product: withTrial,
      certificates: [office.key.certificate],
      hardware: hardwareOf(1),
      clock: () => new Date(Date.now() + daysAhead * 86_400_000),
      dataDir: join(scratch, 'customer'),
      backupDirs: [],
    });
  const { page } = await start();
  const support = await goTo(page, 'Support');

  async function lockAndCure(sent, cure) {
    for (const daysAhead of [0, 100, 101, 102]) await app(daysAhead).check();
    expect((await app().check()).reason).toBe('clock-rolled-back');
    await fillIn(support, { 'What the customer sent': sent });
    await expect(button(support, cure)).toBeVisible();
    await expectAccessible(page, 'issuer-support-cure');
    await button(support, cure).click();
    const text = await support.getByRole('textbox', { name: 'License text' }).inputValue();
    await expectAccessible(page, 'issuer-support-cured');
    return (await app().activate(text)).reason;
  }

  const request = await app().request();
  expect(await lockAndCure(request, /^Extend the trial/)).toBe('trial');
  const terms = { customer: 'Example Ltd', expires: '2099-01-01' };
  const { text } = await desk.issuing.issue({ product: product.appName, request, terms });
  await app().activate(text);
  expect(await lockAndCure(text, 'Issue a fresh license')).toBe('ok');
});
