import { ELEMENT_NODE, TEXT_NODE } from './nodes.js';
import type { XmlAttribute, XmlElement, XmlNode } from './nodes.js';

const UNESCAPED: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };

export class PlainText implements XmlNode {
  readonly nodeType = TEXT_NODE;
  readonly nodeName = '#text';
  readonly firstChild = null;
  nextSibling: PlainNode | null = null;

  /** `source` is already in canonical form. */
  constructor(
    readonly parentNode: PlainElement,
    readonly source: string,
  ) {}

  get nodeValue(): string {
    return this.source.includes('&') ? this.source.replace(/&\w+;/g, (name) => UNESCAPED[name] as string) : this.source;
  }
}

export type PlainNode = PlainElement | PlainText;

/** What a start tag holds besides its name. */
export interface PlainTag {
  attributes: readonly XmlAttribute[];
  /** The default namespace that it declares. */
  namespace?: string;
  /** Its prefix declarations, and its other attributes, each as canonical text. */
  prefixText: string;
  attributeText: string;
}

export class PlainElement implements XmlElement {
  readonly nodeType = ELEMENT_NODE;
  readonly nodeValue = null;
  readonly prefix = null;
  readonly namespaceURI: string | null;
  firstChild: PlainNode | null = null;
  nextSibling: PlainNode | null = null;
  private lastChild: PlainNode | null = null;

  constructor(
    readonly parentNode: PlainElement | null,
    readonly nodeName: string,
    private readonly tag: PlainTag,
  ) {
    this.namespaceURI = tag.namespace ?? parentNode?.namespaceURI ?? null;
  }

  get localName(): string {
    return this.nodeName;
  }

  get attributes(): readonly XmlAttribute[] {
    return this.tag.attributes;
  }

  append(child: PlainNode): void {
    if (this.lastChild) this.lastChild.nextSibling = child;
    else this.firstChild = child;
    this.lastChild = child;
  }

  removeChild(child: XmlNode): void {
    let node = this.firstChild;
    this.firstChild = this.lastChild = null;
    while (node) {
      const next: PlainNode | null = node.nextSibling;
      node.nextSibling = null;
      if (node !== child) this.append(node);
      node = next;
    }
  }

  /** Canonical XML 1.0 of this element, with the namespaces that it inherits. */
  canonical(): string {
    return this.render(null, this.rootPrefixText());
  }

  private rootPrefixText(): string {
    return this.parentNode?.rootPrefixText() ?? this.tag.prefixText;
  }

  private render(outerNamespace: string | null, prefixText: string): string {
    const namespaceText = this.namespaceURI === outerNamespace ? '' : ` xmlns="${this.namespaceURI}"`;
    let text = `<${this.nodeName}${namespaceText}${prefixText}${this.tag.attributeText}>`;
    for (let node = this.firstChild; node; node = node.nextSibling) {
      text += node instanceof PlainText ? node.source : node.render(this.namespaceURI, '');
    }
    return `${text}</${this.nodeName}>`;
  }
}
