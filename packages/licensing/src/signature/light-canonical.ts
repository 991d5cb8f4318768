import { KeysealError } from '@keyseal/core';
import { LightElement } from '../xml/light-tree.js';
import type { LightNode } from '../xml/light-tree.js';
import { Bindings, canonicalOrder, declaredPrefix } from '../xml/namespaces.js';
import { XMLNS } from '../xml/nodes.js';
import type { XmlAttribute } from '../xml/nodes.js';
import { STEP_LENGTH } from '../xml/steps.js';
import type { Steps } from '../xml/steps.js';
import type { Canonicalization } from './algorithms.js';

/** Escapes lengthen a text, and the exclusive form repeats a namespace on every element that uses it. */
const MAX_LENGTH = 2 * 1024 * 1024;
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
export function* lightCanonicalSteps(element: LightElement, method: Canonicalization): Steps<string> {
  const writer = new CanonicalWriter(element, method);
  // A string made of many pieces keeps them all alive, and collecting garbage around them costs more than the writing.
  const chunks: Buffer[] = [];
  for (let length = 0; ; yield) {
    const text = writer.step();
    if (writer.isDone) return chunks.length === 0 ? text : Buffer.concat(chunks).toString() + text;
    if ((length += text.length) > MAX_LENGTH)
      throw new KeysealError('too-large', 'The XML is too long in canonical form.');
    chunks.push(Buffer.from(text));
  }
}

class CanonicalWriter {
  private output = '';
  private readonly written = new Bindings();
  private readonly marks: number[] = [];
  private current: LightElement | null;
  /** The child of `current` to write next; null when its end tag is due. */
  private next: LightNode | null = null;

  constructor(
    private readonly top: LightElement,
    private readonly method: Canonicalization,
  ) {
    this.current = top;
    this.open(top, method === 'inclusive' ? withInherited(top) : top.attributes);
  }

  get isDone(): boolean {
    return this.current === null;
  }

  step(): string {
    while (this.current && this.output.length < STEP_LENGTH) {
      const node = this.next;
      if (node === null) this.close(this.current);
      else if (node instanceof LightElement) this.open(node, node.attributes);
      else {
        this.output += /[&<>\r]/.test(node.nodeValue) ? escaped(node.nodeValue, TEXT_ESCAPES) : node.nodeValue;
        this.next = node.nextSibling;
      }
    }
    const text = this.output;
    this.output = '';
    return text;
  }

  private open(element: LightElement, attributes: readonly XmlAttribute[]): void {
    this.marks.push(this.written.mark());
    this.output += `<${element.nodeName}`;
    if (this.method === 'exclusive') this.declareUsed(element);
    for (const attribute of attributes) {
      if (attribute.namespaceURI !== XMLNS) this.attribute(attribute.name, attribute.value);
      else if (this.method === 'inclusive') this.declare(declaredPrefix(attribute), attribute.value);
    }
    this.output += '>';
    this.current = element;
    this.next = element.firstChild;
  }

  private close(element: LightElement): void {
    this.output += `</${element.nodeName}>`;
    this.written.restore(this.marks.pop() as number);
    this.current = element === this.top ? null : element.parentNode;
    this.next = element.nextSibling;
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

function escaped(value: string, escapes: ReadonlyArray<[string, string]>): string {
  let text = value;
  for (const [character, escape] of escapes) if (text.includes(character)) text = text.split(character).join(escape);
  return text;
}
