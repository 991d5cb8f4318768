import {
  cleanTyped,
  isCalendarDate,
  isDateTime,
  KeysealError,
  NOT_XML_CHARACTER,
  parseCalendarDate,
  quote,
} from '@keyseal/core';
import { DECIMAL, TEXT_FORMATS } from './formats.js';
import type { FieldDefinition, FieldDefinitions, FieldType, FieldValue, FieldValues, TextFormat } from './types.js';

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
  const label = fieldLabel(name, field);
  if (typeof value === 'string') return value === '' ? value : checkItem(label, field, value);
  return typeof value === 'object' ? value.map((item) => checkItem(label, field, item)) : value;
}

function checkItem(label: string, field: FieldDefinition, text: string): string {
  const expected = expectationOf(field, text);
  if (!expected) return checkText(label, text);
  const subject = field.type === 'list' ? `Each item of ${label}` : label;
  throw new KeysealError('bad-field-value', `${subject} must be ${expected}, not ${quote(text)}.`);
}

/** What a text fails to be. .NET refuses a whole license over one value that it cannot read. */
function expectationOf(field: FieldDefinition, text: string): string | undefined {
  if (field.type === 'list') {
    if (field.choices && !field.choices.includes(text)) return `one of ${field.choices.join(', ')}`;
    if (field.layout === 'spaced' && !/^\S+$/.test(text)) return 'one word';
  }
  if (field.xml?.includes('@') && /[\t\n\r]/.test(text)) return 'one line without tabs';
  const format = formatOf(field);
  return format && !TEXT_FORMATS[format].fits(text) ? TEXT_FORMATS[format].expected : undefined;
}

export function formatOf(field: FieldDefinition): TextFormat | undefined {
  return 'format' in field && field.format !== 'day' ? field.format : undefined;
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
  if (field.type === 'string') return checkFieldValue(name, field, interpretItem(name, field, typed));
  if (field.type === 'list') {
    const items = splitList(typed, field);
    const read = fits(field, items) && (items as string[]).map((item) => interpretItem(name, field, item));
    return checkFieldValue(name, field, read || items);
  }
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
      return chosen(field.values, text);
    case 'date':
      return parseCalendarDate(text, `value of ${fieldLabel(name, field)}`);
    case 'datetime':
      if (isCalendarDate(text)) return `${text}T00:00:00`;
      return text.replace(/^(\S{10}) /, '$1T').replace(/(T\d\d:\d\d)(?!:)/, '$1:00');
    default:
      return text;
  }
}

/** An expiry is the last day that counts, and a QLicense app compares it with the present moment. */
export function timeOfDay(field: FieldDefinition): string {
  return 'term' in field && field.term === 'expires' ? '23:59:59' : '00:00:00';
}

function chosen(values: readonly string[], text: string): string {
  return values.includes(text) ? text : (values.find((value) => value.toLowerCase() === text.toLowerCase()) ?? text);
}

function interpretItem(name: string, field: FieldDefinition, typed: string): string {
  if (field.type === 'list' && field.choices) return chosen(field.choices, typed);
  const format = formatOf(field);
  if (!format || format === 'any') return typed;
  const text = cleanTyped(typed);
  if (format === 'boolean' || format === 'datetime') return String(interpret(name, { type: format }, text));
  return TEXT_FORMATS[format].tidy?.(text) ?? text;
}

function splitList(typed: string, field: FieldDefinition & { type: 'list' }): unknown {
  const holdsObjects = field.format === 'any';
  if ((holdsObjects ? /^\s*\[/ : /^\s*\[\s*["\]]/).test(typed)) {
    try {
      const items = JSON.parse(typed) as unknown[];
      return holdsObjects ? items.map((item) => (typeof item === 'string' ? item : JSON.stringify(item))) : items;
    } catch {
      return typed;
    }
  }
  const byLine = typed.includes('\n') || (holdsObjects && typed.includes('{'));
  const separator = byLine ? '\n' : typed.includes(';') ? ';' : ',';
  return typed
    .split(field.layout === 'spaced' ? /[\s,;|]/ : separator)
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
