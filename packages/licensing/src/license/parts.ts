import { attributeValue, isElement } from '../xml/elements.js';
import type { XmlElement } from '../xml/nodes.js';
import { XSI } from './format.js';
import { Misfit } from './misfit.js';

export type Children = ReadonlyMap<string, readonly XmlElement[]>;

export function childrenByName(parent: XmlElement): Children {
  const children = new Map<string, XmlElement[]>();
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (!isElement(node)) continue;
    const name = node.localName ?? '';
    const named = children.get(name);
    if (named) named.push(node);
    else children.set(name, [node]);
  }
  return children;
}

/** Two readers could each take another of two values, so a repeat is never read as one of them. */
export function onlyOne(
  field: string,
  elements: readonly XmlElement[] | undefined,
  nextStep: string,
): XmlElement | undefined {
  if (elements && elements.length > 1) throw new Misfit(field, 'is repeated', nextStep);
  return elements?.[0];
}

export function isNil(element: XmlElement): boolean {
  return ['true', '1'].includes(attributeValue(element, 'nil', XSI) ?? '');
}

/** An element's text, without that of its children. */
export function ownText(element: XmlElement): string {
  let text = '';
  for (let node = element.firstChild; node; node = node.nextSibling) if (!isElement(node)) text += node.nodeValue;
  return text;
}
