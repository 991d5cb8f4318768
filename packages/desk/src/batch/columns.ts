import { KeysealError, quote } from '@keyseal/core';
import { fieldLabel } from '@keyseal/licensing';
import type { FieldDefinition, ProductDefinition } from '@keyseal/licensing';
import type { Cell, SheetRow } from '../sheets/types.js';
import { cellText } from '../sheets/values.js';
import type { OrderPart } from './order-columns.js';
import type { Signal } from './shops/payment.js';
import { BUILT_IN_NAMES, builtInAlias, titleKey } from './titles.js';
import type { BuiltIn } from './titles.js';

export interface Column {
  title: string;
  builtIn?: BuiltIn;
  field?: { name: string; definition: FieldDefinition };
  byAlias?: boolean;
  /** Why a column whose title is known fills nothing; `true` when the vendor asked for that. */
  ignored?: string | true;
  /** What it tells about the payment, or which part of a value it gives. */
  role?: Signal | 'First name' | 'Last name' | 'recurrence';
  /** Set where several columns may give one value: the lowest rank that is not empty does. */
  rank?: number;
  /** Set for notes, in which a UID is looked for. */
  amongText?: boolean;
  /** What it tells about the order of a row without a UID. */
  orderPart?: OrderPart;
  /** What the vendor mapped it to. */
  chosen?: string;
}

export function titleOf(cell: Cell): string {
  return typeof cell === 'string' || !(cell instanceof Date) ? cellText(cell).slice(0, 200) : '';
}

/** Returns a function that tells what a title fills. A field and a built-in column of one name are both filled. */
export function columnMatcher({ fields, editions = {} }: ProductDefinition): (title: string) => Column {
  const hasEditions = Object.keys(editions).length > 0;
  const entries = Object.entries(fields).map(([name, definition]) => ({ name, definition }));
  const keyed = entries.map((field) => ({
    field,
    keys: [field.name, fieldLabel(field.name, field.definition)].map(titleKey),
  }));
  const match = (title: string): Column => {
    const key = titleKey(title);
    if (key === '') return { title };
    const alike = [0, 1]
      .map((kind) => keyed.filter(({ keys }) => keys[kind] === key))
      .find((found) => found.length > 0);
    const field = entries.find(({ name }) => name === title) ?? (alike?.length === 1 ? alike[0]?.field : undefined);
    const exact = BUILT_IN_NAMES.find((name) => titleKey(name) === key);
    if (!field && !exact) return { title, builtIn: builtInAlias(key), byAlias: true };
    if (!field && exact === 'Edition' && !hasEditions) return { title, ignored: 'the product has no editions' };
    return { title, field, builtIn: field?.definition.type === 'boolean' ? undefined : exact };
  };
  return (title) => {
    const column = match(title);
    // A hint such as "Expires (YYYY-MM-DD)".
    return fillsOf(column).length > 0 ? column : { ...match(title.replace(/\([^(]*\)$/, '')), title };
  };
}

/** What a column is used for, as the vendor is told. */
export function fillsOf(column: Column): string[] {
  const { role, builtIn, orderPart } = column;
  if (orderPart) return [...targetsFilled(column), orderPart];
  if (!role || builtIn) return targetsFilled(column);
  return [...targetsFilled(column), role === 'Refunded' ? role : 'Payment status'];
}

export function targetsFilled({ builtIn, field }: Column): string[] {
  return [...new Set([builtIn, field?.name].filter((name) => name !== undefined))];
}

/** The built-in column that a column's field stands for. */
export function standsFor({ field }: Pick<Column, 'field'>): BuiltIn | undefined {
  const term = field && 'term' in field.definition ? field.definition.term : undefined;
  return term && BUILT_IN_NAMES.find((name) => name.toLowerCase() === term);
}

export function isUnknown(column: Column): boolean {
  return fillsOf(column).length === 0 && !column.ignored;
}

/** The columns by their titles alone. Stored row keys rest on this, so new titles belong in automatic.ts. */
export function plainColumns(
  product: ProductDefinition,
  { cells }: SheetRow,
  ignored: readonly string[] = [],
): Column[] {
  const match = columnMatcher(product);
  const isIgnored = (title: string): boolean => ignored.some((other) => titleKey(other) === titleKey(title));
  const matched = cells
    .map(titleOf)
    .map((title): Column => (title && isIgnored(title) ? { title, ignored: true } : match(title)));
  return matched.map((column): Column => {
    const { title, builtIn, byAlias } = column;
    const exact = builtIn && byAlias && matched.find((other) => other.builtIn === builtIn && !other.byAlias);
    return exact ? { title, ignored: `${quote(exact.title)} takes its place` } : column;
  });
}

export function checkColumns(
  product: ProductDefinition,
  columns: readonly Column[],
  line: number,
  isShop: boolean,
): void {
  const refuse = (cause: string): never => {
    throw new KeysealError('bad-column', `Line ${line}: ${cause}`);
  };
  const filled = new Map<string, Column>();
  for (const column of columns) {
    for (const name of targetsFilled(column)) {
      const first = filled.get(name);
      if (first && (first.rank === undefined || column.rank === undefined))
        refuse(`the columns ${quote(first.title)} and ${quote(column.title)} both give ${name}. Remove or ignore one.`);
      filled.set(name, column);
    }
  }
  // Passing over a misspelt Expires would issue licenses that never end. A shop's own titles are no slips.
  const likely = isShop ? ['Expires'] : [...BUILT_IN_NAMES, ...Object.keys(product.fields)];
  const unfilled = likely.filter((name) => !filled.has(name) && !columns.some((column) => standsFor(column) === name));
  for (const { title } of columns.filter(isUnknown)) {
    // Shops export the version that was sold, which is no range of versions.
    if (titleKey(title) === 'version') continue;
    const meant = unfilled.find((name) => isSlip(titleKey(title), titleKey(name)));
    if (meant)
      refuse(`the column ${quote(title)} is unknown; is it ${meant}? Correct its title, or map or ignore the column.`);
  }
}

/** One letter added, dropped or changed, or two swapped. */
function isSlip(typed: string, name: string): boolean {
  if (name.length < 5) return false;
  let at = 0;
  while (at < name.length && typed[at] === name[at]) at += 1;
  const [left, right] = [typed.slice(at), name.slice(at)];
  const swapped = left.charAt(1) + left.charAt(0) + left.slice(2);
  return [left.slice(1), swapped].includes(right) || [left, left.slice(1)].includes(right.slice(1));
}
