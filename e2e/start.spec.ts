import { findProductKey } from '@keyseal/licensing';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { DEMO } from '../scripts/lib/demo.mjs';
import { ROOT } from '../scripts/lib/run.mjs';
import { button, enterLicense, expectFeatures, expectReason } from './support/activation.js';
import { environmentIn } from './support/app.js';
import { expect, test } from './support/portal.js';
import { expectAccessible } from './support/screens.js';

test('without a display, npm start says so and runs the round trip through the command', () => {
  test.skip(process.platform !== 'linux', 'Only Linux can be without a display.');
  const env = { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '' };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['scripts/start.mjs'], {
    cwd: ROOT,
    env,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(
    /There is no display[^]*keyseal issue[^]*Valid \(ok\)[^]*statistics +true\nMask personal data +false/,
  );
  expect(stdout).toMatch(/Subject: .*product key[^]*keyseal activate[^]*Valid \(ok\)[^]*Mask personal data +true/);
});

test('npm start opens a pretend shop, whose mailed key unlocks the app', async ({ scratch, browse, launch }) => {
  const demo = spawn(process.execPath, ['scripts/start.mjs'], { cwd: ROOT, env: environmentIn(scratch) });
  const ended = once(demo, 'exit');
  let output = '';
  for (const stream of [demo.stdout, demo.stderr]) stream.on('data', (chunk) => (output += chunk));
  try {
    await expect.poll(() => output, { timeout: 120_000 }).toContain('pretend shop: http');
    const shop = await browse(/pretend shop: (\S+)/.exec(output)[1], {});
    await button(shop, 'Professional, monthly').click();
    const key = findProductKey(await shop.getByRole('article').innerText());
    await expectAccessible(shop, 'demo-shop');

    // The same build as the window that npm start has opened, which a test cannot reach.
    const { page } = await launch({ folder: join(DEMO.folder, 'app') });
    expect(await enterLicense(page, key)).toEqual({ accepted: true });
    await expectFeatures(page, [1, 2, 3]);
    const refreshed = () => page.evaluate('keyseal.refresh().then(({ result }) => result)');
    const { daysLeft } = await refreshed();
    await button(shop, 'Pay another month').click();
    await expect.poll(refreshed).toMatchObject({ daysLeft: daysLeft + 30 });
    await button(shop, 'Refund').click();
    await expect.poll(refreshed).toMatchObject({ messageId: 'refunded' });
    await expectReason(page, 'revoked');
  } finally {
    demo.kill();
    await ended;
  }
  await expect(fetch(/pretend shop: (\S+)/.exec(output)[1])).rejects.toThrow();
});
