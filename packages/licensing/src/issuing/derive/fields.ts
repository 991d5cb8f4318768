// The fields of a class, from the shape of its licenses. A nested object gives one field for each of its values.
import { NAME, RESERVED_NAMES } from '../../fields/path.js';
import type { FieldDefinition, TextFormat } from '../../fields/types.js';
import { childrenByName, isNil, ownText } from '../../license/parts.js';
import { XSI } from '../../license/format.js';
import { attributeValue, hasChildElements, plainAttributes } from '../../xml/elements.js';
import type { XmlElement } from '../../xml/nodes.js';
import { decodedName, suggestsCollection, termScore } from './names.js';
import { builtInItem, formatOfTexts, typeOfTexts } from './types.js';

const DEEPEST_FIELD = 6;

export interface Guess {
  fields: Record<string, FieldDefinition>;
  /** For each field that is no list, the different texts that were seen in it. */
  texts: Map<string, string[]>;
}

interface Place {
  names: string[];
  xml: string[];
}

export function guessFields(roots: readonly XmlElement[], { byValue = false } = {}): Guess {
  const guesser = new Guesser(roots.length, byValue);
  guesser.attributes({ names: [], xml: [] }, roots);
  guesser.members({ names: [], xml: [] }, roots);
  return guesser.guess;
}

class Guesser {
  readonly guess: Guess = { fields: {}, texts: new Map() };

  constructor(
    private readonly licenses: number,
    private readonly byValue: boolean,
  ) {}

  attributes({ names, xml }: Place, elements: readonly XmlElement[]): void {
    const own = elements.flatMap(plainAttributes).filter(({ prefix, name }) => !prefix && NAME.test(name));
    for (const name of new Set(own.map((attribute) => attribute.name))) {
      const texts = elements.flatMap((element) => attributeValue(element, name) ?? []);
      this.addValue({ names: [...names, name], xml: [...xml, `@${name}`] }, texts);
    }
  }

  members({ names, xml }: Place, parents: readonly XmlElement[]): void {
    const children = parents.map(childrenByName);
    for (const name of mergedOrder(children.map((byName) => [...byName.keys()]))) {
      if (!NAME.test(name) || name === 'xmlns' || (names.length === 0 && RESERVED_NAMES.includes(name))) continue;
      const groups = children.map((byName) => byName.get(name) ?? []);
      const first = groups.flat()[0] as XmlElement;
      const namespace = first.namespaceURI ?? '';
      const isInherited = namespace === ((first.parentNode as XmlElement).namespaceURI ?? '');
      const place = { names: [...names, name], xml: [...xml, isInherited ? name : `{${namespace}}${name}`] };
      if (groups.some((group) => group.length > 1)) {
        this.add(place, { type: 'list', layout: 'repeated', ...itemFormat(name, groups.flat()) });
      } else
        this.member(
          place,
          groups.flat().filter((element) => !isNil(element)),
        );
    }
  }

  private member(place: Place, elements: readonly XmlElement[]): void {
    const isObject = elements.some(hasChildElements);
    const hasText = elements.some((element) => ownText(element).trim() !== '');
    const isSubclass = elements.some((element) => attributeValue(element, 'type', XSI) !== undefined);
    if (isSubclass || (isObject && (hasText || place.names.length >= DEEPEST_FIELD))) {
      return this.add(place, { type: 'string', format: 'any', optional: true });
    }
    const item = isObject ? itemNameOf(place.names.at(-1) ?? '', elements) : undefined;
    const hasAttributes = elements.some((element) => plainAttributes(element).length > 0);
    if (item !== undefined) {
      const items = elements.flatMap((element) => childrenByName(element).get(item) ?? []);
      const optional = elements.length < this.licenses;
      this.add(place, { type: 'list', item, ...itemFormat(item, items), ...(optional && { optional }) });
    } else if (isObject) this.members(place, elements);
    else if (hasText || !hasAttributes) this.addValue(place, elements.map(ownText), { mayHaveParts: true });
    this.attributes(place, elements);
  }

  private addValue(place: Place, seen: readonly string[], { mayHaveParts = false } = {}): void {
    const name = place.names.join('.');
    const texts = [...new Set(seen)];
    const isBlank = !this.byValue && texts.every((text) => text === '');
    const field = isBlank ? blankField(name, seen, mayHaveParts) : typeOfTexts(name, texts, this.byValue);
    // What is not set is then left out, and the class's own default applies: an empty enum would make .NET throw.
    const optional = seen.length < this.licenses || (field.type === 'string' && !this.byValue);
    this.add(place, { ...field, ...(optional && { optional }) }, texts);
  }

  private add({ names, xml: steps }: Place, field: FieldDefinition, texts?: string[]): void {
    const { fields } = this.guess;
    let name = names.join('.');
    while (Object.hasOwn(fields, name) || RESERVED_NAMES.includes(name)) name += '_';
    const [xml, label] = [steps.join('/'), decodedName(name)];
    fields[name] = { ...field, ...(xml !== name && { xml }), ...(label !== name && { label }) };
    if (texts) this.guess.texts.set(name, texts);
  }
}

/** An empty element may be a text, a list or an object, and a null one anything. */
function blankField(name: string, seen: readonly string[], mayHaveParts: boolean): FieldDefinition {
  if (seen.length === 0 && /date|time|until|expir(y|es|ation)$|(end|from|to|at|on)$/i.test(name)) {
    if (termScore('expires', name) > 0 || termScore('starts', name) > 0) return { type: 'datetime' };
  }
  const isText = !mayHaveParts || termScore('email', name) > 0 || /name$/i.test(name);
  return isText ? { type: 'string' } : { type: 'string', format: 'any' };
}

/** The name of a list's items, or nothing for an object. One child alone may be either. */
function itemNameOf(name: string, elements: readonly XmlElement[]): string | undefined {
  const children = elements.flatMap((element) => [...childrenByName(element)]);
  const [item, other] = new Set(children.map(([child]) => child));
  if (item === undefined || other !== undefined || !NAME.test(item)) return undefined;
  const repeats = children.some(([, named]) => named.length > 1);
  return repeats || builtInItem(item) || suggestsCollection(name) ? item : undefined;
}

function itemFormat(name: string, items: readonly XmlElement[]): { format?: TextFormat } {
  const present = items.filter((item) => !isNil(item));
  const hasParts = present.some((item) => hasChildElements(item) || plainAttributes(item).length > 0);
  const format = hasParts ? 'any' : (builtInItem(name) ?? { format: formatOfTexts(name, present.map(ownText)) }).format;
  return format ? { format } : {};
}

/** One order for the names of several licenses, each of which may lack some. */
function mergedOrder(orders: readonly string[][]): string[] {
  const [first = [], ...others] = new Map(orders.map((names) => [names.join(' '), names])).values();
  const merged = [...first];
  for (const names of others) {
    let next = 0;
    for (const name of names) {
      const at = merged.indexOf(name);
      if (at < 0) merged.splice(next, 0, name);
      next = (at < 0 ? next : at) + 1;
    }
  }
  return merged;
}
