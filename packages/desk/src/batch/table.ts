// A sheet with its titles found and its columns given their meaning.
import { KeysealError, quote } from '@keyseal/core';
import type { ProductDefinition } from '@keyseal/licensing';
import { findHeader, isBlank, SCORE } from '../sheets/header.js';
import { readSheet } from '../sheets/read.js';
import type { HeaderScore, Sheet, SheetOptions, SheetRow } from '../sheets/types.js';
import { shownText } from '../sheets/values.js';
import type { ValueRules } from '../sheets/values.js';
import { automaticColumns } from './automatic.js';
import { checkColumns, columnMatcher, fillsOf, plainColumns, titleOf } from './columns.js';
import type { Column } from './columns.js';
import { refuseOrdersAbove, refuseUnknownExpiry, repeatsHeader, withoutTrailingUntitled } from './layout.js';
import { checkedChoices, isSameTitle, mappedColumns, nameOf, targetsOf, withChanges } from './mapping.js';
import type { Choices } from './mapping.js';
import type { ColumnMemory } from './memory.js';
import { refuseMerges } from './merges.js';
import { isOrderSheet, uidPlaces, withOrderParts } from './order-columns.js';
import { shopWith } from './shops/shops.js';
import type { Shop } from './shops/shops.js';
import { titleKey } from './titles.js';
import type { BatchInput, SheetLayout } from './types.js';

const WIDEST_HEADER = 2000;
const SAMPLE = { rows: 200, length: 60 };

export interface Table {
  product: ProductDefinition;
  sheet: Sheet;
  header: SheetRow;
  body: SheetRow[];
  rules: ValueRules;
  shop?: Shop;
  /** Without the vendor's mapping. */
  automatic: Column[];
  columns: Column[];
  /** The part of the mapping that concerns this sheet. */
  choices: Choices;
  /** Throws if the columns leave a doubt that the vendor must settle. */
  check(): void;
}

/** Also remembers `input.mapping`. */
export async function openTable(product: ProductDefinition, input: BatchInput, memory: ColumnMemory): Promise<Table> {
  checkOptions(input);
  const { dateOrder, decimalMark, ignoreColumns = [] } = input;
  const changes = checkedChoices(product, input.mapping);
  const choicesFor = (shop: Shop | undefined): Choices => withChanges(memory.of(shop?.name).choices, changes);
  const score = headerScore(product, choicesFor);
  const sheet = await readSheet(input.sheet, input, score);
  const { index } = findHeader(sheet.rows, score);
  const header = sheet.rows[index];
  if (!header) throw noTitles(sheet.rows.length === 0 ? 'is empty' : 'has no column titled UID');

  const plain = withoutTrailingUntitled(plainColumns(product, header, ignoreColumns), sheet);
  const shop = shopWith(plain.map(({ title }) => titleKey(title)));
  const body = sheet.rows.slice(index + 1).filter((row) => !repeatsHeader(row, plain));
  const has = (title: string): boolean => plain.some((column, at) => isSameTitle(nameOf(column, at), title));
  const absent = changes.find(([title, target]) => target !== 'auto' && !has(title));
  if (absent) {
    throw new KeysealError('bad-column', `The sheet has no column ${quote(absent[0])} to map. Check its title.`);
  }
  const isIgnored = (title: string): boolean => ignoreColumns.some((other) => isSameTitle(other, title));
  const choices = choicesFor(shop).filter(([title]) => has(title) && !isIgnored(title));
  await memory.choose(shop?.name, changes);
  const automatic = automaticColumns(product, plain, shop, body);
  const columns = withOrderParts(mappedColumns(product, automatic, choices), body);

  const check = (): void => {
    if (uidPlaces(columns).length === 0 && !isOrderSheet(columns, body, shop !== undefined)) {
      throw shop ? noUids(shop) : noTitles('has no column titled UID');
    }
    refuseOrdersAbove(sheet.rows.slice(0, index), header, score);
    checkColumns(product, columns, header.line, shop !== undefined);
    refuseMerges(sheet, columns, body);
    refuseUnknownExpiry(columns, header, body, shop !== undefined);
  };
  const rules = { dateOrder, decimalMark, dottedIsDayFirst: sheet.separator === ';' };
  return { product, sheet, header, body, rules, shop, automatic, columns, choices, check };
}

export function layoutOf({ product, shop, automatic, columns, body }: Table): SheetLayout {
  const sampled = body.slice(0, SAMPLE.rows);
  return {
    shop: shop?.name,
    targets: targetsOf(product),
    columns: columns.map((column, index) => ({
      title: nameOf(column, index),
      sample: shownText(sampled.find(({ cells }) => !isBlank(cells[index]))?.cells[index]).slice(0, SAMPLE.length),
      fills: fillsOf(column),
      chosen: column.chosen,
      automatic: fillsOf(column.chosen || !column.orderPart ? (automatic[index] ?? column) : column),
    })),
  };
}

function headerScore(product: ProductDefinition, choicesFor: (shop: Shop | undefined) => Choices): HeaderScore {
  const match = columnMatcher(product);
  return (cells) => {
    const titles = cells.slice(0, WIDEST_HEADER).map(titleOf);
    const columns = titles.map(match);
    const shop = shopWith(titles.map(titleKey));
    const chosen = choicesFor(shop).filter(([name]) => titles.some((title) => isSameTitle(title, name)));
    if (columns.some(({ builtIn }) => builtIn === 'UID') || chosen.some(([, target]) => target === 'UID')) {
      return SCORE.uid + columns.filter((column) => fillsOf(column).length > 0).length;
    }
    if (shop) return SCORE.shop;
    const named = columns.filter(({ builtIn, field }) => builtIn ?? field).length;
    // A sheet of orders. It stays below a shop's score, as a guess.
    if (named > 1) return 1 - 1 / (named + 4);
    // Failing that, the first row with a few words is offered for mapping.
    return Math.min(titles.filter((title) => /\p{L}/u.test(title) && !/\d{2}/.test(title)).length, 3) / 4;
  };
}

function noTitles(cause: string): KeysealError {
  const other =
    cause === 'is empty'
      ? ''
      : ' If the UIDs are under another title, map that column to UID. A sheet that makes orders has no UIDs, and a column Order or Customer.';
  return new KeysealError(
    'bad-sheet',
    `The sheet ${cause}. It needs a row of titles, such as UID, Customer, Expires.${other}`,
  );
}

function noUids({ name }: Shop): KeysealError {
  return new KeysealError(
    'bad-sheet',
    `No UID was found in this ${name} export. Map the column that holds it to UID, or add a column titled UID. To make only orders, it needs the buyer's name or address, and no column that looks like UIDs.`,
  );
}

function checkOptions({ dateOrder = 'dmy', decimalMark = '.' }: SheetOptions): void {
  if (!['dmy', 'mdy', 'ymd'].includes(dateOrder))
    throw new KeysealError('bad-option', 'The date order is dmy, mdy or ymd.');
  if (!['.', ','].includes(decimalMark)) throw new KeysealError('bad-option', 'The decimal mark is "." or ",".');
}
