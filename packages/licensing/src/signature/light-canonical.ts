import { KeysealError } from '@keyseal/core';
import { LightElement } from '../xml/light-tree.js';
import type { LightText } from '../xml/light-tree.js';
import { Bindings, canonicalOrder, declaredPrefix } from '../xml/namespaces.js';
import { TEXT_NODE, XMLNS } from '../xml/nodes.js';
import type { XmlAttribute } from '../xml/nodes.js';
import type { Canonicalization } from './algorithms.js';

/** Escapes lengthen a text, and the exclusive form repeats a namespace on every element that uses it. */
const MAX_LENGTH = 2 * 1024 * 1024;
const NOT_CANONICAL_TEXT = /[>\r]|&(?!amp;|lt;|gt;)/;
const TEXT_ESCAPES = Object.entries({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#xD;' });
const VALUE_ESCAPES = Object.entries({
  '&': '&amp;',
  '<': '&lt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
});

/** Canonical XML 1.0, or its exclusive form, of an element in its place. Throws `too-large`. */
export function canonicalizeLight(element: LightElement, method: Canonicalization): string {
  const writer = new CanonicalWriter(method);
  writer.element(element, method === 'inclusive' ? withInherited(element) : element.attributes);
  return writer.output;
}

class CanonicalWriter {
  output = '';
  private readonly written = new Bindings();

  constructor(private readonly method: Canonicalization) {}

  element(element: LightElement, attributes: readonly XmlAttribute[]): void {
    const mark = this.written.mark();
    this.output += `<${element.nodeName}`;
    if (this.method === 'exclusive') this.declareUsed(element);
    for (const attribute of attributes) {
      if (attribute.namespaceURI !== XMLNS) this.attribute(attribute.name, attribute.value);
      else if (this.method === 'inclusive') this.declare(declaredPrefix(attribute), attribute.value);
    }
    this.output += '>';
    for (let node = element.firstChild; node; node = node.nextSibling) {
      if (node instanceof LightElement) this.element(node, node.attributes);
      else this.output += canonicalText(node);
    }
    this.output += `</${element.nodeName}>`;
    if (this.output.length > MAX_LENGTH) throw new KeysealError('too-large', 'The XML is too long in canonical form.');
    this.written.restore(mark);
  }

  private declareUsed({ prefix, namespaceURI, attributes }: LightElement): void {
    if (attributes.length === 0) return this.declare(prefix ?? '', namespaceURI ?? '');
    const used = new Map([[prefix ?? '', namespaceURI]]);
    for (const attribute of attributes) {
      if (attribute.prefix !== null && attribute.prefix !== 'xmlns') used.set(attribute.prefix, attribute.namespaceURI);
    }
    for (const name of [...used.keys()].sort()) this.declare(name, used.get(name) ?? '');
  }

  private declare(prefix: string, namespace: string): void {
    if (this.written.get(prefix) === namespace) return;
    this.written.bind(prefix, namespace);
    this.attribute(prefix === '' ? 'xmlns' : `xmlns:${prefix}`, namespace);
  }

  private attribute(name: string, value: string): void {
    this.output += ` ${name}="${/[&<"\t\n\r]/.test(value) ? escaped(value, VALUE_ESCAPES) : value}"`;
  }
}

/** The first element of the output takes on the namespaces and the `xml:` attributes of those around it. */
function withInherited(element: LightElement): readonly XmlAttribute[] {
  if (!element.parentNode) return element.attributes;
  const nearest = new Map<string, XmlAttribute>();
  for (let holder: LightElement | null = element; holder; holder = holder.parentNode) {
    for (const attribute of holder.attributes) {
      const counts = holder === element || attribute.namespaceURI === XMLNS || attribute.prefix === 'xml';
      if (counts && !nearest.has(attribute.name)) nearest.set(attribute.name, attribute);
    }
  }
  return [...nearest.values()].sort(canonicalOrder);
}

function canonicalText(text: LightText): string {
  const isCanonical = text.nodeType === TEXT_NODE && !NOT_CANONICAL_TEXT.test(text.source);
  return isCanonical ? text.source : escaped(text.nodeValue, TEXT_ESCAPES);
}

function escaped(value: string, escapes: ReadonlyArray<[string, string]>): string {
  let text = value;
  for (const [character, escape] of escapes) if (text.includes(character)) text = text.split(character).join(escape);
  return text;
}
