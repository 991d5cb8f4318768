// A merged cell seems to hold for all its rows. Filling it down would change what those rows order, and issue again
// a sheet that was run before, so the vendor is told instead.
import { KeysealError, quote } from '@keyseal/core';
import { isBlank } from '../sheets/header.js';
import type { Merge, Sheet, SheetRow } from '../sheets/types.js';
import { fillsOf, standsFor } from './columns.js';
import type { Column } from './columns.js';

/** Without its expiry or its status, a row would get a license that never ends or was not paid. */
export function refuseMerges(sheet: Sheet, columns: readonly Column[], body: readonly SheetRow[]): void {
  const isDecisive = (column: Column): boolean =>
    (column.builtIn ?? standsFor(column)) === 'Expires' || (column.role !== undefined && !column.builtIn);
  const [message] = mergesIn(sheet, columns, body, isDecisive);
  if (message) throw new KeysealError('bad-sheet', message);
}

export function mergeWarnings(sheet: Sheet, columns: readonly Column[], body: readonly SheetRow[]): string[] {
  return mergesIn(sheet, columns, body, (column) => fillsOf(column).length > 0);
}

/** A message for the first merge of each such column that leaves an order without its value. */
function mergesIn(
  { merges = [] }: Sheet,
  columns: readonly Column[],
  body: readonly SheetRow[],
  matters: (column: Column) => boolean,
): string[] {
  if (merges.length === 0) return [];
  const places = new Map(body.map(({ line }, at) => [line, at]));
  const hidesValue = ({ column, firstLine, lastLine }: Merge): boolean => {
    const at = places.get(firstLine) ?? NaN;
    const [first, next] = [body[at], body[at + 1]];
    return !isBlank(first?.cells[column]) && next !== undefined && next.line <= lastLine && isBlank(next.cells[column]);
  };
  return columns.flatMap((column, index) => {
    const merge = matters(column) && merges.find((each) => each.column === index && hidesValue(each));
    return merge
      ? `Lines ${merge.firstLine} to ${merge.lastLine} are merged in the column ${quote(column.title)}, and only the first holds the value. Unmerge them, and fill in each.`
      : [];
  });
}
