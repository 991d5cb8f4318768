import { expect, test } from 'vitest';
import { offerFor } from '../src/license/offer.js';

const result = (reason, terms, more) => ({
  reason,
  valid: ['ok', 'grace', 'trial'].includes(reason),
  license: terms && { terms },
  ...more,
});
const expires = '2040-01-31';

test.each([
  ['not-activated', undefined, 'buy'],
  ['trial', { trial: true, expires }, 'buy'],
  ['expired', { trial: true, expires }, 'buy'],
  ['expired', undefined, 'buy'],
  ['deactivated', undefined, 'buy'],
  ['revoked', { expires }, 'buy'],
  ['version-not-covered', { versions: '1.x' }, 'buy'],
  ['version-not-covered', { updatesUntil: expires }, 'renew'],
  ['ok', { expires }, 'renew'],
  ['grace', { expires }, 'renew'],
  ['expired', { expires }, 'renew'],
  ['ok', {}, undefined],
  ['clock-rolled-back', { expires }, undefined],
  ['wrong-machine', { expires }, undefined],
  ['hardware-unreadable', undefined, undefined],
])('%s with %j is offered %s', (reason, terms, offer) => {
  expect(offerFor(result(reason, terms))).toBe(offer);
});

test('a renewal that is already saved is not sold again', () => {
  expect(offerFor(result('ok', { expires }, { upcoming: { starts: '2040-02-01' } }))).toBeUndefined();
});

test('a missing feature can be bought, unless the license is held up by something else', () => {
  expect(offerFor(result('ok', {}), true)).toBe('buy');
  expect(offerFor(result('clock-rolled-back', { expires }), true)).toBeUndefined();
});
