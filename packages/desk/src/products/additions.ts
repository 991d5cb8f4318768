import { isKeysealError } from '@keyseal/core';
import { defineProduct, editionTerm } from '@keyseal/licensing';
import type { FieldDefinition, ProductDefinition } from '@keyseal/licensing';

/** The saved product with the fields, values, options, editions and terms that only `used` has. Nothing saved changes. */
export function withAdditions(saved: ProductDefinition, used: ProductDefinition): ProductDefinition {
  if (saved.licenseClass !== used.licenseClass) return saved;
  const qlicense = saved.qlicense ?? used.qlicense;
  let merged = { ...saved, qlicense, acceptUnknownType: saved.acceptUnknownType ?? used.acceptUnknownType };
  for (const link of ['buyUrl', 'serverUrl'] as const) {
    if (saved[link] === undefined && used[link] !== undefined) merged = { ...merged, [link]: used[link] };
  }
  const add = (change: Partial<ProductDefinition>): boolean => {
    try {
      defineProduct({ ...merged, ...change });
      merged = { ...merged, ...change };
      return true;
    } catch (error) {
      // It contradicts something saved, which only an import may change.
      if (!isKeysealError(error, 'bad-product')) throw error;
      return false;
    }
  };

  const fields = Object.entries(used.fields).map(
    ([name, field]) =>
      [name, widened((Object.hasOwn(saved.fields, name) && saved.fields[name]) || field, field)] as const,
  );
  if (!add({ fields: { ...saved.fields, ...Object.fromEntries(fields) } })) {
    for (const [name, field] of fields) add({ fields: { ...merged.fields, [name]: field } });
  }

  const savedEditions = new Map(Object.entries(saved.editions ?? {}));
  for (const [name, values] of Object.entries(used.editions ?? {})) {
    const known = savedEditions.get(name);
    const added = Object.entries(values).filter(([field]) => !known || !Object.hasOwn(saved.fields, field));
    add({ editions: { ...merged.editions, [name]: { ...known, ...Object.fromEntries(added) } } });
  }
  for (const [name, length] of Object.entries(used.editionTerms ?? {})) {
    if (!editionTerm(merged, name)) add({ editionTerms: { ...merged.editionTerms, [name]: length } });
  }
  return merged;
}

function widened(saved: FieldDefinition, used: FieldDefinition): FieldDefinition {
  const union = (left: readonly string[], right: readonly string[]): string[] => [...new Set([...left, ...right])];
  if (saved.type === 'enum' && used.type === 'enum') return { ...saved, values: union(saved.values, used.values) };
  if (saved.type === 'list' && used.type === 'list' && saved.choices && used.choices) {
    return { ...saved, choices: union(saved.choices, used.choices) };
  }
  // A renewal goes by the saved product, and must fill the same fields as the first license.
  const gainsTerm = saved.type === used.type && 'term' in used && !('term' in saved);
  return gainsTerm ? ({ ...saved, term: used.term, termWhen: used.termWhen } as FieldDefinition) : saved;
}
