import { cleanTyped, DAY_MS, KeysealError, quote } from '@keyseal/core';
import { isCalendarDate } from '@keyseal/licensing';
import type { CalendarDate } from '@keyseal/licensing';
import { fold } from '../ledger/fold.js';
import { isWeekday, monthNamed } from './months.js';
import type { Cell, DateOrder } from './types.js';

export interface DateRules {
  dateOrder?: DateOrder;
  /** Spreadsheets that separate with semicolons write 01.02.2031 day first, all of them. */
  dottedIsDayFirst?: boolean;
}

// A year of two digits comes first only when the date order says so.
const ORDERS: readonly DateOrder[] = ['dmy', 'mdy'];
const TIME = /(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)?\s*([ap]m)?\s*(Z|UTC|GMT|[+-]\d\d:?\d\d)?$/i;
const FILLER = /^(st|nd|rd|th|er|of|de|den|feira|г|r)$/;
const EAST_ASIAN_WEEKDAY =
  /[月火水木金土日]曜日?|(星期|[周週])[一二三四五六日天]|[월화수목금토일]요일|[(（][月火水木金土日월화수목금토일][)）]/;
const SERIAL_OF_1970 = 25_569;

/** A date in any spelling. Throws `ambiguous-date` rather than guess. */
export function readDate(cell: Cell, rules: DateRules): CalendarDate {
  return typeof cell === 'string' && isCalendarDate(cell) ? cell : readDateTime(cell, rules).slice(0, 10);
}

export function readDateTime(cell: Cell, rules: DateRules): string {
  if (cell instanceof Date) return wallTime(cell.getTime());
  const text = cleanTyped(typeof cell === 'object' ? cell.number : String(cell));
  // Excel's day numbers, from 1954 to 2173, and its last day.
  if (/^([2-9]\d{4}|2958465)([.,]\d+)?$/.test(text)) {
    return wallTime((Number(text.replace(',', '.')) - SERIAL_OF_1970) * DAY_MS);
  }
  const time = text.length < 100 ? TIME.exec(text) : null;
  const dates = new Set(candidates(text.slice(0, time?.index ?? 100), rules).filter(isCalendarDate));
  const [date, other] = dates;
  if (!date) throw new KeysealError('bad-date', `${quote(text)} is not a real date. Write it as YYYY-MM-DD.`);
  if (!other) return `${date}T${time ? clockTime(time) : '00:00:00'}`;
  throw new KeysealError(
    'ambiguous-date',
    `The date ${quote(text)} is ambiguous: ${[...dates].join(' or ')}. Write it as YYYY-MM-DD, or set the date order.`,
  );
}

function candidates(text: string, { dateOrder, dottedIsDayFirst }: DateRules): string[] {
  const compact = /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (compact) return [dateOf('ymd', compact.slice(1))];
  const tokens =
    fold(text.replace(EAST_ASIAN_WEEKDAY, ' ').replace(/[年月日년월일]/g, ' ')).match(/\d+|\p{L}+/gu) ?? [];
  const parts = tokens.filter((token) => !FILLER.test(token));
  // Only a fourth word, since "mar" is both March and a Tuesday.
  if (parts.length === 4 && isWeekday(parts[0])) parts.shift();
  if (parts.length === 4 && isWeekday(parts[3])) parts.pop();
  if (parts.length !== 3) return [];
  if (/^\d\d?\s*[年년]/.test(text) && dateOrder !== 'ymd') return [];
  const yearFirst = parts[0]?.length === 4 && /^\d/.test(parts[0]);
  const named = parts.findIndex((part) => /\D/.test(part));
  if (named >= 0) parts[named] = String(monthNamed(parts[named] ?? ''));
  if (yearFirst) return named === 2 ? [] : [dateOf('ymd', parts)];
  if (named >= 0) return named === 2 ? [] : [dateOf(named === 0 ? 'mdy' : 'dmy', parts)];
  const order = dateOrder ?? (dottedIsDayFirst && /^\d+\.\s?\d+\./.test(text) ? 'dmy' : undefined);
  return (order ? [order] : ORDERS).map((each) => dateOf(each, parts));
}

function dateOf(order: DateOrder, parts: readonly string[]): string {
  const [year = '', month = '', day = ''] = [...'ymd'].map((letter) => parts[order.indexOf(letter)]);
  return `${year.length === 2 ? `20${year}` : year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
}

function clockTime([, hours = '', minutes, seconds = '00', fraction = '', half, zone = '']: RegExpExecArray): string {
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const offset = /^[a-z]/i.test(zone) ? 'Z' : zone.replace(/(\d\d)(\d\d)/, '$1:$2');
  return `${String(hour).padStart(2, '0')}:${minutes}:${seconds}${fraction}${offset}`;
}

function wallTime(milliseconds: number): string {
  const moment = new Date(Math.round(milliseconds / 1000) * 1000);
  if (moment.getUTCFullYear() > 1950 && moment.getUTCFullYear() <= 9999) return moment.toISOString().slice(0, 19);
  throw new KeysealError('bad-date', 'The cell is formatted as a date, but holds none. Write it as YYYY-MM-DD.');
}
