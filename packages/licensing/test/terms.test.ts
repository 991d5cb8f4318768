import { issueNotices } from '@keyseal/licensing';
import { draftLicense, issueLicense, issueRevocationList, createSigner } from '@keyseal/licensing/issuing';
import { describe, expect, it } from 'vitest';
import { at, demo, issue, reasonOf, resigned, rsaKey, signer, verify } from './support.js';

const createdAt = new Date('2030-01-10T00:00:00Z');
const withTerms = (terms) => issue({ terms, createdAt });

describe('dates', () => {
  it.each([
    ['2030-02-28T09:59:59.999Z', 'not-yet-valid'],
    ['2030-03-01T00:00:00+14:00', 'ok'],
    ['2030-04-30T23:59:59.999-12:00', 'ok'],
    ['2030-05-01T12:00:00Z', 'grace'],
    ['2030-05-03T23:59:59.999-12:00', 'grace'],
    ['2030-05-04T12:00:00Z', 'expired'],
  ])('at %s a license is %s', async (time, reason) => {
    expect(
      await reasonOf(await withTerms({ starts: '2030-03-01', expires: '2030-04-30', graceDays: 3 }), at(time)),
    ).toBe(reason);
  });

  it('counts the days left on the local calendar, and says when grace ends', async () => {
    const text = await withTerms({ expires: '2030-04-30', graceDays: 7 });
    expect((await verify(text, at('2030-04-20T23:00:00'))).daysLeft).toBe(10);
    expect((await verify(text, at('2030-04-30T01:00:00'))).daysLeft).toBe(0);
    expect(await verify(text, at('2030-05-04T12:00:00'))).toMatchObject({
      daysLeft: 3,
      message: expect.stringContaining('until 2030-05-07'),
    });
  });

  it('takes 9999-12-31 with grace days for "never"', async () => {
    expect(await reasonOf(await withTerms({ expires: '9999-12-31', graceDays: 30 }), at('2090-01-01'))).toBe('ok');
  });

  it('notices a clock from before the issue time, only when the license expires', async () => {
    const limited = await withTerms({ expires: '2031-01-01' });
    expect(await reasonOf(limited, at('2030-01-08T01:00:00Z'))).toBe('ok');
    expect(await reasonOf(limited, at('2030-01-07T00:00:00Z'))).toBe('clock-rolled-back');
    expect(await reasonOf(await withTerms({ updatesUntil: '2031-01-01' }), at('1999-01-01'))).toBe('ok');
  });
});

describe('versions', () => {
  it.each([
    ['2.10.1', 'ok'],
    ['2.1', 'ok'],
    ['2.1.0.55', 'ok'],
    ['2.5.0-beta.1', 'ok'],
    ['3.0.0-beta.1', 'version-not-covered'],
    ['1.9.9', 'version-not-covered'],
  ])('%s under ">=2.0.0 <3" is %s', async (appVersion, reason) => {
    expect(await reasonOf(await withTerms({ versions: '>=2.0.0 <3' }), { appVersion })).toBe(reason);
  });

  it('covers builds up to a date for ever', async () => {
    const text = await withTerms({ updatesUntil: '2031-06-26' });
    expect(await reasonOf(text, { buildDate: '2031-06-26', ...at('2060-01-01') })).toBe('ok');
    expect(await verify(text, { buildDate: '2031-06-27' })).toMatchObject({
      reason: 'version-not-covered',
      messageId: 'updates-ended',
    });
  });

  it('says which terms it could not apply', async () => {
    expect((await verify(await withTerms({ versions: '2', updatesUntil: '2031-06-26' }))).unchecked).toEqual([
      'versions',
      'updatesUntil',
    ]);
  });
});

describe('revocation', () => {
  const listOf = (ids, rest) => issueRevocationList({ product: demo, signer, number: 1, ids, ...rest });

  it('names licenses with and without an id', async () => {
    const own = await issueLicense({ product: demo, signer, volume: true });
    const qlicense = await resigned(await issue(), (xml) => xml.replace(/<Keyseal.*<\/Keyseal>/, ''));
    const revocationList = await listOf([own.license.id, (await verify(qlicense)).license.id]);
    const respelled = Buffer.from(qlicense, 'base64').toString().replace('<Type>S', '<Type >&#83;');
    const reasons = [own.text, qlicense, respelled, await issue()].map((text) => reasonOf(text, { revocationList }));
    expect(await Promise.all(reasons)).toEqual(['revoked', 'revoked', 'revoked', 'ok']);
  });

  it.each([
    ['another key', () => listOf([], { signer: createSigner(rsaKey()) }), 'untrusted'],
    ['another product', () => listOf([], { product: { appName: 'Sibling' } }), 'wrong-product'],
    ['a license', () => issue(), 'not-a-revocation-list'],
  ])('refuses as a list: %s', async (_, make, code) => {
    const revocationList = await make();
    expect(() => verify('', { revocationList })).toThrow(expect.objectContaining({ code }));
  });
});

describe('issueNotices', () => {
  const codes = (order, context) =>
    issueNotices(draftLicense({ product: demo, volume: true, ...order }), context).map(({ code }) => code);

  it('warns of what QLicense apps ignore or cannot read, and of a secret that cannot be sealed', () => {
    expect(codes({ terms: { customer: 'Ann' } })).toEqual([]);
    expect(codes({ terms: { expires: '2001-01-01' } })).toEqual(['terms-ignored', 'already-expired']);
    expect(codes({}, { algorithm: 'ecdsa-p256' })).toEqual(['ecdsa']);
    const [order, secretFeatures] = [{ fields: { EnableFeature02: true } }, ['EnableFeature02']];
    expect(codes(order, { secretFeatures })).toEqual(['secret-left-out']);
    expect(codes(order, { secretFeatures, allowUnsealedSecrets: true })).toEqual(['secret-unsealed']);
  });
});
