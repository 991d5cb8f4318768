import { isDateTime, isRecord, NOT_XML_CHARACTER } from '@keyseal/core';
import { NAME } from './path.js';
import type { TextFormat } from './types.js';

export const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)$/;
const DURATION = /^-?P(?=.)(\d+Y)?(\d+M)?(\d+D)?(T(?=.)(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?$/;
const TIME_SPAN = /^(-?)(?:(\d+)\.)?(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?$/;
const MAX_OBJECT_DEPTH = 32;

interface FormatRule {
  expected: string;
  fits(text: string): boolean;
  /** Turns another usual spelling into the one that XmlSerializer reads. */
  tidy?(typed: string): string;
}

export const TEXT_FORMATS: Record<TextFormat, FormatRule> = {
  integer: {
    expected: 'a whole number of at most 64 bits',
    fits: (text) => /^-?\d{1,20}$/.test(text) && BigInt(text) >= -(2n ** 63n) && BigInt(text) < 2n ** 64n,
    tidy: (typed) => typed.replace(/^\+/, ''),
  },
  decimal: { expected: 'a number with a point and no grouping, such as 1299.50', fits: isNumber },
  boolean: { expected: 'true or false', fits: (text) => text === 'true' || text === 'false' },
  datetime: { expected: 'a date and time such as 2031-06-26T14:30:00Z', fits: isDateTime },
  guid: {
    expected: 'a GUID such as 3f2504e0-4f89-41d3-9a0c-0305e82c3301',
    fits: (text) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text),
    tidy: (typed) =>
      typed.replace(/^\{(.*)\}$/, '$1').replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, '$1-$2-$3-$4-$5'),
  },
  duration: {
    expected: 'a time span such as P30D or 30.00:00:00',
    fits: (text) => DURATION.test(text),
    tidy(typed) {
      const [whole, sign, days = 0, hours, minutes, seconds = 0] = TIME_SPAN.exec(typed) ?? [];
      return whole ? `${sign}P${days}DT${hours}H${minutes}M${seconds}S` : typed.toUpperCase();
    },
  },
  any: {
    expected: 'text, or an object in JSON such as {"Name":"Render","@id":"7"}',
    fits: (text) => !isObjectText(text) || isObjectValue(parsed(text), 0),
  },
};

/** A C# decimal or double, as XmlSerializer writes it. */
export function isNumber(text: string): boolean {
  return DECIMAL.test(text.replace(/E[+-]?\d+$/, '')) || /^(-?INF|NaN)$/.test(text);
}

/** Whether a value of the format `any` is meant as an object. */
export function isObjectText(text: string): boolean {
  return /^\s*\{\s*["}]/.test(text);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isObjectValue(value: unknown, depth: number): boolean {
  if (!isRecord(value) || depth > MAX_OBJECT_DEPTH) return false;
  return Object.entries(value).every(([key, member]) => {
    if (key === '#text') return isScalar(member);
    const names = key.replace(/^@/, '').split(':');
    if (names.length > 2 || !names.every((name) => NAME.test(name))) return false;
    if (key.startsWith('@')) return isScalar(member);
    return [member].flat().every((item) => item === null || isScalar(item) || isObjectValue(item, depth + 1));
  });
}

function isScalar(value: unknown): boolean {
  return typeof value === 'string' ? !NOT_XML_CHARACTER.test(value) : ['number', 'boolean'].includes(typeof value);
}
