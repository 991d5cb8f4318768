import { KeysealError } from '@keyseal/core';
import { canonicalize, isElement, LICENSE_ROOT, parseXml, REVOCATION_ROOT } from '@keyseal/licensing/xml';
import type { ElementSpan, ParsedXml } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { codecOf } from './encoding.js';
import type { Content, SameKind } from './encoding.js';

/** The largest configuration file or manifest, in bytes. */
export const CONFIG_LIMIT = 4 * 1024 * 1024;
export const MANIFEST_ROOT = 'FileManifest';

const OTHER_KINDS = new Map([
  [LICENSE_ROOT, 'a license'],
  [REVOCATION_ROOT, 'a revocation list'],
  [MANIFEST_ROOT, 'a manifest'],
]);

/** A parsed file that remembers where each element stands, so that an edit changes nothing else. */
export interface SourceXml extends ParsedXml {
  text: string;
  /** In document order. */
  elements: Element[];
  spanOf(element: Element): ElementSpan;
}

export function parseSource(text: string): SourceXml {
  const spans: ElementSpan[] = [];
  const parsed = parseXml(text, { allowComments: true, onElement: (span) => spans.push(span) });
  spans.sort((left, right) => left.start - right.start);
  const elements = withDescendants(parsed.root);
  const byElement = new Map(elements.map((element, index) => [element, spans[index]]));
  return { ...parsed, text, elements, spanOf: (element) => byElement.get(element) as ElementSpan };
}

export function decodeXml(content: Content): string {
  if (content.length > CONFIG_LIMIT) {
    throw new KeysealError('too-large', 'The file is larger than 4 MB. Is it the right file?');
  }
  const text = typeof content === 'string' ? content.replace(/^\uFEFF/, '') : codecOf(content).decode(content);
  if (/^\s*</.test(text)) return text;
  const advice =
    text.trim() === '' ? 'it is empty. Choose the right file' : 'it is not XML. Sign other files with a manifest';
  throw new KeysealError('not-a-config', `This is not a configuration file: ${advice}.`);
}

/** Parses a configuration file, and refuses the other documents that the same keys sign. */
export function parseConfig(content: Content): SourceXml {
  const xml = parseSource(decodeXml(content));
  const kind = OTHER_KINDS.get(nameOf(xml.root));
  if (kind) throw new KeysealError('not-a-config', `This is ${kind}, not a configuration file. Choose the right file.`);
  return xml;
}

/** The edited text in the encoding of the original, with its byte-order mark. */
export function encodeLike<Input extends Content>(original: Input, text: string): SameKind<Input> {
  const encoded = typeof original === 'string' ? withMark(original, text) : encodeBytes(original, text);
  if (encoded.length <= CONFIG_LIMIT) return encoded as SameKind<Input>;
  throw new KeysealError('too-large', 'The file would grow past 4 MB. Move large values to a sealed asset.');
}

function withMark(original: string, text: string): string {
  return original.startsWith('\uFEFF') ? `\uFEFF${text}` : text;
}

function encodeBytes(original: Uint8Array, text: string): Uint8Array {
  const codec = codecOf(original);
  const fitted = codec.fit(text);
  const meaning = (xml: string): string => canonicalize(parseSource(xml).document);
  const before = codec.decode(original);
  const readable = codec.fit(before) === before;
  if (readable && (fitted === text || meaning(fitted) === meaning(text))) return codec.encode(fitted);
  throw new KeysealError('bad-encoding', 'The encoding that the file declares cannot hold its text. Save it as UTF-8.');
}

export function nameOf(element: Element): string {
  return element.localName ?? element.nodeName;
}

export function attributeOf(element: Element | undefined, name: string): string | undefined {
  return element?.getAttributeNode(name)?.value;
}

export function childrenOf(parent: Element, name?: string): Element[] {
  const children: Element[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (isElement(node) && (name === undefined || nameOf(node) === name)) children.push(node);
  }
  return children;
}

export function withDescendants(element: Element, found: Element[] = []): Element[] {
  found.push(element);
  for (const child of childrenOf(element)) withDescendants(child, found);
  return found;
}

export function sourceOf(xml: SourceXml, element: Element): string {
  const { start, end } = xml.spanOf(element);
  return xml.text.slice(start, end);
}
