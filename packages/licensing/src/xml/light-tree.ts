import { ELEMENT_NODE } from './nodes.js';
import type { CDATA_NODE, TEXT_NODE, XmlAttribute, XmlElement, XmlNode } from './nodes.js';

export type LightNode = LightElement | LightText;

export class LightText implements XmlNode {
  nextSibling: LightNode | null = null;

  constructor(
    readonly parentNode: LightElement,
    readonly nodeType: typeof TEXT_NODE | typeof CDATA_NODE,
    readonly nodeValue: string,
  ) {}

  get nodeName(): string {
    return '#text';
  }

  get firstChild(): null {
    return null;
  }
}

export class LightElement implements XmlElement {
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

  get nodeType(): number {
    return ELEMENT_NODE;
  }

  get nodeValue(): null {
    return null;
  }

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
