import { parseRequest } from '@keyseal/licensing/issuing';
import { join } from 'node:path';
import { button, part, readUid } from '../support/activation.js';
import { expectAccessible } from '../support/screens.js';
import { expect, test } from './fixtures.js';
import { plainApp } from './plain-app.js';

test('a request made while a reading failed says so, and Retry mends it', async ({
  launch,
  vendor,
  scratch,
  computer,
}) => {
  const { diskSerial, ...others } = computer.hardware;
  const failing = JSON.stringify({ ...others, failed: ['diskSerial'] });
  const hardware = `() => globalThis.mended ?? ${failing}`;
  const folder = await plainApp(join(scratch, 'app'), vendor.certificate, {}, { hardware });
  const { app, page, clipboard } = await launch({ folder });
  const copied = async () => {
    await app.evaluate(({ clipboard }) => clipboard.clear());
    await part(page, 'copy-request').click();
    await expect.poll(clipboard).toContain('KEYSEAL-REQUEST');
    return Object.keys(parseRequest(await clipboard()).fingerprint);
  };
  const notice = part(page, 'request-gaps');

  await readUid(page);
  await expect(notice).toHaveCount(0);
  expect(await copied()).not.toContain('diskSerial');
  await expect(notice).toContainText('Part of the hardware could not be read');
  await expectAccessible(page, 'request-incomplete');
  await button(page, 'QR code').click();
  await expect(page.getByRole('dialog', { name: 'Activation request' })).toContainText('could not be read');
  await button(page, 'Close').click();

  await app.evaluate((_, mended) => (globalThis.mended = mended), computer.hardware);
  await button(notice, 'Retry').click();
  await expect(notice).toContainText('All of the hardware has been read now');
  await expectAccessible(page, 'request-complete');
  expect(await copied()).toContain('diskSerial');
});
