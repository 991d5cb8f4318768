import { NOT_XML_CHARACTER } from '@keyseal/core';
import { XMLNS } from './nodes.js';
import type { XmlAttribute, XmlTree } from './nodes.js';
import { PlainElement, PlainText } from './plain-tree.js';
import type { PlainTag } from './plain-tree.js';
import { XML_LIMITS } from './scan.js';

const DECLARATION = /^<\?xml version="1\.0" encoding="utf-(?:8|16)"\?>/;
const NAME = '[A-Za-z_][\\w.-]*';
const START_TAG = new RegExp(`<(?!xmlns)(${NAME})((?: ${NAME}(?::${NAME})?="[^"<>&\\t\\n\\r]*"){0,8})( ?/)?>`, 'y');
const ATTRIBUTE = / ((?:([^:=]+):)?([^=]+))="([^"]*)"/y;
const NOT_CANONICAL_TEXT = /[>\r]|&(?!amp;|lt;|gt;)/;
const ORDINARY_NAMESPACE = /^(?!http:\/\/www\.w3\.org\/(XML\/1998|2000\/xmlns))(https?:\/\/|urn:)/;
const BARE_TAG: PlainTag = { attributes: [], prefixText: '', attributeText: '' };

/**
 * Reads the plain form in which .NET and Keyseal write licenses, several times faster than xmldom: ASCII names without
 * prefixes, prefixes declared on the root only, and text that is already canonical. For any other text, well-formed
 * or not, it returns undefined and the full parser decides.
 */
export function parsePlainXml(xml: string): (XmlTree & { root: PlainElement }) | undefined {
  if (NOT_XML_CHARACTER.test(xml)) return undefined;
  const prefixes = new Map<string, string>();
  let root: PlainElement | undefined;
  let open: PlainElement | null = null;
  let [depth, nodes] = [0, 0];
  let at = DECLARATION.exec(xml)?.[0].length ?? 0;

  do {
    if (open && xml[at + 1] === '/') {
      const nameEnd: number = at + 2 + open.nodeName.length;
      if (!xml.startsWith(open.nodeName, at + 2) || xml[nameEnd] !== '>') return undefined;
      at = nameEnd + 1;
      open = open.parentNode;
      depth -= 1;
    } else {
      START_TAG.lastIndex = at;
      const match = START_TAG.exec(xml);
      const tag = match && (match[2] ? readTag(match[2], prefixes, !root) : BARE_TAG);
      if (!match || !tag) return undefined;
      nodes += 1 + tag.attributes.length;
      if (nodes > XML_LIMITS.nodes || depth >= XML_LIMITS.depth) return undefined;
      const element: PlainElement = new PlainElement(open, match[1] as string, tag);
      open?.append(element);
      root ??= element;
      at = START_TAG.lastIndex;
      if (!match[3]) {
        open = element;
        depth += 1;
      }
    }
    if (open && xml[at] !== '<') {
      const end = xml.indexOf('<', at);
      const text = xml.slice(at, end);
      if (end < 0 || NOT_CANONICAL_TEXT.test(text)) return undefined;
      open.append(new PlainText(open, text));
      at = end;
    }
  } while (open);

  // With no comments or instructions around it, the root's canonical form is the document's.
  return root && at === xml.length ? { document: root, root } : undefined;
}

function readTag(source: string, prefixes: Map<string, string>, isRoot: boolean): PlainTag | undefined {
  const found: RegExpExecArray[] = [];
  ATTRIBUTE.lastIndex = 0;
  for (let match = ATTRIBUTE.exec(source); match; match = ATTRIBUTE.exec(source)) found.push(match);
  if (found.length > 1) found.sort((left, right) => ((left[1] as string) < (right[1] as string) ? -1 : 1));

  const attributes: XmlAttribute[] = [];
  const tag: PlainTag = { attributes, prefixText: '', attributeText: '' };
  let prefixed: RegExpExecArray | undefined;
  let previous = '';
  for (const match of found) {
    const [text, name = '', prefix, localName = '', value = ''] = match;
    if (name === previous) return undefined;
    previous = name;
    if (name === 'xmlns' || prefix === 'xmlns') {
      if (!ORDINARY_NAMESPACE.test(value) || (prefix && (!isRoot || /^xml/i.test(localName)))) return undefined;
      if (prefix) prefixes.set(localName, value);
      if (prefix) tag.prefixText += text;
      else tag.namespace = value;
      attributes.push({ name, prefix: prefix ?? null, localName, namespaceURI: XMLNS, value });
    } else if (prefix === undefined) {
      tag.attributeText += text;
      attributes.push({ name, prefix: null, localName, namespaceURI: null, value });
    } else if (prefixed) return undefined;
    else prefixed = match;
  }
  if (!prefixed) return tag;

  // One attribute with a prefix, such as xsi:type, sorts after all those without.
  const [text, name = '', prefix = '', localName = '', value = ''] = prefixed;
  const namespaceURI = prefixes.get(prefix);
  if (namespaceURI === undefined) return undefined;
  tag.attributeText += text;
  attributes.push({ name, prefix, localName, namespaceURI, value });
  return tag;
}
