import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import type { FieldValues, ProductDefinition, Terms } from '@keyseal/licensing';
import type { IssueOrder } from '../issuing/types.js';
import { checkOrder } from '../orders/rows.js';
import { readDate } from '../sheets/dates.js';
import { isBlank } from '../sheets/header.js';
import type { Cell } from '../sheets/types.js';
import { cellText, readValue } from '../sheets/values.js';
import type { ValueRules } from '../sheets/values.js';
import { standsFor } from './columns.js';
import type { Column } from './columns.js';

export type RowOrder = Omit<IssueOrder, 'product'> & { fields: Partial<FieldValues>; terms: Terms };

export class CellError extends KeysealError {
  constructor(
    readonly column: string,
    cause: KeysealError,
  ) {
    super(cause.code, cause.message, { cause });
  }
}

export class MissingUid extends KeysealError {
  /** `rest` is what the row says otherwise. */
  constructor(readonly rest: RowOrder) {
    super(
      'bad-uid',
      'The UID is missing. Give a UID, an activation request or the word "volume", or an Order for the row to make.',
    );
  }
}

export const FAILED_FORMULA = /^#(N\/A|NV|DIV\/0!|\p{Lu}+[!?]|#{3,})$/u;
const NEVER = /^(never|perpetual|unlimited|lifetime|permanent|none)$/i;

/** What one row of a sheet orders. An empty cell gives nothing, so that its field takes the edition's value or the default. */
export function readRow(
  product: ProductDefinition,
  columns: readonly Column[],
  cells: readonly Cell[],
  rules: ValueRules,
): RowOrder {
  const stray = cells.slice(columns.length).find((cell) => !isBlank(cell));
  if (stray !== undefined) {
    throw new KeysealError(
      'bad-row',
      `${quote(cellText(stray))} is past the last column. Put quotes around a value that holds the separator, or give its column a title.`,
    );
  }
  const order: RowOrder = { fields: {}, terms: {} };
  columns.forEach((column, index) => {
    const cell = cells[index];
    if (cell === undefined || isBlank(cell) || !(column.field ?? column.builtIn)) return;
    try {
      if (typeof cell === 'string' && FAILED_FORMULA.test(cell)) {
        throw new KeysealError(
          'bad-cell',
          `${quote(cell)} is a formula without a result. Mend it in a spreadsheet, and save again.`,
        );
      }
      if ((column.builtIn ?? standsFor(column)) === 'Expires' && NEVER.test(cellText(cell))) {
        // Unlike an empty cell, which takes the term of the order or the edition.
        order.terms.expires = '';
        return;
      }
      const { field } = column;
      if (field) order.fields[field.name] = readValue(field.name, field.definition, cell, rules);
      if (column.builtIn) fillBuiltIn(order, product, column, cell, rules);
    } catch (error) {
      throw isKeysealError(error) ? new CellError(column.title, error) : error;
    }
  });
  if (order.machine !== undefined || order.volume) return order;
  throw new MissingUid(order);
}

/** A sheet's day reads as midnight, at which a QLicense app would end the license a day early. */
export function throughLastDay(product: ProductDefinition, order: RowOrder): RowOrder {
  const fields = { ...order.fields };
  for (const [name, value] of Object.entries(fields)) {
    const definition = product.fields[name];
    if (definition?.type !== 'datetime' || definition.term !== 'expires' || typeof value !== 'string') continue;
    fields[name] = value.replace(/T00:00:00$/, 'T23:59:59');
  }
  return { ...order, fields };
}

function fillBuiltIn(
  order: RowOrder,
  product: ProductDefinition,
  { builtIn, field }: Column,
  cell: Cell,
  rules: ValueRules,
): void {
  const { terms } = order;
  const text = cellText(cell);
  switch (builtIn) {
    case 'UID':
    case 'Type':
      if (/^volume( licen[cs]e)?$/i.test(text)) order.volume = true;
      else if (builtIn === 'UID') order.machine = text;
      break;
    case 'Customer':
      terms.customer = text;
      break;
    case 'Email':
      terms.email = text;
      break;
    case 'Order':
      order.order = checkOrder(text);
      break;
    case 'Edition': {
      const isPreset = Object.keys(product.editions ?? {}).some((name) => name.toLowerCase() === text.toLowerCase());
      if (isPreset || !field) order.edition = text;
      break;
    }
    case 'Starts':
      terms.starts = readDate(text, rules);
      break;
    case 'Expires':
      terms.expires = readDate(text, rules);
      break;
    case 'Updates until':
      terms.updatesUntil = readDate(text, rules);
      break;
    case 'Grace days':
      terms.graceDays = readValue(builtIn, { type: 'integer' }, cell, rules) as number;
      break;
    case 'Versions':
      terms.versions = text;
  }
}
