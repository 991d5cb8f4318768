import { isCalendarDate, isDateTime, quote } from '@keyseal/core';
import { isNumber } from '../fields/formats.js';
import { pathOf } from '../fields/path.js';
import type { FieldDefinition, FieldDefinitions, FieldValue, FieldValues } from '../fields/types.js';
import { defaultValue, formatOf } from '../fields/values.js';
import { attributeValue, childElements, hasChildElements } from '../xml/elements.js';
import type { XmlElement } from '../xml/nodes.js';
import { Misfit } from './misfit.js';
import { childrenByName, isNil, onlyOne, ownText } from './parts.js';
import type { Children } from './parts.js';
import { readAny } from './read-object.js';

const RETYPE =
  "Change the field's type in the product, or derive the product again with this license among the others.";
const DECLARE_REPEATS = 'If it is a list, give the field the type "list" and the layout "repeated" in the product.';

interface Content {
  root: XmlElement;
  children: Children;
}

/** Reads each field as .NET's XmlSerializer wrote it. What the product does not define is passed over. */
export function readFields<Fields extends FieldDefinitions>(fields: Fields, content: Content): FieldValues<Fields> {
  const values: Record<string, FieldValue> = {};
  const known = new Map([[content.root, content.children]]);
  const childrenOf = (parent: XmlElement): Children => {
    if (!known.has(parent)) known.set(parent, childrenByName(parent));
    return known.get(parent) as Children;
  };
  for (const [name, field] of Object.entries(fields)) {
    const value = readField(name, field, content.root, childrenOf) ?? defaultValue(field);
    if (value !== undefined) values[name] = value;
  }
  return values as FieldValues<Fields>;
}

function readField(
  name: string,
  field: FieldDefinition,
  root: XmlElement,
  childrenOf: (parent: XmlElement) => Children,
): FieldValue | undefined {
  const { steps, attribute } = pathOf(name, field);
  let found: readonly XmlElement[] | undefined = [root];
  for (const step of steps) {
    const parent: XmlElement | undefined = onlyOne(name, found, RETYPE);
    found = parent && childrenOf(parent).get(step.name);
  }
  if (field.type === 'list' && field.layout === 'repeated') return found?.map((item) => readItem(name, field, item));

  const element = onlyOne(name, found, DECLARE_REPEATS);
  if (!element) return undefined;
  if (attribute !== undefined) {
    const text = attributeValue(element, attribute);
    return text === undefined ? undefined : readText(name, field, text);
  }
  if (isNil(element)) return undefined;
  if (field.type !== 'list' || field.layout) return readText(name, field, readItem(name, field, element));
  if (ownText(element).trim()) throw new Misfit(name, 'holds a text, and the product expects a list', RETYPE);
  const items = field.item === undefined ? childElements(element) : (childrenByName(element).get(field.item) ?? []);
  return items.map((item) => readItem(name, field, item));
}

function readItem(name: string, field: FieldDefinition, element: XmlElement): string {
  if (formatOf(field) === 'any') return readAny(element);
  if (!hasChildElements(element)) return ownText(element);
  throw new Misfit(name, 'holds a list or an object where the product expects a plain value', RETYPE);
}

// A format or a list's choices bind only the issuer: no customer is refused over a value that is text anyway.
function readText(name: string, field: FieldDefinition, written: string): FieldValue | undefined {
  if (field.type === 'string') return written;
  const text = written.trim();
  if (field.type === 'list') return text.split(/\s+/).filter(Boolean);
  if (text === '' && field.type !== 'enum') return undefined;
  switch (field.type) {
    case 'boolean':
      if (/^(true|false|1|0)$/.test(text)) return text === 'true' || text === '1';
      break;
    case 'integer':
      if (/^[+-]?\d{1,20}$/.test(text)) return Number(text) + 0;
      break;
    case 'decimal':
      if (isNumber(text)) return text;
      break;
    case 'enum':
      if (field.values.includes(text)) return text;
      throw new Misfit(name, `is ${quote(text)}, which the product does not list`, "Add it to the field's values.");
    case 'date':
      // The day as written: converting the zone would show another date elsewhere.
      if (isCalendarDate(text) || isDateTime(text)) return text.slice(0, 10);
      break;
    case 'datetime':
      if (isDateTime(text)) return text;
      if (isCalendarDate(text)) return `${text}T00:00:00`;
  }
  throw new Misfit(name, `is ${quote(text)}, which does not fit the type ${field.type}`, RETYPE);
}
