import { defineProduct } from '@keyseal/licensing';
import { expect, test } from 'vitest';
import { issue, signing, testDesk } from './support.js';

const expires = '2099-01-31';
const switched = ({ notices }) => notices.filter(({ code }) => code === 'field-switched').map(({ message }) => message);

test.each([
  ['upgrade', 'TrialVersion', true, 'TrialVersion is now on'],
  ['renew', 'TrialVersion', true, 'TrialVersion is now on'],
  ['renew', 'Perpetual', false, 'Perpetual is now off'],
])('%s says that an expiry switches %s, and its advice works', async (verb, name, on, words) => {
  const fields = { [name]: { type: 'boolean' }, End: { type: 'date', term: 'expires', termWhen: { [name]: on } } };
  const product = defineProduct({ appName: 'Studio', licenseClass: 'StudioLicense', fields });
  const desk = await testDesk();
  const replace = ({ entry }, more) =>
    desk.issuing[verb]({ id: entry.id, product, terms: { expires }, ...more }, signing);
  const dated = await replace(await issue(desk, { product }));
  expect(switched(dated)).toEqual([expect.stringContaining(words)]);
  const again = await replace(dated);
  const kept = await replace(again, { fields: { [name]: !on } });
  expect(kept.entry).toMatchObject({ fields: { [name]: !on }, terms: { expires } });
  const asked = await replace(kept, { fields: { [name]: on } });
  expect([again, kept, asked].flatMap(switched)).toEqual([]);
});
