// What a row without a UID says about the order that it stands for.
import { isKeysealError, KeysealError } from '@keyseal/core';
import { isBlank } from '../sheets/header.js';
import type { Cell, SheetRow } from '../sheets/types.js';
import { readValue } from '../sheets/values.js';
import type { ValueRules } from '../sheets/values.js';
import { isUnknown } from './columns.js';
import type { Column } from './columns.js';
import { looksLikeUid } from './layout.js';
import { CellError } from './row.js';
import { machinesIn } from './shops/notes.js';
import { titleKey, titleKeys } from './titles.js';

const TITLES = {
  'Order seats': `Seats, Order seats, Seat count, Number of seats, Licenses, Licences, Number of licenses, Computers,
    Plätze, Lizenzen, Postes, Puestos`,
  'Order quantity': 'Quantity, Qty, Anzahl, Menge, Quantité, Cantidad, Quantità, Aantal, 数量, 수량',
  'Order days': 'Days, Order days, Term days, Length days, Duration days, Tage',
};
const SAMPLE_ROWS = 200;

export type OrderPart = keyof typeof TITLES;

export function uidPlaces(columns: readonly Column[]): number[] {
  return columns.flatMap(({ builtIn }, at) => (builtIn === 'UID' ? [at] : []));
}

/** Gives columns their part in an order, if some row has no UID. A field of the same title is filled as well. */
export function withOrderParts(columns: readonly Column[], body: readonly SheetRow[]): Column[] {
  const uids = uidPlaces(columns);
  if (!body.some(({ cells }) => uids.every((at) => isBlank(cells[at])))) return [...columns];
  const marked = [...columns];
  for (const [orderPart, titles] of Object.entries(TITLES) as Array<[OrderPart, string]>) {
    const fits = (column: Column): boolean =>
      titleKeys(titles).includes(titleKey(column.title)) &&
      (isUnknown(column) || (orderPart === 'Order seats' && column.field?.definition.type === 'integer'));
    const at = marked.some((column) => column.orderPart === orderPart) ? -1 : marked.findIndex(fits);
    if (marked[at]) marked[at] = { ...marked[at], orderPart };
  }
  return marked;
}

/** Whether a sheet that has no column for the UID says enough to make orders, and hides no UIDs under another title. */
export function isOrderSheet(columns: readonly Column[], body: readonly SheetRow[], isShop: boolean): boolean {
  const has = (name: string): boolean => columns.some(({ builtIn, orderPart }) => (builtIn ?? orderPart) === name);
  const isMachine = (cell: Cell | undefined): boolean =>
    typeof cell === 'string' && (looksLikeUid(cell) || machinesIn(cell).length > 0);
  const sample = body.slice(0, SAMPLE_ROWS);
  if (columns.some((column, at) => isUnknown(column) && sample.some(({ cells }) => isMachine(cells[at])))) return false;
  const saysWhat = ['Edition', ...Object.keys(TITLES)].some(has);
  if (isShop) return has('Customer') || has('Email');
  return has('Order') || has('Customer') || (has('Email') && saysWhat);
}

/** `bought` is the quantity that a shop's export gives in its own way. */
export function orderSize(
  columns: readonly Column[],
  cells: readonly Cell[],
  rules: ValueRules,
  bought?: number,
): { seats: number; days?: number } {
  const read = (part: OrderPart): number | undefined => {
    const at = columns.findIndex(({ orderPart }) => orderPart === part);
    const [column, cell] = [columns[at], cells[at]];
    if (!column || cell === undefined || isBlank(cell)) return undefined;
    try {
      const count = readValue(column.title, { type: 'integer' }, cell, rules) as number;
      if (count >= 1) return count;
      throw new KeysealError('bad-cell', 'Give a whole number from 1 up, or remove the row.');
    } catch (error) {
      throw isKeysealError(error) ? new CellError(column.title, error) : error;
    }
  };
  const quantity = read('Order quantity') ?? (bought || undefined);
  // Beside a quantity, the product's own field Seats says what one license allows.
  const isField = columns.some(({ orderPart, field }) => orderPart === 'Order seats' && field);
  const each = quantity !== undefined && isField ? undefined : read('Order seats');
  return { seats: (each ?? 1) * (quantity ?? 1), days: read('Order days') };
}
