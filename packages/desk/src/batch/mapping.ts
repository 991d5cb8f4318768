// The vendor's word on what a column fills.
import { KeysealError, quote } from '@keyseal/core';
import { fieldLabel } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { columnMatcher, standsFor, targetsFilled } from './columns.js';
import type { Column } from './columns.js';
import { mayHoldNotes } from './shops/notes.js';
import { BUILT_IN_NAMES, titleKey } from './titles.js';

/** A later choice for the same target takes the place of an earlier one. */
export type Choices = Array<[title: string, target: string]>;

const NAME_PARTS = ['First name', 'Last name'] as const;
const ORDER_PARTS = ['Order seats', 'Order quantity', 'Order days'] as const;
const PAYMENT = ['Payment status', 'Refunded'] as const;

export function targetsOf({ fields, editions = {} }: ProductDefinition): string[] {
  const builtIn = BUILT_IN_NAMES.filter((name) => name !== 'Edition' || Object.keys(editions).length > 0);
  return [...new Set([...builtIn, ...NAME_PARTS, ...PAYMENT, ...ORDER_PARTS, ...Object.keys(fields)])];
}

/** What a column is called in a mapping, even if it has no title. */
export function nameOf({ title }: Column, index: number): string {
  return title || `Column ${index + 1}`;
}

export function isSameTitle(one: string, other: string): boolean {
  return (titleKey(one) || one.trim()) === (titleKey(other) || other.trim());
}

/** The mapping with each target spelt as in `targetsOf`, or as `ignore` or `auto`. */
export function checkedChoices(product: ProductDefinition, mapping: Readonly<Record<string, string>> = {}): Choices {
  const targets = targetsOf(product);
  const labelOf = (name: string): string => (product.fields[name] ? fieldLabel(name, product.fields[name]) : name);
  return Object.entries(mapping).map(([title, typed]) => {
    const target =
      targets.find((name) => name === typed) ??
      ['ignore', 'auto', ...targets].find((name) => isSameTitle(name, typed)) ??
      targets.find((name) => isSameTitle(labelOf(name), typed));
    if (target) return [title, target];
    throw new KeysealError(
      'bad-column',
      `The column ${quote(title)} cannot fill ${quote(typed)}. Map it to one of ${targets.join(', ')}, or to ignore or auto.`,
    );
  });
}

export function withChanges(choices: Choices, changes: Choices): Choices {
  const kept = choices.filter(([title]) => !changes.some(([changed]) => isSameTitle(changed, title)));
  return [...kept, ...changes.filter(([, target]) => target !== 'auto')];
}

export function mappedColumns(product: ProductDefinition, automatic: readonly Column[], choices: Choices): Column[] {
  const targets = ['ignore', ...targetsOf(product)];
  let columns = [...automatic];
  // A field may have been removed since it was chosen.
  for (const [name, target] of choices.filter(([, chosen]) => targets.includes(chosen))) {
    const at = columns.findLastIndex((column, index) => isSameTitle(nameOf(column, index), name));
    if (!columns[at]) continue;
    const column = { ...columnFor(product, columns[at].title, target), chosen: target };
    columns = columns.map((other, index) => {
      if (index === at) return column;
      return competes(column, other) ? { title: other.title, ignored: `${quote(name)} takes its place` } : other;
    });
  }
  return columns;
}

function columnFor(product: ProductDefinition, title: string, target: string): Column {
  if (target === 'ignore') return { title, ignored: true };
  const match = columnMatcher(product);
  if (Object.hasOwn(product.fields, target)) return { ...match(target), title };
  const part = NAME_PARTS.find((name) => name === target);
  if (part) return { ...match('Customer'), title, role: part, rank: 0 };
  const orderPart = ORDER_PARTS.find((name) => name === target);
  if (orderPart) return { title, orderPart };
  const role = PAYMENT.find((name) => name === target);
  return role ? { title, role } : { ...match(target), title, amongText: target === 'UID' && mayHoldNotes(title) };
}

function competes(chosen: Column, other: Column): boolean {
  if (chosen.orderPart) return chosen.orderPart === other.orderPart;
  const areNameParts = [chosen, other].every(({ role }) => NAME_PARTS.some((name) => name === role));
  if (areNameParts || (chosen.role && chosen.role === other.role)) return chosen.role === other.role;
  const given = (column: Column): string[] => [targetsFilled(column), standsFor(column) ?? []].flat();
  return given(chosen).some((name) => given(other).includes(name));
}
