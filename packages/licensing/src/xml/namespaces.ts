import { XMLNS } from './nodes.js';
import type { XmlAttribute } from './nodes.js';

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';

/** The namespace of each prefix at one place in a document. The default namespace has the empty prefix. */
export class Bindings {
  private readonly namespaces = new Map([['xml', XML_NAMESPACE]]);
  private readonly hidden: Array<[prefix: string, namespace: string]> = [];

  /** Empty for a prefix that is not bound. */
  get(prefix: string): string {
    return this.namespaces.get(prefix) ?? '';
  }

  bind(prefix: string, namespace: string): void {
    this.hidden.push([prefix, this.get(prefix)]);
    this.namespaces.set(prefix, namespace);
  }

  /** Taken at an element's start, for `restore` at its end. */
  mark(): number {
    return this.hidden.length;
  }

  restore(mark: number): void {
    while (this.hidden.length > mark) this.namespaces.set(...(this.hidden.pop() as [string, string]));
  }
}

/** The prefix that an `xmlns` attribute declares. */
export function declaredPrefix({ prefix, localName }: XmlAttribute): string {
  return prefix === null ? '' : (localName as string);
}

/** The order of Canonical XML: declarations by prefix, then the other attributes by namespace and name. */
export function canonicalOrder(left: XmlAttribute, right: XmlAttribute): number {
  if (left.namespaceURI === right.namespaceURI) {
    return left.prefix === right.prefix || left.namespaceURI === XMLNS
      ? compare(left.name, right.name)
      : compare(left.localName as string, right.localName as string);
  }
  if (left.namespaceURI === XMLNS) return -1;
  return right.namespaceURI === XMLNS ? 1 : compare(left.namespaceURI ?? '', right.namespaceURI ?? '');
}

function compare(left: string, right: string): number {
  return left < right ? -1 : left === right ? 0 : 1;
}
