import { isCalendarDate, isDateTime, KeysealError } from '@keyseal/core';
import type { FieldDefinition, FieldDefinitions, FieldValue, FieldValues } from '../fields/types.js';
import { DECIMAL, defaultValue } from '../fields/values.js';
import { attributeValue, childElements, misshapen, textOf } from '../xml/elements.js';
import type { XmlElement } from '../xml/nodes.js';
import { XSI } from './format.js';

/** Reads each field as .NET's XmlSerializer wrote it. Elements that the product does not define are passed over. */
export function readFields<Fields extends FieldDefinitions>(
  fields: Fields,
  elements: ReadonlyMap<string, XmlElement>,
): FieldValues<Fields> {
  const values: Record<string, FieldValue> = {};
  for (const [name, field] of Object.entries(fields)) {
    const element = elements.get(name);
    const value = element && !isNil(element) ? readValue(name, field, element) : defaultValue(field);
    if (value !== undefined) values[name] = value;
  }
  return values as FieldValues<Fields>;
}

export function isNil(element: XmlElement): boolean {
  return ['true', '1'].includes(attributeValue(element, 'nil', XSI) ?? '');
}

function readValue(name: string, field: FieldDefinition, element: XmlElement): FieldValue {
  if (field.type === 'list') return childElements(element).map(textOf);
  if (field.type === 'string') return textOf(element);
  const text = textOf(element).trim();
  switch (field.type) {
    case 'boolean':
      if (/^(true|false|1|0)$/.test(text)) return text === 'true' || text === '1';
      break;
    case 'integer':
      if (/^[+-]?\d{1,20}$/.test(text)) return Number(text) + 0;
      break;
    case 'decimal':
      // A C# double may come with an exponent.
      if (DECIMAL.test(text.replace(/E[+-]?\d+$/, ''))) return text;
      break;
    case 'enum':
      if (field.values.includes(text)) return text;
      throw new KeysealError('newer-format', `This version of the product does not know the value of ${name}.`);
    case 'date':
      // The day as written: converting the zone would show another date elsewhere.
      if (isCalendarDate(text) || isDateTime(text)) return text.slice(0, 10);
      break;
    case 'datetime':
      if (isDateTime(text)) return text;
      if (isCalendarDate(text)) return `${text}T00:00:00`;
  }
  throw misshapen(`${name} is not a ${field.type}`);
}
