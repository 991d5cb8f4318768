// A row's identity depends on how its columns are read. Nobody may be issued twice because that has changed.
import { isKeysealError } from '@keyseal/core';
import type { ProductDefinition } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { newOrder } from '../issuing/orders.js';
import type { Cell } from '../sheets/types.js';
import { automaticColumns } from './automatic.js';
import { plainColumns, standsFor, targetsFilled } from './columns.js';
import type { Column } from './columns.js';
import { rowIdentity } from './identity.js';
import { withoutTrailingUntitled } from './layout.js';
import { mappedColumns } from './mapping.js';
import type { Choices } from './mapping.js';
import { rowReader } from './reading.js';
import type { Sale } from './sales.js';
import type { Table } from './table.js';
import type { BatchInput } from './types.js';

const MOST_READINGS = 8;

type Identities = (own: readonly Cell[], sale: Sale) => string[];

/**
 * Returns a function that gives a row's identities under the other ways in which the sheet may have been run:
 * by its plain titles alone, as release 0.1 did, without a mapping, with each mapping that was used before,
 * and before any field of the product stood for a term.
 */
export function earlierIdentities(table: Table, input: BatchInput, used: readonly Choices[]): Identities {
  const asToday = identitiesIn(table, input, used);
  if (!table.columns.some(standsFor)) return asToday;
  const before = identitiesIn(withoutTermFields(table, input), input, used);
  return (own, sale) => [...asToday(own, sale), ...before(own, sale)];
}

function withoutTermFields(table: Table, { ignoreColumns }: BatchInput): Table {
  const fields = Object.entries(table.product.fields).map(([name, field]) => [name, { ...field, term: undefined }]);
  const product = { ...table.product, fields: Object.fromEntries(fields) as ProductDefinition['fields'] };
  const plain = withoutTrailingUntitled(plainColumns(product, table.header, ignoreColumns), table.sheet);
  return { ...table, product, automatic: automaticColumns(product, plain, table.shop, table.body) };
}

function identitiesIn(table: Table, input: BatchInput, used: readonly Choices[]): Identities {
  const { product, sheet, rules, automatic, shop } = table;
  const isShop = shop !== undefined;
  const current = isShop ? [] : [table.columns];
  const plain = distinct(plainReadings(table, input), sheet.hasZonelessDates ? [] : current);
  const mapped = distinct(
    [[], ...used].map((choices) => mappedColumns(product, automatic, choices)),
    [...current, ...(isShop ? [] : plain)],
  );
  const [plainReaders, mappedReaders] = [plain, mapped].map((readings) =>
    readings.map((columns) => rowReader({ product, columns, rules, isShop })),
  );
  return (own, { cells, bought, id }) => {
    const released = sheet.hasZonelessDates ? own.map(asLocalTime) : own;
    const reads = [
      ...(plainReaders ?? []).map((read) => () => read(released)),
      // A sale with an id is known by that under any mapping.
      ...(id ? [] : (mappedReaders ?? [])).map((read) => () => read(cells, bought)),
    ];
    return reads.flatMap((read) => {
      try {
        const order = { ...read(), unsealedSecrets: input.unsealedSecrets };
        return [rowIdentity(product, order, draftLicense({ ...newOrder(product, order), id: 'draft' }))];
      } catch (error) {
        // A row that cannot be read this way was not issued this way.
        if (isKeysealError(error)) return [];
        throw error;
      }
    });
  };
}

/** Where two titles gave one value, the vendor had to ignore one of them, and may have chosen either. */
function plainReadings({ product, header, sheet, choices }: Table, { ignoreColumns = [] }: BatchInput): Column[][] {
  const unwanted = choices.filter(([, target]) => target === 'ignore').map(([title]) => title);
  return [ignoreColumns, [...ignoreColumns, ...unwanted]].flatMap((ignored) => {
    const columns = withoutTrailingUntitled(plainColumns(product, header, ignored), sheet);
    const contested = [...new Set(columns.flatMap(targetsFilled))];
    return contested.reduce(
      (readings, name) => readings.flatMap((one) => withOneFor(name, one)).slice(0, MOST_READINGS),
      [columns],
    );
  });
}

function withOneFor(name: string, columns: Column[]): Column[][] {
  const rivals = columns.filter((column) => targetsFilled(column).includes(name));
  if (rivals.length < 2) return [columns];
  return rivals.map((kept) =>
    columns.map((column) => (column === kept || !rivals.includes(column) ? column : { title: column.title })),
  );
}

function distinct(readings: readonly Column[][], known: readonly Column[][]): Column[][] {
  const signature = (columns: Column[]): string =>
    JSON.stringify(columns.map((column) => [targetsFilled(column), column.builtIn && column.role]));
  const bySignature = new Map(readings.map((columns) => [signature(columns), columns]));
  for (const columns of known) bySignature.delete(signature(columns));
  return [...bySignature.values()].filter((columns) => columns.some(({ builtIn }) => builtIn === 'UID'));
}

function asLocalTime(cell: Cell): Cell {
  return cell instanceof Date && !Number.isNaN(cell.getTime()) ? new Date(cell.toISOString().slice(0, -1)) : cell;
}
