import type { LedgerEntry } from '@keyseal/desk';
import { once } from 'node:events';
import { note, print, printJson } from '../../framework/io.js';

export function plainLine(value: unknown): string {
  return String(value ?? '').replace(/\p{Cc}/gu, ' ');
}

export function printTable(rows: ReadonlyArray<readonly unknown[]>): void {
  const lines = rows.map((row) => row.map(plainLine));
  const widths = (lines[0] ?? []).map((_, column) =>
    lines.reduce((widest, cells) => Math.max(widest, cells[column]?.length ?? 0), 0),
  );
  const padded = lines.map((cells) => cells.map((cell, column) => cell.padEnd(Math.min(widths[column] ?? 0, 42))));
  if (rows.length > 0) print(padded.map((cells) => cells.join('  ').trimEnd()).join('\n'));
}

/** JSON, a table under `titles`, or a note that there is nothing. */
export function printList<Item>(
  items: readonly Item[],
  json: boolean,
  titles: readonly string[],
  cellsOf: (item: Item) => unknown[],
): void {
  if (json) printJson(items);
  else if (items.length === 0) note('There are none.');
  else printTable([titles, ...items.map(cellsOf)]);
}

export const ENTRY_TITLES = ['Id', 'Created', 'Product', 'State', 'Expires', 'UID', 'Customer'];

export function entryCells({ id, createdAt, product, state, expires, uid, customer }: LedgerEntry): unknown[] {
  return [id, createdAt.slice(0, 10), product, state, expires ?? 'never', uid || 'volume', customer];
}

/** Waits for a slow reader, so that a long list does not pile up in memory. False once the reader has gone. */
export async function drained(): Promise<boolean> {
  if (!process.stdout.writable) return false;
  if (!process.stdout.writableNeedDrain) return true;
  return once(process.stdout, 'drain').then(
    () => true,
    () => false,
  );
}
