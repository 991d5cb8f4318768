import { KeysealError, quote } from '@keyseal/core';
import { attributeText, textValue, withLineFeeds } from './escapes.js';
import { LightElement, LightText } from './light-tree.js';
import { Bindings, canonicalOrder, declaredPrefix, XML_NAMESPACE } from './namespaces.js';
import { CDATA_NODE, TEXT_NODE, XMLNS } from './nodes.js';
import type { XmlAttribute, XmlTree } from './nodes.js';
import { scanSteps } from './scan.js';
import type { ContentHandler, WrittenAttribute } from './scan.js';
import { atOnce } from './steps.js';
import type { Steps } from './steps.js';

const NO_ATTRIBUTES: readonly XmlAttribute[] = [];

/**
 * Reads a document without comments or instructions into a read-only tree; throws `bad-xml` or `too-large`.
 * For text from anyone, such as a license: the cost grows with the size alone, and is a fraction of xmldom's.
 */
export function readXml(xml: string): XmlTree {
  return atOnce(readXmlSteps(xml));
}

export function* readXmlSteps(xml: string): Steps<XmlTree> {
  const builder = new TreeBuilder();
  yield* scanSteps(xml, { content: builder });
  const root = builder.root as LightElement;
  // With no comments or instructions around it, the root's canonical form is the document's.
  return { document: root, root };
}

class TreeBuilder implements ContentHandler {
  root: LightElement | undefined;
  private current: LightElement | null = null;
  private readonly bindings = new Bindings();
  private readonly marks: number[] = [];

  open(name: string, written: readonly WrittenAttribute[]): void {
    if (name === 'xmlns') throw unusable('an element has a reserved name');
    this.marks.push(this.bindings.mark());
    const attributes = written.length > 0 ? this.attributes(written) : NO_ATTRIBUTES;
    const prefix = prefixOf(name);
    const namespace = prefix === null ? this.bindings.get('') || null : this.namespaceOf(prefix);
    const element = new LightElement(this.current, name, prefix, namespace, attributes);
    this.current?.append(element);
    this.root ??= element;
    this.current = element;
  }

  close(): void {
    this.bindings.restore(this.marks.pop() as number);
    this.current = this.current?.parentNode ?? null;
  }

  text(source: string, isCdata: boolean): void {
    const value = isCdata ? withLineFeeds(source) : textValue(source);
    this.current?.append(new LightText(this.current, isCdata ? CDATA_NODE : TEXT_NODE, value));
  }

  private attributes(written: readonly WrittenAttribute[]): XmlAttribute[] {
    const attributes = written.map(({ name, source }) => {
      const prefix = prefixOf(name);
      const localName = prefix === null ? name : name.slice(prefix.length + 1);
      const namespaceURI: string | null = (prefix ?? name) === 'xmlns' ? XMLNS : null;
      return { name, prefix, localName, namespaceURI, value: attributeText(source) } as Writable<XmlAttribute>;
    });
    for (const attribute of attributes) {
      if (attribute.namespaceURI === XMLNS) this.declare(declaredPrefix(attribute), attribute.value);
    }
    for (const attribute of attributes) {
      if (attribute.prefix !== null) attribute.namespaceURI ??= this.namespaceOf(attribute.prefix);
    }
    return attributes.length > 1 ? attributes.sort(orderOfDistinct) : attributes;
  }

  private declare(prefix: string, namespace: string): void {
    const isReserved =
      prefix === 'xmlns' || namespace === XMLNS || (prefix === 'xml') !== (namespace === XML_NAMESPACE);
    if (isReserved || (prefix !== '' && namespace === '')) throw unusable('a namespace is declared wrongly');
    this.bindings.bind(prefix, namespace);
  }

  private namespaceOf(prefix: string): string {
    const namespace = this.bindings.get(prefix);
    if (namespace === '') throw unusable(`the prefix ${quote(prefix)} is not declared`);
    return namespace;
  }
}

type Writable<Type> = { -readonly [Key in keyof Type]: Type[Key] };

/** A sort compares every two neighbours of its result, so it meets one attribute that two prefixes spell. */
function orderOfDistinct(left: XmlAttribute, right: XmlAttribute): number {
  const order = canonicalOrder(left, right);
  if (order === 0) throw unusable('an attribute is given twice');
  return order;
}

function prefixOf(name: string): string | null {
  const colon = name.indexOf(':');
  return colon < 0 ? null : name.slice(0, colon);
}

function unusable(cause: string): KeysealError {
  return new KeysealError('bad-xml', `The XML is not usable: ${cause}.`);
}
