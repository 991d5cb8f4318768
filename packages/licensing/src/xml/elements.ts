import type { Attr, Element, Node } from '@xmldom/xmldom';
import { KeysealError } from '../errors.js';

const ELEMENT_NODE = 1;
const XMLNS = 'http://www.w3.org/2000/xmlns/';

export function isElement(node: Node): node is Element {
  return node.nodeType === ELEMENT_NODE;
}

export function isNamed(element: Element | undefined, namespace: string | null, name: string): element is Element {
  return element?.localName === name && (element.namespaceURI || null) === namespace;
}

/** The children of an element that may hold only elements and white space. */
export function childElements(parent: Element): Element[] {
  const children: Element[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (isElement(node)) children.push(node);
    else if (/[^ \t\r\n]/.test(node.nodeValue ?? '')) throw misshapen(`${parent.nodeName} holds stray text`);
  }
  return children;
}

/** The text of an element that may hold no other element. */
export function textOf(element: Element): string {
  let text = '';
  for (let node = element.firstChild; node; node = node.nextSibling) {
    if (node.nodeType !== node.TEXT_NODE && node.nodeType !== node.CDATA_SECTION_NODE) {
      throw misshapen(`${element.nodeName} holds more than text`);
    }
    text += node.nodeValue;
  }
  return text;
}

/** The attributes other than namespace declarations. */
export function plainAttributes(element: Element): Attr[] {
  return attributesWhere(element, (attribute) => attribute.namespaceURI !== XMLNS);
}

export function namespaceDeclarations(element: Element): Attr[] {
  return attributesWhere(element, (attribute) => attribute.namespaceURI === XMLNS);
}

export function misshapen(cause: string): KeysealError {
  return new KeysealError('bad-xml', `The XML does not have the expected shape: ${cause}.`);
}

function attributesWhere({ attributes }: Element, test: (attribute: Attr) => boolean): Attr[] {
  const found: Attr[] = [];
  for (let index = 0; index < attributes.length; index += 1) {
    const attribute = attributes[index] as Attr;
    if (test(attribute)) found.push(attribute);
  }
  return found;
}
