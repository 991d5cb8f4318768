// Edits of the source text. Each returns the whole new text, in which nothing else has moved.
import { escapeAttribute, escapeText } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { childrenOf } from './xml.js';
import type { SourceXml } from './xml.js';

export function replaceElement(xml: SourceXml, element: Element, replacement: string): string {
  const { start, end } = xml.spanOf(element);
  return splice(xml.text, start, end, replacement);
}

/** Removes an element, and its line if it stood alone there. */
export function removeElement(xml: SourceXml, element: Element): string {
  const { start, end } = xml.spanOf(element);
  const lead = /^[\r\n]/.test(xml.text.slice(end, end + 1)) ? leadOf(xml.text, start) : '';
  return splice(xml.text, start - lead.length, end, '');
}

/** Adds a child, on a line of its own where its siblings have one. `lines` are indented from there by tabs. */
export function addChild(xml: SourceXml, parent: Element, lines: string[], where: 'first' | 'last' = 'last'): string {
  const { text } = xml;
  const span = xml.spanOf(parent);
  const content = text.slice(span.contentStart, span.contentEnd);
  const ownLead = parent === xml.root ? (/\r\n?|\n/.exec(text)?.[0] ?? '') : leadOf(text, span.start);
  const step = indentStep(xml);
  const sibling = childrenOf(parent)[0];
  const lead = sibling ? leadOf(text, xml.spanOf(sibling).start) : ownLead && ownLead + step;
  const added = lines.map((line) => lead + line.replace(/^\t+/, (tabs) => (lead && step).repeat(tabs.length))).join('');
  if (span.contentEnd === span.end) {
    const opening = text.slice(span.start, span.end - 2).trimEnd();
    return splice(text, span.start, span.end, `${opening}>${added}${ownLead}</${span.name}>`);
  }
  const at = span.contentStart + (where === 'first' ? 0 : content.trimEnd().length);
  return splice(text, at, at, content === '' ? added + ownLead : added);
}

export function setAttribute(xml: SourceXml, element: Element, name: string, value: string): string {
  const span = xml.spanOf(element);
  const attribute = /\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/y;
  let end = span.start + span.name.length + 1;
  attribute.lastIndex = end;
  for (let match = attribute.exec(xml.text); match; match = attribute.exec(xml.text)) {
    const [, found, quoted = ''] = match;
    end = attribute.lastIndex;
    if (found !== name) continue;
    const escaped = quoted.startsWith("'") ? escapeAttribute(value).replaceAll("'", '&apos;') : escapeAttribute(value);
    return splice(xml.text, end - quoted.length + 1, end - 1, escaped);
  }
  return splice(xml.text, end, end, ` ${name}="${escapeAttribute(value)}"`);
}

export function setText(xml: SourceXml, element: Element, value: string): string {
  return setContent(xml, element, escapeText(value));
}

export function setContent(xml: SourceXml, element: Element, markup: string): string {
  const { name, start, contentStart, contentEnd, end } = xml.spanOf(element);
  if (contentEnd < end) return splice(xml.text, contentStart, contentEnd, markup);
  return splice(xml.text, start, end, `${xml.text.slice(start, end - 2).trimEnd()}>${markup}</${name}>`);
}

/** The line end and indentation before a position; empty if something else is on that line. */
function leadOf(text: string, at: number): string {
  return /(?:\r\n?|\n)[ \t]*$/.exec(text.slice(Math.max(0, at - 200), at))?.[0] ?? '';
}

function indentStep(xml: SourceXml): string {
  const first = xml.elements[1];
  return first ? leadOf(xml.text, xml.spanOf(first).start).replace(/[\r\n]/g, '') : '  ';
}

function splice(text: string, start: number, end: number, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}
