import { expect, test } from 'vitest';
import { office } from './support.js';

const FOR_EVER = { expires: '' };

test.each([
  ['a lesser edition', FOR_EVER, { edition: 'Basic' }, true],
  ['a lower number', FOR_EVER, { edition: 'Pro', fields: { Seats: 4 } }, true],
  ['a trial extension', { expires: '2091-01-31', trial: true }, { edition: 'Pro' }, true],
  ['a start after a gap', { starts: '2090-02-02', expires: '2091-01-31' }, { edition: 'Pro' }, true],
  ['fewer versions', { ...FOR_EVER, versions: '1.x' }, { edition: 'Pro' }, true],
  ['updates that end sooner', { ...FOR_EVER, updatesUntil: '2080-01-01' }, { edition: 'Pro' }, true],
  ['a start on the next day', { starts: '2090-02-01', expires: '2091-01-31' }, { edition: 'Pro' }, false],
  ['more features', FOR_EVER, { edition: 'Pro', fields: { Print: true, Seats: 9, Note: 'x' } }, false],
])('a reminder, when the computer has a longer license with %s', async (_, terms, content, isDue) => {
  const { mail, sell } = await office();
  const subscription = await sell('a', {}, { edition: 'Pro' });
  await sell('a', terms, content);
  const { mails, skipped } = await mail.queueReminders([subscription]);
  expect([mails.length, skipped.map(({ reason }) => reason)]).toEqual(isDue ? [1, []] : [0, ['renewed']]);
});

test('without a shop link, a reminder speaks of no other way to renew', async () => {
  const { mail, sell, smtp } = await office();
  await mail.queueReminders([await sell('a')]);
  await mail.deliver();
  expect(smtp.mails[0].text).toContain('To renew by mail, answer this message.');
  expect(smtp.mails[0].text).not.toMatch(/also|Renew here/);
});
