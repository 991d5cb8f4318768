// From a row's cells to its order, where several columns may offer one value, or hold it among other text.
import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import type { ProductDefinition } from '@keyseal/licensing';
import { isBlank } from '../sheets/header.js';
import type { Cell } from '../sheets/types.js';
import { shownText } from '../sheets/values.js';
import type { ValueRules } from '../sheets/values.js';
import type { Column } from './columns.js';
import { CellError, readRow } from './row.js';
import type { RowOrder } from './row.js';
import { editionsIn, periodEnd } from './shops/items.js';
import { machinesIn } from './shops/notes.js';

export interface Reading {
  product: ProductDefinition;
  columns: readonly Column[];
  rules: ValueRules;
  isShop: boolean;
}

/** `bought` is the day of the purchase, if the sheet tells it. */
export type RowReader = (cells: readonly Cell[], bought?: string) => RowOrder;

export function rowReader(reading: Reading): RowReader {
  const { product, columns, rules } = reading;
  const special = columns
    .map((column, index) => ({ column, index }))
    .filter(({ column }) => column.builtIn && (column.rank !== undefined || column.chosen))
    .sort((left, right) => (left.column.rank ?? 0) - (right.column.rank ?? 0));
  if (special.length === 0) return (cells) => readRow(product, columns, cells, rules);
  const nameParts = ['First name', 'Last name'].map(
    (role) => special.find(({ column }) => column.role === role)?.index,
  );
  return (cells, bought) => {
    const settled = [...cells];
    const filled = new Set<string | undefined>();
    const name = nameParts.map((index) => shownText(cells[index ?? -1])).filter(Boolean);
    for (const { column, index } of special) {
      const cell = filled.has(column.builtIn) ? '' : nameParts.includes(index) ? name.join(' ') : cells[index];
      try {
        settled[index] = cell === undefined || isBlank(cell) ? '' : valueIn(cell, column, reading, bought);
      } catch (error) {
        throw isKeysealError(error) ? new CellError(column.title, error) : error;
      }
      if (settled[index] !== '') filled.add(column.builtIn);
    }
    return readRow(product, columns, settled, rules);
  };
}

function valueIn(cell: Cell, column: Column, { product, isShop }: Reading, bought: string | undefined): Cell {
  const text = shownText(cell);
  if (column.role === 'recurrence') return periodEnd(text, bought);
  if (column.builtIn === 'UID') {
    const [machine, ...others] = machinesIn(text);
    if (others.length > 0) {
      throw new KeysealError('bad-uid', `It holds ${others.length + 1} UIDs. Give each a row of its own.`);
    }
    // A buyer who writes "volume" in a note must not get a license for every computer.
    return machine ?? (column.amongText && isShop ? '' : cell);
  }
  if (column.builtIn !== 'Edition' || !column.chosen || column.field) return cell;
  const [edition, ...others] = editionsIn(product, text);
  if (!edition && isShop) throw new KeysealError('other-item', `${quote(text)} names no edition of the product.`);
  if (others.length > 0) {
    throw new KeysealError(
      'bad-cell',
      `${quote(text)} names the editions ${[edition, ...others].join(' and ')}. Leave one in the cell, and give any other a row of its own.`,
    );
  }
  return edition ?? cell;
}
