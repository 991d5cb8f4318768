import { KeysealError, NOT_XML_CHARACTER } from '@keyseal/core';
import { atOnce, STEP_LENGTH } from './steps.js';
import type { Steps } from './steps.js';

/** Past any of these, XML is refused before a tree is built. Within them, cost grows with the size. */
export const XML_LIMITS = {
  depth: 64,
  nodes: 50_000,
  attributesPerElement: 256,
  namespaces: 256,
  namespaceLength: 1024,
  escapesPerTag: 10_000,
} as const;

/** Where an element stands in the source text. The root has depth 0. */
export interface ElementSpan {
  name: string;
  depth: number;
  start: number;
  contentStart: number;
  contentEnd: number;
  end: number;
}

export interface WrittenAttribute {
  name: string;
  /** What stands between the quotes. */
  source: string;
}

/** Is told of the root's content as the scan passes it. */
export interface ContentHandler {
  open(name: string, attributes: readonly WrittenAttribute[]): void;
  close(): void;
  text(source: string, isCdata: boolean): void;
}

export interface ScanOptions {
  /** Allow comments and processing instructions. Neither belongs in a license, where they could split a value. */
  allowComments?: boolean;
  /** Called as each element ends. */
  onElement?: (span: ElementSpan) => void;
  content?: ContentHandler;
}

const S = '[ \\t\\r\\n]';
const NAME_START =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD';
const LOCAL_NAME = `[${NAME_START}][\\u0300-\\u036F${NAME_START}0-9.\\xB7-]*`;
const NAME = `${LOCAL_NAME}(?::${LOCAL_NAME})?`;
const pseudoAttribute = (name: string, value: string): string => `${S}+${name}${S}*=${S}*(?:"${value}"|'${value}')`;

