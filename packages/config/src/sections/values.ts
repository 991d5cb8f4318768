import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { escapeAttribute, escapeText, plainAttributes } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { addChild, setAttribute, setContent, setText } from '../document/edit.js';
import { attributeOf, childrenOf, nameOf, parseSource, sourceOf } from '../document/xml.js';
import type { SourceXml } from '../document/xml.js';
import { LIST_ELEMENTS } from './locate.js';

/** Where a value is written: in an attribute, or as an element's text. */
export interface Slot {
  element: Element;
  attribute?: string;
}

export const BUILT_IN_LISTS = ['appSettings', 'connectionStrings'];
const VALUE_ATTRIBUTES = ['value', 'connectionString'];
const ATTRIBUTE_NAME = /^(?!xml|config)[A-Za-z_][\w.-]*$/;

export function keyOf(entry: Element): string | undefined {
  return attributeOf(entry, 'key') ?? attributeOf(entry, 'name');
}

/** The entries that remain after `add`, `remove` and `clear`, by lower-case name. As in .NET, the last one wins. */
export function entriesOf(...lists: Element[]): Map<string, Element> {
  const entries = new Map<string, Element>();
  for (const entry of lists.flatMap((list) => childrenOf(list))) {
    const key = keyOf(entry)?.toLowerCase();
    if (nameOf(entry) === 'clear') entries.clear();
    else if (key !== undefined && nameOf(entry) === 'remove') entries.delete(key);
    else if (key !== undefined) entries.set(key, entry);
  }
  return entries;
}

/** The value that `steps` name in a section; `override` is the root of its `file=`. */
export function findSlot(section: Element, steps: readonly string[], override?: Element): Slot | undefined {
  if (steps.length === 0) return ownSlot(section);
  const entries = override ? entriesOf(section, override) : entriesOf(section);
  const whole = entries.get(steps.join('/').toLowerCase());
  if (whole) return ownSlot(whole);
  const [first = '', ...rest] = steps;
  if (rest.length === 0 && section.hasAttribute(first) && !BUILT_IN_LISTS.includes(nameOf(section))) {
    return { element: section, attribute: first };
  }
  const [child, twin] = LIST_ELEMENTS.includes(first) ? [] : childrenOf(section, first);
  const next = entries.get(first.toLowerCase()) ?? (twin ? undefined : child);
  return next && findSlot(next, rest);
}

export function ownSlot(element: Element): Slot | undefined {
  const attribute = VALUE_ATTRIBUTES.find((name) => element.hasAttribute(name));
  if (attribute) return { element, attribute };
  const [child, other] = childrenOf(element);
  if (child) return nameOf(child) === 'value' && !other ? { element: child } : undefined;
  const isBare = plainAttributes(element).every(({ name }) => name === 'key' || name === 'name');
  if (isBare && nameOf(element) === 'add') return { element, attribute: 'value' };
  return (isBare || element.textContent?.trim()) && !BUILT_IN_LISTS.includes(nameOf(element)) ? { element } : undefined;
}

export function readSlot({ element, attribute }: Slot): string {
  if (attribute) return attributeOf(element, attribute) ?? '';
  // A setting that .NET serializes as XML.
  return childrenOf(element).join('') || (element.textContent ?? '');
}

/** The file's text with a value changed, or added in the style of its neighbours. */
export function writeValue(xml: SourceXml, section: Element, steps: readonly string[], value: string): string {
  const slot = findSlot(section, steps) ?? newAttribute(section, steps);
  if (slot?.attribute) return setAttribute(xml, slot.element, slot.attribute, value);
  if (slot && isXmlSetting(slot.element)) return setContent(xml, slot.element, markupOf(steps, value));
  if (slot) return setText(xml, slot.element, value);

  const name = steps.join('/');
  const isList = BUILT_IN_LISTS.includes(nameOf(section)) || childrenOf(section).some(isListElement);
  const isEmpty = childrenOf(section).length === 0 && plainAttributes(section).length === 0;
  if (name && (isList || (isEmpty && steps.length === 1)))
    return addChild(xml, section, newEntry(section, name, value));
  if (ATTRIBUTE_NAME.test(name)) return setAttribute(xml, section, name, value);
  throw new KeysealError(
    'no-value',
    `${nameOf(section)} has no place for ${quote(name)}. Write the path as SECTION/NAME.`,
  );
}

/** An attribute that an entry does not have yet. After a `key`, a slash is taken for a part of a new key instead. */
function newAttribute(section: Element, steps: readonly string[]): Slot | undefined {
  const element = steps.length > 1 ? entriesOf(section).get(steps.slice(0, -1).join('/').toLowerCase()) : undefined;
  if (nameOf(section) === 'connectionStrings') {
    const attribute = connectionAttribute(steps);
    if (attribute && !element) throw noConnection(steps);
    return element && attribute ? { element, attribute } : undefined;
  }
  const attribute = steps.at(-1) ?? '';
  const takesOne = element && nameOf(element) === 'add' && !element.hasAttribute('key');
  return takesOne && ATTRIBUTE_NAME.test(attribute) ? { element, attribute } : undefined;
}

/** The attribute that the steps after a connection's name mean, as .NET spells it. */
export function connectionAttribute(steps: readonly string[]): string | undefined {
  const last = steps.length > 1 ? steps.at(-1)?.toLowerCase() : undefined;
  return ['providerName', 'connectionString'].find((name) => name.toLowerCase() === last);
}

export function noConnection(steps: readonly string[]): KeysealError {
  const name = quote(steps.slice(0, -1).join('/'));
  return new KeysealError('no-value', `There is no connection ${name}. Set its connection string first.`);
}

function isXmlSetting(value: Element): boolean {
  return nameOf(value) === 'value' && attributeOf(value.parentNode as Element, 'serializeAs') === 'Xml';
}

/** .NET falls back to the default, without a word, when such a setting holds text. */
function markupOf(steps: readonly string[], value: string): string {
  if (value.trim() === '') return '';
  try {
    const xml = parseSource(value.trim());
    return sourceOf(xml, xml.root);
  } catch (cause) {
    if (!isKeysealError(cause)) throw cause;
    const advice = 'Give one well-formed element, like the one that it holds now.';
    throw new KeysealError('bad-value', `The setting ${quote(steps.join('/'))} is stored as XML. ${advice}`, { cause });
  }
}

export function newEntry(section: Element | string, name: string, value: string): string[] {
  const neighbour = typeof section === 'string' ? undefined : [...entriesOf(section).values()][0];
  const key = escapeAttribute(name);
  if ((typeof section === 'string' ? section : nameOf(section)) === 'connectionStrings') {
    return [`<add name="${key}" connectionString="${escapeAttribute(value)}" />`];
  }
  if (neighbour && nameOf(neighbour) === 'setting') {
    return [`<setting name="${key}" serializeAs="String">`, `\t<value>${escapeText(value)}</value>`, '</setting>'];
  }
  const keyAttribute = neighbour && !neighbour.hasAttribute('key') ? 'name' : 'key';
  return [`<add ${keyAttribute}="${key}" value="${escapeAttribute(value)}" />`];
}

function isListElement(element: Element): boolean {
  return LIST_ELEMENTS.includes(nameOf(element));
}
