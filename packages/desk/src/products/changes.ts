import { quote } from '@keyseal/core';
import { defaultValue, fieldLabel } from '@keyseal/licensing';
import type { FieldDefinition, ProductDefinition } from '@keyseal/licensing';

export interface ProductWarning {
  code: 'app-name' | 'license-class' | 'field-removed' | 'field-type' | 'value-removed' | 'default-changed' | 'granted';
  field?: string;
  message: string;
}

/** The other types that read every value of a type. */
const ALSO_READ_AS: Partial<Record<FieldDefinition['type'], readonly string[]>> = {
  integer: ['decimal', 'string'],
  decimal: ['string'],
  enum: ['string'],
  date: ['datetime'],
};

/** How an app built with `after` would treat licenses issued under `before` differently. */
export function breakingChanges(before: ProductDefinition, after: ProductDefinition): ProductWarning[] {
  const warnings: ProductWarning[] = [];
  if (before.appName !== after.appName) {
    warnings.push({ code: 'app-name', message: 'A new app name changes every UID, so no issued license will fit.' });
  }
  if (before.licenseClass !== after.licenseClass) {
    warnings.push({ code: 'license-class', message: 'With a new license class, every issued license is refused.' });
  }
  if (before.acceptUnknownType && !after.acceptUnknownType) {
    warnings.push({ code: 'value-removed', message: 'Licenses with the Type Unknown are no longer accepted.' });
  }
  for (const [name, field] of Object.entries(before.fields)) {
    const warning = fieldChange(
      fieldLabel(name, field),
      field,
      Object.hasOwn(after.fields, name) ? after.fields[name] : undefined,
    );
    if (warning) warnings.push({ ...warning, field: name });
  }
  for (const [name, field] of Object.entries(after.fields)) {
    if (Object.hasOwn(before.fields, name) || field.default !== true) continue;
    const message = `${fieldLabel(name, field)} is on by default, so every issued license gains it.`;
    warnings.push({ code: 'granted', field: name, message });
  }
  return warnings;
}

function fieldChange(label: string, before: FieldDefinition, after?: FieldDefinition): ProductWarning | undefined {
  if (!after) return { code: 'field-removed', message: `${label} is removed or renamed, so issued licenses lose it.` };
  if (before.type !== after.type && !ALSO_READ_AS[before.type]?.includes(after.type)) {
    const message = `${label} changes from ${before.type} to ${after.type}, so issued licenses may be refused.`;
    return { code: 'field-type', message };
  }
  if (placeOf(before) !== placeOf(after)) {
    return { code: 'field-type', message: `${label} is read from another place, so issued licenses may lose it.` };
  }
  if (isExpiry(before) && !isExpiry(after)) {
    return { code: 'granted', message: `${label} is no longer enforced, so QLicense's licenses never end by it.` };
  }
  if (before.type === 'enum' && after.type === 'enum') {
    const lost = before.values.filter((value) => !after.values.includes(value)).map(quote);
    const message = `${label} loses ${lost.join(', ')}, so licenses with that value are refused.`;
    if (lost.length > 0) return { code: 'value-removed', message };
  }
  if (absentValue(before) === absentValue(after)) return undefined;
  return { code: 'default-changed', message: `${label} has a new default, which licenses without the field take on.` };
}

/** An empty text and no text are the same to an app, and so are 5 and "5" once the type has changed. */
function absentValue(field: FieldDefinition): string {
  const value = defaultValue(field) ?? '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function placeOf(field: FieldDefinition): string {
  return [field.xml, field.type === 'list' ? field.layout : undefined].join();
}

export function isExpiry(field?: FieldDefinition): boolean {
  return field !== undefined && 'term' in field && field.term === 'expires';
}
