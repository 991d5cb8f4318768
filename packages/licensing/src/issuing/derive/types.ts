// The type of a field, from the texts that licenses hold in it.
import { isCalendarDate } from '@keyseal/core';
import { DECIMAL, isNumber, TEXT_FORMATS } from '../../fields/formats.js';
import type { FieldDefinition, TextFormat } from '../../fields/types.js';
import { meansNoDate } from '../../license/field-terms.js';
import { suggestsIdentifier, suggestsQuantity, termScore } from './names.js';

/** This many different numbers, and nothing else, are evidence whatever the name. */
const ENOUGH_NUMBERS = 3;
const INTEGER = /^(0|-?[1-9]\d*)$/;
const SAFE_INTEGER = /^(0|-?[1-9]\d{0,14})$/;

const ITEM_FORMATS: Array<[RegExp, TextFormat | undefined]> = [
  [/^(int|long|short|byte|char|unsigned(Int|Long|Short|Byte))$/, 'integer'],
  [/^(decimal|double|float)$/, 'decimal'],
  [/^boolean$/, 'boolean'],
  [/^dateTime$/, 'datetime'],
  [/^guid$/, 'guid'],
  [/^(duration|TimeSpan)$/, 'duration'],
  [/^(anyType|ArrayOf.+)$/, 'any'],
  [/^(string|base64Binary)$/, undefined],
];

/** For an element that XmlSerializer names after a .NET type, the format of that type. */
export function builtInItem(name: string): { format?: TextFormat } | undefined {
  const found = ITEM_FORMATS.find(([pattern]) => pattern.test(name));
  return found && { format: found[1] };
}

/** The format that all of these texts have, where a C# string would hardly have it by chance. */
export function formatOfTexts(name: string, texts: readonly string[]): TextFormat | undefined {
  if (texts.length === 0) return undefined;
  const all = (format: TextFormat): boolean => texts.every((text) => TEXT_FORMATS[format].fits(text));
  if (all('integer') && texts.every((text) => INTEGER.test(text)))
    return suggestsIdentifier(name) ? undefined : 'integer';
  return (['boolean', 'datetime', 'guid', 'duration'] as const).find(all);
}

/** `texts` are the different ones. `byValue` gives the narrowest type that fits them, for showing these alone. */
export function typeOfTexts(name: string, texts: readonly string[], byValue: boolean): FieldDefinition {
  const format = formatOfTexts(name, texts);
  const all = (test: (text: string) => boolean): boolean => texts.length > 0 && texts.every(test);
  if (format === 'boolean') return { type: 'boolean' };
  if (format === 'datetime') {
    const isDay = (text: string): boolean => text.endsWith('T00:00:00') || (!byValue && meansNoDate(text));
    return { type: all(isDay) ? 'date' : 'datetime' };
  }
  const mayEnd = termScore('expires', name) > 0 || termScore('starts', name) > 0;
  if (!byValue && all(isCalendarDate) && (mayEnd || texts.length >= ENOUGH_NUMBERS))
    return { type: 'date', format: 'day' };

  const isQuantity =
    byValue || (!suggestsIdentifier(name) && (suggestsQuantity(name) || texts.length >= ENOUGH_NUMBERS));
  if (isQuantity && all((text) => SAFE_INTEGER.test(text))) {
    // XmlSerializer writes a whole decimal without a point.
    return { type: !byValue && /price|amount|cost|fee$|rate$|discount/i.test(name) ? 'decimal' : 'integer' };
  }
  if (isQuantity && format !== 'integer' && all(isWrittenNumber) && !all((text) => INTEGER.test(text))) {
    // Only a double has an exponent, or is infinite.
    return byValue || all((text) => DECIMAL.test(text)) ? { type: 'decimal' } : { type: 'string', format: 'decimal' };
  }
  const choices = flagsAmong(texts);
  if (choices && termScore('customer', name) === 0) return { type: 'list', layout: 'spaced', choices };
  return { type: 'string', ...(format && !byValue && { format }) };
}

function isWrittenNumber(text: string): boolean {
  return isNumber(text) && !/^(\+|-?0\d|-?\.)|\.$/.test(text);
}

/** The names of a flag enum: words that come alone and together, each word of a combination also elsewhere. */
function flagsAmong(texts: readonly string[]): string[] | undefined {
  if (!texts.every((text) => /^([A-Z]\w*( [A-Z]\w*)*)?$/.test(text))) return undefined;
  const sets = texts.filter(Boolean).map((text) => text.split(' '));
  const counts = new Map<string, number>();
  for (const word of sets.flatMap((words) => [...new Set(words)])) counts.set(word, (counts.get(word) ?? 0) + 1);
  const recurs = (word: string): boolean => (counts.get(word) ?? 0) > 1;
  const isShown = (isAlone: boolean): boolean =>
    sets.some((words) => (words.length === 1) === isAlone && words.every(recurs));
  return isShown(true) && isShown(false) ? [...counts.keys()] : undefined;
}
