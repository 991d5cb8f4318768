import { cleanTyped, KeysealError, quote } from '@keyseal/core';
import type { NumberCell } from './types.js';

const SPELLINGS = {
  '.': /^([+-]?)(\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?$/,
  ',': /^([+-]?)(\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d+))?$/,
};

// Not from E+11 up, where a spreadsheet writes this form after dropping digits.
const EXPONENT = /^([+-]?)(\d)(?:[.,](\d+))?e(-\d\d?|\+?0?\d|\+?10)$/i;

/** A number with a point and no grouping; other text stays, for the field's own check. Throws `ambiguous-number`. */
export function readNumber(typed: string, decimalMark?: '.' | ','): string {
  const text = cleanTyped(typed)
    .replace(/^[−–]/, '-')
    .replace(/^\p{Sc}\s?|\s?\p{Sc}$/u, '');
  if (EXPONENT.test(text)) return withoutExponent(text);
  const readings = (decimalMark ? [SPELLINGS[decimalMark]] : Object.values(SPELLINGS)).flatMap((spelling) => {
    const [matched, sign, whole = '', fraction] = spelling.exec(text) ?? [];
    if (!matched || !/\d/.test(text)) return [];
    return [`${sign === '-' ? '-' : ''}${whole.replace(/\D/g, '') || '0'}${fraction ? `.${fraction}` : ''}`];
  });
  const [number, other] = new Set(readings);
  if (number === undefined && decimalMark) {
    throw new KeysealError(
      'bad-field-value',
      `${quote(typed)} is not a number with the decimal mark "${decimalMark}". Correct it.`,
    );
  }
  if (other === undefined) return number ?? typed;
  throw new KeysealError(
    'ambiguous-number',
    `The number ${quote(typed)} is ambiguous: ${number} or ${other}. Write it another way, or set the decimal mark.`,
  );
}

export function withoutExponent(text: string): string {
  const [matched, sign, first, fraction = '', exponent] = EXPONENT.exec(text) ?? [];
  if (!matched) return text;
  const decimals = Math.max(0, fraction.replace(/0+$/, '').length - Number(exponent));
  return Number(`${sign}${first}.${fraction}e${exponent}`).toFixed(Math.min(decimals, 100));
}

/** A spreadsheet shows 15 digits; the rest is the noise of binary fractions. */
export function numberCell(stored: string): NumberCell {
  return { number: String(Number(Number(stored).toPrecision(15))) };
}
