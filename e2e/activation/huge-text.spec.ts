import { expect, test } from './fixtures.js';

test('a huge text is refused without being carried into the main process', async ({ start }) => {
  const { app, page } = await start();
  await page.waitForFunction(() => window.keyseal !== undefined);
  const peakMegabytes = () => app.evaluate(() => process.resourceUsage().maxRSS / 1024);
  await page.evaluate(() => window.keyseal.activate('warm-up'));
  const before = await peakMegabytes();
  const reasons = await page.evaluate(async () => [
    (await window.keyseal.activate('A'.repeat(100_000_000))).reason,
    (await window.keyseal.activate(new Uint8Array(100_000_000))).reason,
  ]);
  expect(reasons).toEqual(['too-large', 'too-large']);
  expect((await peakMegabytes()) - before).toBeLessThan(60);
});
