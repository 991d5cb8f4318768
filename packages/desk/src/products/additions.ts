import { isKeysealError } from '@keyseal/core';
import { defineProduct } from '@keyseal/licensing';
import type { FieldDefinition, ProductDefinition } from '@keyseal/licensing';

/** The saved product with the fields, enum values and editions that only `used` has. Nothing saved changes. */
export function withAdditions(saved: ProductDefinition, used: ProductDefinition): ProductDefinition {
  if (saved.licenseClass !== used.licenseClass) return saved;
  const fields = new Map(Object.entries(saved.fields));
  for (const [name, field] of Object.entries(used.fields)) fields.set(name, widened(fields.get(name) ?? field, field));
  let merged: ProductDefinition = { ...saved, fields: Object.fromEntries(fields) };

  const savedEditions = new Map(Object.entries(saved.editions ?? {}));
  for (const [name, values] of Object.entries(used.editions ?? {})) {
    const known = savedEditions.get(name);
    const added = Object.entries(values).filter(([field]) => !known || !Object.hasOwn(saved.fields, field));
    try {
      const editions = { ...merged.editions, [name]: { ...known, ...Object.fromEntries(added) } };
      merged = defineProduct({ ...merged, editions });
    } catch (error) {
      // The edition needs a field's new type, which only an import may change.
      if (!isKeysealError(error, 'bad-product')) throw error;
    }
  }
  return merged;
}

function widened(saved: FieldDefinition, used: FieldDefinition): FieldDefinition {
  if (saved.type !== 'enum' || used.type !== 'enum') return saved;
  return { ...saved, values: [...new Set([...saved.values, ...used.values])] };
}
