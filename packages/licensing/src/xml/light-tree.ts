import { textValue, withLineFeeds } from './escapes.js';
import { CDATA_NODE, ELEMENT_NODE, TEXT_NODE } from './nodes.js';
import type { XmlAttribute, XmlElement, XmlNode } from './nodes.js';

export type LightNode = LightElement | LightText;

export class LightText implements XmlNode {
  readonly nodeName = '#text';
  readonly firstChild = null;
  nextSibling: LightNode | null = null;

  /** `source` is as it was written, and decoded only on demand. */
  constructor(
    readonly parentNode: LightElement,
    readonly nodeType: typeof TEXT_NODE | typeof CDATA_NODE,
    readonly source: string,
  ) {}

  get nodeValue(): string {
    return this.nodeType === CDATA_NODE ? withLineFeeds(this.source) : textValue(this.source);
  }
}

export class LightElement implements XmlElement {
  readonly nodeType = ELEMENT_NODE;
  readonly nodeValue = null;
  firstChild: LightNode | null = null;
  nextSibling: LightNode | null = null;
  private lastChild: LightNode | null = null;

  /** `attributes` are in canonical order, the namespace declarations first. */
  constructor(
    readonly parentNode: LightElement | null,
    readonly nodeName: string,
    readonly prefix: string | null,
    readonly namespaceURI: string | null,
    readonly attributes: readonly XmlAttribute[],
  ) {}

  get localName(): string {
    return this.prefix === null ? this.nodeName : this.nodeName.slice(this.prefix.length + 1);
  }

  append(child: LightNode): void {
    if (this.lastChild) this.lastChild.nextSibling = child;
    else this.firstChild = child;
    this.lastChild = child;
  }

  removeChild(child: XmlNode): void {
    let node = this.firstChild;
    this.firstChild = this.lastChild = null;
    while (node) {
      const next: LightNode | null = node.nextSibling;
      node.nextSibling = null;
      if (node !== child) this.append(node);
      node = next;
    }
  }
}
