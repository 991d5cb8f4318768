// Errors, dates and small checks. Nothing here imports Node, so a page may use it.
export { addDays, DAY_MS, daysBetween, endOfDayEverywhere, HOUR_MS, instantOf } from './dates.js';
export { isCalendarDate, isDateTime, localDate, parseCalendarDate, startOfDayAnywhere } from './dates.js';
export type { CalendarDate } from './dates.js';
export { isKeysealError, KeysealError, messageOf, quote } from './errors.js';
export { whyNotLoaded } from './native.js';
export { isRecord, withoutUndefined } from './text/record.js';
export { cleanTyped, NOT_XML_CHARACTER } from './text/typed.js';
