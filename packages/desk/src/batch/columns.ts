import { KeysealError, quote } from '@keyseal/core';
import { fieldLabel } from '@keyseal/licensing';
import type { FieldDefinition, ProductDefinition } from '@keyseal/licensing';
import type { Cell, HeaderScore, SheetRow } from '../sheets/types.js';
import { cellText } from '../sheets/values.js';
import { BUILT_IN_NAMES, builtInAlias, titleKey } from './titles.js';
import type { BuiltIn } from './titles.js';

export interface Column {
  title: string;
  builtIn?: BuiltIn;
  field?: { name: string; definition: FieldDefinition };
  byAlias?: boolean;
  /** Why a column whose title is known fills nothing; `true` when the vendor asked for that. */
  ignored?: string | true;
}

export function titleOf(cell: Cell): string {
  return typeof cell === 'string' || !(cell instanceof Date) ? cellText(cell).slice(0, 200) : '';
}

/** Returns a function that tells what a title fills. A field and a built-in column of one name are both filled. */
function columnMatcher({ fields, editions = {} }: ProductDefinition): (title: string) => Column {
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

export function fillsOf({ builtIn, field }: Column): string[] {
  return [...new Set([builtIn, field?.name].filter((name) => name !== undefined))];
}

export function isUnknown(column: Column): boolean {
  return fillsOf(column).length === 0 && !column.ignored;
}

export function headerScore(product: ProductDefinition): HeaderScore {
  const match = columnMatcher(product);
  return (cells) => {
    const columns = cells.slice(0, 2000).map((cell) => match(titleOf(cell)));
    if (!columns.some(({ builtIn }) => builtIn === 'UID')) return 0;
    return columns.filter((column) => fillsOf(column).length > 0).length;
  };
}

export function readColumns(
  product: ProductDefinition,
  { line, cells }: SheetRow,
  ignored: readonly string[] = [],
): Column[] {
  const match = columnMatcher(product);
  const isIgnored = (title: string): boolean => ignored.some((other) => titleKey(other) === titleKey(title));
  const matched = cells
    .map(titleOf)
    .map((title): Column => (title && isIgnored(title) ? { title, ignored: true } : match(title)));
  const columns = matched.map((column): Column => {
    const { title, builtIn, byAlias } = column;
    const exact = builtIn && byAlias && matched.find((other) => other.builtIn === builtIn && !other.byAlias);
    return exact ? { title, ignored: `${quote(exact.title)} takes its place` } : column;
  });
  const refuse = (cause: string): never => {
    throw new KeysealError('bad-column', `Line ${line}: ${cause}`);
  };
  const filled = new Map<string, string>();
  for (const column of columns) {
    for (const name of fillsOf(column)) {
      const first = filled.get(name);
      if (first !== undefined)
        refuse(`the columns ${quote(first)} and ${quote(column.title)} both give ${name}. Remove or ignore one.`);
      filled.set(name, column.title);
    }
  }
  // Passing over a misspelt Expires would issue licenses that never end.
  const unfilled = [...BUILT_IN_NAMES, ...Object.keys(product.fields)].filter((name) => !filled.has(name));
  for (const { title } of columns.filter(isUnknown)) {
    // Shops export the version that was sold, which is no range of versions.
    if (titleKey(title) === 'version') continue;
    const meant = unfilled.find((name) => isSlip(titleKey(title), titleKey(name)));
    if (meant)
      refuse(`the column ${quote(title)} is unknown; is it ${meant}? Correct its title, or ignore the column.`);
  }
  return columns;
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