const DECLARATION = new RegExp(
  `^<\\?xml${pseudoAttribute('version', '1\\.0')}(?:${pseudoAttribute('encoding', '[A-Za-z][\\w.-]*')})?` +
    `(?:${pseudoAttribute('standalone', '(?:yes|no)')})?${S}*\\?>`,
);
const START_TAG = new RegExp(`<${NAME}`, 'y');
const ATTRIBUTE = new RegExp(`${S}+(${NAME})${S}*=${S}*("[^<"]*"|'[^<']*')`, 'y');
const START_TAG_END = new RegExp(`${S}*/?>`, 'y');
const END_TAG_END = new RegExp(`${S}*>`, 'y');
const INSTRUCTION = new RegExp(`<\\?(?![Xx][Mm][Ll][ \\t\\r\\n?])${LOCAL_NAME}(?=${S}|\\?>)`, 'y');
const LONGEST_UNIT = '&#x00000000;'.length;
const UNFINISHED = /(?:&[#\w]*|[\r\uD800-\uDBFF])$/;
const ESCAPE = /[&"\t\n\r]/g;
const NO_ATTRIBUTES: readonly WrittenAttribute[] = [];
const REFERENCE = /&(?:amp|lt|gt|quot|apos|#(?:\d{1,8}|x[\dA-Fa-f]{1,8}));/y;

/**
 * Checks that text is well-formed XML 1.0 within the limits and without a DOCTYPE; throws `bad-xml` or `too-large`.
 * xmldom forgives errors that other parsers refuse, and a verifier must not.
 */
export function scanXml(xml: string, options: ScanOptions = {}): void {
  atOnce(scanSteps(xml, options));
}

export function scanSteps(xml: string, options: ScanOptions): Steps<void> {
  return new Scanner(xml, options).run();
}

/** Counting is far cheaper than reading up to the limit. Only in a comment, CDATA or instruction is "<" no tag. */
function hasTooManyElements(xml: string): boolean {
  if (xml.length < XML_LIMITS.nodes * '<a/>'.length || /<!|<\?(?!xml )/.test(xml)) return false;
  const start = /<[^/?!]/g;
  let count = 0;
  while (count <= XML_LIMITS.nodes && start.test(xml)) count += 1;
  return count > XML_LIMITS.nodes;
}

class Scanner {
  private at = 0;
  private nodes = 0;
  private namespaces = 0;
  private cdataEnd = 0;
  private hasRoot = false;
  private readonly open: ElementSpan[] = [];

  constructor(
    private readonly xml: string,
    private readonly options: ScanOptions,
  ) {}

  *run(): Steps<void> {
    const { xml } = this;
    const forbidden = xml.search(NOT_XML_CHARACTER);
    if (forbidden >= 0) this.fail('a control character', forbidden);
    if (hasTooManyElements(xml)) this.exceed(`more than ${XML_LIMITS.nodes} elements and attributes`);
    this.at = DECLARATION.exec(xml)?.[0].length ?? 0;
    while (this.step()) yield;
    if (!this.hasRoot || this.open.length > 0) this.fail('the end is missing');
  }

  /** Says whether there is more. */
  private step(): boolean {
    const { xml } = this;
    for (const end = Math.min(this.at + STEP_LENGTH, xml.length); this.at < end;) {
      if (this.at < this.cdataEnd) this.cdata();
      else if (xml[this.at] !== '<') this.text();
      else if (xml[this.at + 1] === '/') this.endTag();
      else if (xml[this.at + 1] === '!' || xml[this.at + 1] === '?') this.special();
      else this.startTag();
    }
    return this.at < xml.length;
  }

  private text(): void {
    const next = this.xml.indexOf('<', this.at);
    const text = this.pieceUpTo(next < 0 ? this.xml.length : next);
    if (this.open.length === 0 && /[^ \t\r\n]/.test(text)) this.fail('text outside the root element');
    if (this.xml.slice(this.at, this.at + text.length + 2).includes(']]>')) this.fail('"]]>" in text');
    this.references(text);
    this.options.content?.text(text, false);
    this.at += text.length;
  }

  private startTag(): void {
    const start = this.at;
    if (!this.skip(START_TAG)) this.fail('a broken tag');
    const name = this.xml.slice(start + 1, this.at);
    if (this.hasRoot && this.open.length === 0) this.fail('a second root element');
    if (this.open.length >= XML_LIMITS.depth) this.exceed(`more than ${XML_LIMITS.depth} levels of nesting`);
    this.hasRoot = true;
    this.countNode();
    const attributes = this.xml[this.at] === '>' ? NO_ATTRIBUTES : this.attributes();
    if (!this.skip(START_TAG_END)) this.fail('a broken tag');
    const isEmpty = this.xml[this.at - 2] === '/';
    this.options.content?.open(name, attributes);
    const span = { name, depth: this.open.length, start, contentStart: this.at, contentEnd: this.at, end: this.at };
    if (isEmpty) this.close(span);
    else this.open.push(span);
  }

  private attributes(): WrittenAttribute[] {
    const attributes: WrittenAttribute[] = [];
    const names = new Set<string>();
    let escapes = 0;
    for (let match = this.take(ATTRIBUTE); match; match = this.take(ATTRIBUTE)) {
      const name = match[1] as string;
      const source = (match[2] as string).slice(1, -1);
      if (names.has(name)) this.fail('an attribute that is given twice');
      if (names.add(name).size > XML_LIMITS.attributesPerElement) this.exceed('too many attributes on one element');
      if (name === 'xmlns' || name.startsWith('xmlns:')) this.countNamespace(name, source);
      // A tag is read in one step, however long it is.
      while (ESCAPE.test(source)) {
        if (++escapes <= XML_LIMITS.escapesPerTag) continue;
        ESCAPE.lastIndex = 0;
        this.exceed('too many references and line breaks in one tag');
      }
      this.countNode();
      this.references(source);
      attributes.push({ name, source });
    }
    return attributes;
  }

  private countNamespace(name: string, source: string): void {
    if (name !== 'xmlns' && ++this.namespaces > XML_LIMITS.namespaces) this.exceed('too many namespaces');
    // A namespace is written once, but compared and copied wherever it is used.
    const { namespaceLength } = XML_LIMITS;
    if (source.length > namespaceLength) this.exceed(`a namespace of more than ${namespaceLength} characters`);
  }

  private endTag(): void {
    const contentEnd = this.at;
    const span = this.open.pop();
    this.at += 2 + (span?.name.length ?? 0);
    if (!span || !this.xml.startsWith(span.name, contentEnd + 2) || !this.skip(END_TAG_END)) {
      this.fail('an end tag that does not match', contentEnd);
    }
    span.contentEnd = contentEnd;
    span.end = this.at;
    this.close(span);
  }

  private close(span: ElementSpan): void {
    this.options.content?.close();
    this.options.onElement?.(span);
  }

  private cdata(): void {
    const text = this.pieceUpTo(this.cdataEnd);
    this.options.content?.text(text, true);
    this.at += text.length;
    if (this.at === this.cdataEnd) this.at += ']]>'.length;
  }

  private startCdata(): void {
    const start = this.at + '<![CDATA['.length;
    this.skipPast(']]>', start - this.at);
    this.cdataEnd = this.at - ']]>'.length;
    if (start < this.cdataEnd) this.at = start;
  }

  /** A long text is taken in pieces of a step, cut where no reference, line end or character is split. */
  private pieceUpTo(end: number): string {
    let cut = this.at + STEP_LENGTH;
    if (end <= cut + LONGEST_UNIT) return this.xml.slice(this.at, end);
    const before = this.xml.slice(cut - LONGEST_UNIT, cut);
    cut -= UNFINISHED.exec(before)?.[0].length ?? 0;
    return this.xml.slice(this.at, cut);
  }

  private special(): void {
    this.countNode();
    if (this.open.length > 0 && this.xml.startsWith('<![CDATA[', this.at)) return this.startCdata();
    if (this.xml.startsWith('<!DOCTYPE', this.at)) this.fail('a DOCTYPE, which is not allowed');
    if (!this.options.allowComments) this.fail('a comment or instruction, which is not allowed');
    if (this.skip(INSTRUCTION)) return this.skipPast('?>', 0);
    if (!this.xml.startsWith('<!--', this.at)) this.fail('a broken tag');
    this.skipPast('--', 4);
    if (this.xml[this.at++] !== '>') this.fail('"--" inside a comment');
  }

  private references(text: string): void {
    for (let at = text.indexOf('&'); at >= 0; at = text.indexOf('&', at + 1)) {
      REFERENCE.lastIndex = at;
      if (!REFERENCE.test(text)) this.fail('an "&" that should be written "&amp;"');
      if (text[at + 1] !== '#') continue;
      const point = Number(`0${text.slice(at + 2, REFERENCE.lastIndex - 1)}`);
      if (point > 0x10ffff || NOT_XML_CHARACTER.test(String.fromCodePoint(point))) this.fail('a control character');
    }
  }

  private skipPast(terminator: string, offset: number): void {
    const end = this.xml.indexOf(terminator, this.at + offset);
    this.at = end < 0 ? this.fail('the end is missing') : end + terminator.length;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.xml);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.xml)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private countNode(): void {
    if (++this.nodes > XML_LIMITS.nodes) this.exceed(`more than ${XML_LIMITS.nodes} elements and attributes`);
  }

  private fail(cause: string, at: number = this.at): never {
    let line = 1;
    for (let index = 0; index < at; index += 1) if (this.xml.charCodeAt(index) === 0x0a) line += 1;
    throw new KeysealError('bad-xml', `The XML is not usable at line ${line}: ${cause}.`);
  }

  private exceed(cause: string): never {
    throw new KeysealError('too-large', `The XML has ${cause}.`);
  }
}
