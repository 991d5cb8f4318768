import { expect, test } from 'vitest';
import { issue, machine, testDesk } from '../../desk/test/support.js';
import { mailtoUrl } from '../src/shell/mailto.js';

test("a customer's request and receipt fit whole into an address that Windows opens, whatever the subject", async () => {
  const device = machine('a');
  const request = await device.request();
  await device.activate((await issue(await testDesk(), { request })).text);
  for (const body of [request, await device.deactivate()]) {
    for (const subject of ['Studio activation request', '激'.repeat(300), '🔑'.repeat(150)]) {
      const url = mailtoUrl({ to: 'licenses@example.com', subject, body });
      const parts = new URL(url).searchParams;
      expect(url.length).toBeLessThanOrEqual(2081);
      expect(parts.get('body').replaceAll('\r', '')).toBe(body);
      expect(subject.startsWith(parts.get('subject')) && parts.get('subject').length >= 25).toBe(true);
    }
  }
});
