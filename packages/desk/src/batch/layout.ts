// What a sheet holds outside its known columns and rows must not get lost unseen.
import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { localDate } from '@keyseal/licensing';
import { readDate } from '../sheets/dates.js';
import { isBlank, SCORE } from '../sheets/header.js';
import type { Cell, HeaderScore, Sheet, SheetRow } from '../sheets/types.js';
import { isUnknown, standsFor, titleOf } from './columns.js';
import type { Column } from './columns.js';
import { concernsPayment, suggestsExpiry, titleKey } from './titles.js';

const SAMPLE_CELLS = 200;
/** A shop's clock may be a day ahead. */
const SHOP_EVENT = /creat|paid|purchas|updat|modif|bill|complet|fulfil|cancel|refund|order|captur|transfer|^date$/i;
const PLAIN_UID = /^(?!.*\d{4}-\d\d-\d\d)[a-z\d]{1,7}(-[a-z\d]{1,7}){3}$/i;

export function looksLikeUid(cell: Cell): boolean {
  return typeof cell === 'string' && PLAIN_UID.test(cell);
}

/** What is above the titles is passed over as a heading, so it must hold no order. */
export function refuseOrdersAbove(above: readonly SheetRow[], header: SheetRow, score: HeaderScore): void {
  let underTitles = false;
  for (const { line, cells } of above) {
    if (score(cells) >= SCORE.shop) underTitles = true;
    else if (underTitles || cells.some(looksLikeUid)) {
      throw new KeysealError(
        'bad-sheet',
        `Line ${line} holds an order above the titles of line ${header.line}. Put all orders under one row of titles.`,
      );
    }
  }
}

/** Passing over the expiry would issue licenses that never end. */
export function refuseUnknownExpiry(
  columns: readonly Column[],
  header: SheetRow,
  body: readonly SheetRow[],
  isShop: boolean,
): void {
  if (columns.some((column) => standsFor(column) === 'Expires')) return;
  // A shop's own end of a subscription is empty for other sales.
  if (columns.some(({ builtIn, rank = 0 }) => builtIn === 'Expires' && rank === 0)) return;
  for (const [index, column] of columns.entries()) {
    const { title } = column;
    if (!isUnknown(column) || titleKey(title) === 'version' || concernsPayment(title, isShop)) continue;
    const isEvent = isShop && SHOP_EVENT.test(title);
    if (!suggestsExpiry(title) && (isEvent || !holdsFutureDates(filledCells(body, index)))) continue;
    const cause = title ? `${quote(title)} is unknown` : `number ${index + 1} has no title`;
    throw new KeysealError(
      'bad-column',
      `Line ${header.line}: the column ${cause}, and looks like an expiry. Title it Expires or map it to Expires, or ${title ? 'ignore' : 'remove'} the column for licenses that never end.`,
    );
  }
}

function filledCells(body: readonly SheetRow[], index: number): Cell[] {
  const filled: Cell[] = [];
  for (const { cells } of body) {
    if (!isBlank(cells[index]) && filled.push(cells[index] as Cell) === SAMPLE_CELLS) break;
  }
  return filled;
}

function holdsFutureDates(cells: readonly Cell[]): boolean {
  const today = localDate(new Date());
  const dates = cells.map(possibleDates).filter((readings) => readings.length > 0);
  return dates.length * 2 >= cells.length && dates.flat().some((date) => date > today);
}

function possibleDates(cell: Cell): string[] {
  // A bare number could be Excel's day number, but is more often a price or a postal code.
  if (!(cell instanceof Date) && (typeof cell !== 'string' || /^\d+([.,]\d+)?$/.test(cell))) return [];
  // A day and a month that could be swapped count only if both readings are ahead.
  const readings = (['dmy', 'mdy'] as const).flatMap((dateOrder) => {
    try {
      return [readDate(cell, { dateOrder })];
    } catch (error) {
      if (isKeysealError(error)) return [];
      throw error;
    }
  });
  return readings.sort().slice(0, 1);
}

/** In a text file, a value after the last title is the sign of an unquoted separator, however many empty titles follow. */
export function withoutTrailingUntitled(columns: readonly Column[], { separator }: Sheet): Column[] {
  return columns.slice(0, separator ? columns.findLastIndex(({ title }) => title !== '') + 1 : undefined);
}

export function layoutWarnings(
  sheet: Sheet,
  columns: readonly Column[],
  body: readonly SheetRow[],
  isShop: boolean,
): string[] {
  // A shop's export has dozens of columns that no license needs.
  const warnings = (isShop ? [] : columns).flatMap((column, index) => {
    const { title, ignored } = column;
    if (typeof ignored === 'string') return [`The column ${quote(title)} is ignored: ${ignored}.`];
    if (!isUnknown(column)) return [];
    if (title) return [`The column ${quote(title)} matches no field, and is ignored.`];
    const row = body.find(({ cells }) => !isBlank(cells[index]));
    return row ? [`Line ${row.line}: column number ${index + 1} has no title, so its values are ignored.`] : [];
  });
  const last = body.at(-1);
  if (sheet.unterminated && last && last.cells.length < columns.length) {
    const missing = quote(columns[last.cells.length]?.title);
    warnings.push(`Line ${last.line} ends before the column ${missing}. Check that the file was not cut off.`);
  }
  return warnings;
}

/** Sheets joined end to end repeat their titles. */
export function repeatsHeader({ cells }: SheetRow, columns: readonly Column[]): boolean {
  return columns.every(({ title }, index) => titleOf(cells[index] ?? '') === title);
}
