import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { de } from '../portal/strings/de.js';
import { en } from '../portal/strings/en.js';
import { zhHans } from '../portal/strings/zh-hans.js';
import { testServer } from './support.js';

test('the portal is one small document, whose policy lets only its own script and styles run', async () => {
  const { status, headers, body } = await (await testServer()).get('/');
  expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
  expect(Buffer.byteLength(body)).toBeLessThan(50_000);
  const hashOf = (tag) =>
    createHash('sha256')
      .update(new RegExp(`<${tag}>(.*?)</${tag}>`, 's').exec(body)[1])
      .digest('base64');
  expect(headers.get('content-security-policy').split('; ')).toEqual(
    expect.arrayContaining([
      "default-src 'none'",
      `script-src 'sha256-${hashOf('script')}'`,
      `style-src 'sha256-${hashOf('style')}'`,
      "connect-src 'self'",
      "form-action 'none'",
      "frame-ancestors 'none'",
    ]),
  );
});

const placeholders = ({ errors, ...phrases }) =>
  Object.entries({ ...phrases, ...errors }).map(([key, text]) => [key, text.match(/\{\w+\}/g)?.sort()]);

test.each([de, zhHans])('a language has every text, with the same values in it (%#)', (strings) => {
  expect(placeholders(strings)).toEqual(placeholders(en));
});
