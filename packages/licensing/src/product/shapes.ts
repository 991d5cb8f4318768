// Checks the options that describe a C# class. Each function gives the fault in words, or nothing.
import { isRecord, NOT_XML_CHARACTER, quote } from '@keyseal/core';
import { TEXT_FORMATS } from '../fields/formats.js';
import { NAME, pathOf, placeOf, RESERVED_NAMES } from '../fields/path.js';
import type { FieldDefinition, FieldDefinitions, FieldType } from '../fields/types.js';
import { formatOf } from '../fields/values.js';

const MAX_STEPS = 24;
const FORMATS = Object.keys(TEXT_FORMATS);
const DATE_TERMS = ['expires', 'starts'];

/** By option and type, the values that it may have; `true` stands for any. */
const OPTIONS: Record<string, Partial<Record<FieldType, readonly string[] | true>>> = {
  format: { string: FORMATS, list: FORMATS, date: ['day'] },
  term: { string: ['customer', 'email'], date: DATE_TERMS, datetime: DATE_TERMS },
  termWhen: { date: true, datetime: true },
  layout: { list: ['repeated', 'spaced'] },
  item: { list: true },
  choices: { list: true },
};

export function faultOfShape(name: string, field: FieldDefinition): string | undefined {
  const options: Partial<Record<string, unknown>> = { ...field };
  for (const [option, byType] of Object.entries(OPTIONS)) {
    const [value, allowed] = [options[option], byType[field.type]];
    if (value === undefined || allowed === true || allowed?.includes(value as string)) continue;
    return allowed
      ? `has the ${option} ${quote(value)}; a ${field.type} takes ${allowed.join(', ')}`
      : `has the option ${option}, which is for a ${Object.keys(byType).join(' or ')}`;
  }
  const { term, termWhen, item, layout, format } = options;
  if (term && field.type === 'string' && format) return 'stands for a term, so it takes no format';
  if (termWhen !== undefined && !(term && isRecord(termWhen))) {
    return 'needs a term for its termWhen, which looks like { "IsTrial": true }';
  }
  if (item !== undefined && layout) return `has the layout ${String(layout)}, in which items have no name of their own`;
  if (typeof item === 'string' && !NAME.test(item)) return 'needs an item name without spaces, such as "int"';
  return faultOfPath(name, field);
}

function faultOfPath(name: string, field: FieldDefinition): string | undefined {
  const { steps, attribute } = pathOf(name, field);
  const names = [...steps.map((step) => step.name), ...(attribute === undefined ? [] : [attribute])];
  const isPath = names.length <= MAX_STEPS && names.every((step) => NAME.test(step) && step !== 'xmlns');
  if (!isPath || NOT_XML_CHARACTER.test(field.xml ?? '')) {
    return `has the xml ${quote(field.xml)}; write it like "Owner/Name" or "@Serial"`;
  }
  if (RESERVED_NAMES.includes(steps[0]?.name ?? '')) return 'stands in an element that the license format reserves';
  const needsElement = formatOf(field) === 'any' || (field.type === 'list' && field.layout !== 'spaced');
  return attribute !== undefined && needsElement ? 'is an attribute, which holds a text or a spaced list' : undefined;
}

export function conflictAmong(fields: FieldDefinitions): string | undefined {
  const entries = Object.entries(fields);
  const owners = new Map<string, string>();
  for (const [name, field] of entries) {
    const { term, termWhen = {} } = 'term' in field ? field : {};
    for (const claim of [placeOf(name, field), ...(term ? [`the term ${term}`] : [])]) {
      if (owners.has(claim)) return `the fields ${owners.get(claim)} and ${name} both stand for ${claim}`;
      owners.set(claim, name);
    }
    for (const [other, value] of Object.entries(termWhen)) {
      if (Object.hasOwn(fields, other) && fields[other]?.type === 'boolean' && typeof value === 'boolean') continue;
      return `termWhen of ${name} names ${quote(other)}, which must be a boolean field, with true or false`;
    }
  }
  for (const [name, field] of entries) {
    const steps = placeOf(name, field).split('/');
    for (let length = 1; length < steps.length; length += 1) {
      const outer = owners.get(steps.slice(0, length).join('/'));
      if (outer === undefined || (steps[length]?.startsWith('@') && sharesElement(fields[outer]))) continue;
      return `the field ${name} stands inside the field ${outer}`;
    }
  }
  return undefined;
}

/** Whether another field may be an attribute of this one's element. */
function sharesElement(field: FieldDefinition | undefined): boolean {
  return field?.type === 'list' ? field.layout !== 'repeated' : field !== undefined && formatOf(field) !== 'any';
}
