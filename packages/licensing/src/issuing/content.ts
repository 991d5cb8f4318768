// A license's content as a tree that can be edited, so that what no field describes stays as it was.
import { isRecord } from '@keyseal/core';
import { isObjectText } from '../fields/formats.js';
import { XSI } from '../license/format.js';
import { isElement } from '../xml/elements.js';
import type { XmlElement } from '../xml/nodes.js';
import { escapeAttribute, escapeText } from '../xml/write.js';

export interface Part {
  name: string;
  attributes: Map<string, string>;
  content: Array<Part | string>;
}

export const NIL = 'xsi:nil';

export function newPart(name: string, text: string = ''): Part {
  return { name, attributes: new Map(), content: text === '' ? [] : [text] };
}

export function partOf(element: XmlElement): Part {
  const part = newPart(element.nodeName);
  for (const { name, localName, namespaceURI, value } of Array.from(element.attributes)) {
    part.attributes.set(namespaceURI === XSI ? `xsi:${localName}` : name, value);
  }
  for (let node = element.firstChild; node; node = node.nextSibling) {
    part.content.push(isElement(node) ? partOf(node) : (node.nodeValue ?? ''));
  }
  return part;
}

export function isPartNamed(item: Part | string, name: string): item is Part {
  return typeof item !== 'string' && localNameOf(item) === name;
}

export function localNameOf({ name }: Part): string {
  return name.slice(name.indexOf(':') + 1);
}

/** The element for a value of the format `any`. */
export function partOfAny(name: string, text: string): Part {
  return partOfJson(name, isObjectText(text) ? JSON.parse(text) : text);
}

function partOfJson(name: string, value: unknown): Part {
  if (value === null) return partOfJson(name, { [`@${NIL}`]: true });
  if (!isRecord(value)) return newPart(name, String(value));
  const part = newPart(name);
  for (const [key, member] of Object.entries(value)) {
    if (key === '#text') part.content.push(String(member));
    else if (key.startsWith('@')) part.attributes.set(key.slice(1), String(member));
    else for (const item of [member].flat()) part.content.push(partOfJson(key, item));
  }
  return part;
}

export function writeAttributes(attributes: Iterable<[string, string]>): string {
  return Array.from(attributes, ([name, value]) => ` ${name}="${escapeAttribute(value)}"`).join('');
}

export function writePart(part: Part | string): string {
  // .NET rejects every signature over a carriage return in text.
  if (typeof part === 'string') return escapeText(part.replace(/\r\n?/g, '\n'));
  const { name, attributes, content } = part;
  const tag = name + writeAttributes(attributes);
  return content.length === 0 ? `<${tag} />` : `<${tag}>${content.map(writePart).join('')}</${name}>`;
}
