import {
  cleanTyped,
  isCalendarDate,
  isDateTime,
  KeysealError,
  NOT_XML_CHARACTER,
  parseCalendarDate,
  quote,
} from '@keyseal/core';
import type { FieldDefinition, FieldDefinitions, FieldType, FieldValue, FieldValues } from './types.js';

export const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)$/;

const EXPECTED: Record<FieldType, string> = {
  boolean: 'true or false',
  string: 'text',
  integer: 'a whole number of at most 15 digits',
  decimal: 'a number written as text, with a point and no grouping, such as "1299.50"',
  enum: 'one of',
  date: 'a date in the form YYYY-MM-DD',
  datetime: 'a date and time such as 2031-06-26T14:30:00Z',
  list: 'a list of texts',
};

const TRUE_WORDS = /^(true|yes|y|on|1)$/i;
const FALSE_WORDS = /^(false|no|n|off|0)$/i;

export function fieldLabel(name: string, field: FieldDefinition): string {
  return field.label ?? name;
}

/** What a field reads as when a license lacks it. */
export function defaultValue(field: FieldDefinition): FieldValue | undefined {
  if (field.default !== undefined) return field.type === 'list' ? [...field.default] : field.default;
  if (field.optional) return undefined;
  if (field.type === 'enum') return field.values[0];
  return { boolean: false, string: '', integer: 0, decimal: '0', list: [], date: undefined, datetime: undefined }[
    field.type
  ];
}

/** Checks the given values against the definitions, and fills in the defaults of the rest. */
export function completeFields<Fields extends FieldDefinitions>(
  fields: Fields,
  given: Readonly<Record<string, unknown>> = {},
): FieldValues<Fields> {
  for (const name of Object.keys(given)) fieldNamed(fields, name);
  const values: Record<string, FieldValue> = {};
  for (const [name, field] of Object.entries(fields)) {
    const value = Object.hasOwn(given, name) ? given[name] : undefined;
    const checked = value === undefined ? defaultValue(field) : checkFieldValue(name, field, value);
    if (checked !== undefined) values[name] = checked;
  }
  return values as FieldValues<Fields>;
}

export function fieldNamed(fields: FieldDefinitions, name: string): FieldDefinition {
  const field = Object.hasOwn(fields, name) ? fields[name] : undefined;
  if (field) return field;
  const known = Object.keys(fields).slice(0, 30).join(', ') || 'none';
  throw new KeysealError('unknown-field', `The product has no field ${quote(name)}. Its fields are: ${known}.`);
}

/** Returns the value as a license will hold it, or throws `bad-field-value`. */
export function checkFieldValue(name: string, field: FieldDefinition, value: unknown): FieldValue {
  if (!fits(field, value)) {
    const expected = field.type === 'enum' ? `${EXPECTED.enum} ${field.values.join(', ')}` : EXPECTED[field.type];
    throw new KeysealError('bad-field-value', `${fieldLabel(name, field)} must be ${expected}, not ${quote(value)}.`);
  }
  if (typeof value === 'string') return checkText(fieldLabel(name, field), value);
  return typeof value === 'object' ? value.map((item) => checkText(fieldLabel(name, field), item)) : value;
}

/** Line ends become LF, because .NET rejects every signature over a carriage return in text. */
export function checkText(label: string, text: string): string {
  const found = NOT_XML_CHARACTER.exec(text)?.[0];
  if (found === undefined) return text.replace(/\r\n?/g, '\n');
  const point = found.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  throw new KeysealError('bad-field-value', `${label} holds the control character U+${point}. Remove it.`);
}

/** Reads a value as a person types it. Empty text means "not given", except for a string or a list. */
export function parseFieldValue(name: string, field: FieldDefinition, typed: string): FieldValue | undefined {
  if (field.type === 'string') return checkFieldValue(name, field, typed);
  if (field.type === 'list') return checkFieldValue(name, field, splitList(typed));
  const text = cleanTyped(typed);
  return text === '' ? undefined : checkFieldValue(name, field, interpret(name, field, text));
}

function interpret(name: string, field: FieldDefinition, text: string): unknown {
  switch (field.type) {
    case 'boolean':
      return TRUE_WORDS.test(text) || (FALSE_WORDS.test(text) ? false : text);
    case 'integer':
      return /^[+-]?\d+$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) + 0 : text;
    case 'enum':
      return field.values.includes(text)
        ? text
        : (field.values.find((value) => value.toLowerCase() === text.toLowerCase()) ?? text);
    case 'date':
      return parseCalendarDate(text, `value of ${fieldLabel(name, field)}`);
    case 'datetime':
      if (isCalendarDate(text)) return `${text}T00:00:00`;
      return text.replace(/^(\S{10}) /, '$1T').replace(/(T\d\d:\d\d)(?!:)/, '$1:00');
    default:
      return text;
  }
}

function splitList(typed: string): unknown {
  if (/^\s*\[\s*["\]]/.test(typed)) {
    try {
      return JSON.parse(typed);
    } catch {
      return typed;
    }
  }
  const separator = typed.includes('\n') ? '\n' : typed.includes(';') ? ';' : ',';
  return typed
    .split(separator)
    .map((item) => item.trim())
    .filter(Boolean);
}

function fits(field: FieldDefinition, value: unknown): value is FieldValue {
  if (field.type === 'boolean') return typeof value === 'boolean';
  if (field.type === 'integer') return Number.isSafeInteger(value);
  if (field.type === 'list') return Array.isArray(value) && value.every((item) => typeof item === 'string');
  if (typeof value !== 'string') return false;
  if (field.type === 'enum') return field.values.includes(value);
  if (field.type === 'decimal') return DECIMAL.test(value);
  if (field.type === 'date') return isCalendarDate(value);
  return field.type === 'string' || isDateTime(value);
}
