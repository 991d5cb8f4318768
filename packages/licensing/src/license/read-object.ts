import { hasChildElements } from '../xml/elements.js';
import type { XmlElement } from '../xml/nodes.js';
import { childrenByName, isNil, ownText } from './parts.js';

/** A value of the format `any`: an element's text, or JSON when it has attributes or children. */
export function readAny(element: XmlElement): string {
  const value = contentOf(element);
  return typeof value === 'string' ? value : JSON.stringify(value ?? { '@xsi:nil': 'true' });
}

function contentOf(element: XmlElement): string | object | null {
  if (isNil(element)) return null;
  const text = ownText(element);
  const hasChildren = hasChildElements(element);
  if (!hasChildren && element.attributes.length === 0) return text;
  const members: Array<[string, unknown]> = Array.from(element.attributes, ({ name, value }) => [`@${name}`, value]);
  for (const named of childrenByName(element).values()) {
    const values = named.map(contentOf);
    members.push([named[0]?.nodeName ?? '', values.length > 1 ? values : values[0]]);
  }
  if (hasChildren ? text.trim() : text) members.push(['#text', text]);
  return Object.fromEntries(members);
}
