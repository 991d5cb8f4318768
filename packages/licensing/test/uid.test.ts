import { computeUid, isUid, parseUid, uidCheckCode } from '@keyseal/licensing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const anyUid = fc
  .array(fc.integer({ min: 0, max: 0xffffffff }), { minLength: 4, maxLength: 4 })
  .map((groups) => groups.map((group) => group.toString(36).toUpperCase()).join('-'));

describe('computeUid', () => {
  it('writes the MD5 as four little-endian numbers in Base36', () => {
    // RFC 1321: MD5("abc") is 90015098 3cd24fb0 d6963f7d 28e17f72.
    const groups = computeUid('a', { processorId: 'b', volumeSerial: 'c' }).split('-');
    expect(groups.map((group) => parseInt(group, 36))).toEqual([0x98500190, 0xb04fd23c, 0x7d3f96d6, 0x727fe128]);
  });

  it('keeps spaces, and ignores the readings that QLicense does not know', () => {
    const plain = computeUid('App', { boardSerial: 'X1' });
    expect(computeUid('App', { boardSerial: ' X1' })).not.toBe(plain);
    expect(computeUid('App', { boardSerial: 'X1', diskSerial: 'D', machineId: 'M' })).toBe(plain);
  });

  it('refuses a machine that says nothing about itself', () => {
    expect(() => computeUid('App', { boardSerial: ' ' })).toThrow(
      expect.objectContaining({ code: 'hardware-unreadable' }),
    );
  });
});

describe('parseUid', () => {
  it.each([
    ' k3f9a-1z141z3-0-7qq2 ',
    'K3F9A–1Z141Z3—0−7QQ2',
    'Ｋ３Ｆ９Ａ－１Ｚ１４１Ｚ３ー０－７ＱＱ２',
    'K3F9A 1Z141Z3 0 7QQ2',
    'UID K3F9A-1Z141Z3-0-7QQ2',
    'K3F9A\u00ad1Z141Z3\u00ad0\u00ad7QQ2',
    '"K3F9A_1Z141Z3.0/7QQ2".',
    'UID: K3F\u200b9A - 1Z141Z3\r\n0\u00a07QQ2',
  ])('reads %j', (typed) => expect(parseUid(typed)).toBe('K3F9A-1Z141Z3-0-7QQ2'));

  it.each([
    ['A-B-C', /3 groups instead of 4/],
    ['A-1Z141Z4-C-D', /second group, "1Z141Z4", is too large/],
    ['A-B-Ä-D', /third group/],
    ['A-B-C-0K', /fourth group.*letter O/],
  ])('names what is wrong with %s', (typed, cause) => {
    expect(() => parseUid(typed)).toThrow(cause);
    expect(isUid(typed)).toBe(false);
  });
});

describe('uidCheckCode', () => {
  it('is the same however the UID is typed, and in every release', () => {
    expect(uidCheckCode('k3f9a 1z141z3 0 7qq2')).toBe('JFB');
  });

  it('changes with any one misheard character', () => {
    const character = fc.constantFrom(...'0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ');
    fc.assert(
      fc.property(anyUid, fc.nat(), character, (uid, position, heard) => {
        const index = position % uid.length;
        const misheard = uid.slice(0, index) + heard + uid.slice(index + 1);
        fc.pre(misheard !== uid && isUid(misheard));
        expect(uidCheckCode(misheard)).not.toBe(uidCheckCode(uid));
      }),
    );
  });
});
