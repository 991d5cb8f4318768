import { KeysealError } from '@keyseal/core';
import type { Element, Node } from '@xmldom/xmldom';
import { CDATA_NODE, ELEMENT_NODE, TEXT_NODE, XMLNS } from './nodes.js';
import type { XmlAttribute, XmlElement, XmlNode } from './nodes.js';

export function isElement(node: Node): node is Element;
export function isElement(node: XmlNode): node is XmlElement;
export function isElement(node: XmlNode): boolean {
  return node.nodeType === ELEMENT_NODE;
}

export function isNamed(element: XmlElement | undefined, namespace: string | null, name: string): boolean {
  return element?.localName === name && (element.namespaceURI || null) === namespace;
}

/** The children of an element that may hold only elements and white space. */
export function childElements<Kind extends XmlElement>(parent: Kind): Kind[] {
  const children: Kind[] = [];
  for (let node: XmlNode | null = parent.firstChild; node; node = node.nextSibling) {
    if (node.nodeType === ELEMENT_NODE) children.push(node as Kind);
    else if (/[^ \t\r\n]/.test(node.nodeValue ?? '')) throw misshapen(`${parent.nodeName} holds stray text`);
  }
  return children;
}

export function hasChildElements(parent: XmlElement): boolean {
  for (let node = parent.firstChild; node; node = node.nextSibling) if (isElement(node)) return true;
  return false;
}

/** The text of an element that may hold no other element. */
export function textOf(element: XmlElement): string {
  let text = '';
  for (let node = element.firstChild; node; node = node.nextSibling) {
    if (node.nodeType !== TEXT_NODE && node.nodeType !== CDATA_NODE) {
      throw misshapen(`${element.nodeName} holds more than text`);
    }
    text += node.nodeValue;
  }
  return text;
}

export function attributeValue(
  { attributes }: XmlElement,
  name: string,
  namespace: string | null = null,
): string | undefined {
  for (let index = 0; index < attributes.length; index += 1) {
    const { localName, namespaceURI, value } = attributes[index] as XmlAttribute;
    if (localName === name && (namespaceURI || null) === namespace) return value;
  }
  return undefined;
}

/** The attributes other than namespace declarations. */
export function plainAttributes(element: XmlElement): XmlAttribute[] {
  return attributesWhere(element, (attribute) => attribute.namespaceURI !== XMLNS);
}

export function namespaceDeclarations(element: XmlElement): XmlAttribute[] {
  return attributesWhere(element, (attribute) => attribute.namespaceURI === XMLNS);
}

export function misshapen(cause: string): KeysealError {
  return new KeysealError('bad-xml', `The XML does not have the expected shape: ${cause}.`);
}

function attributesWhere({ attributes }: XmlElement, test: (attribute: XmlAttribute) => boolean): XmlAttribute[] {
  const found: XmlAttribute[] = [];
  for (let index = 0; index < attributes.length; index += 1) {
    const attribute = attributes[index] as XmlAttribute;
    if (test(attribute)) found.push(attribute);
  }
  return found;
}
