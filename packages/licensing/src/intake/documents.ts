import { isUtf8 } from 'node:buffer';
import { base64Characters, readingsOf } from './mail.js';

/** How a text fails to hold a whole document. */
export type Damage = 'absent' | 'end-missing' | 'start-missing' | 'damaged';

export interface Found {
  /** XML texts. Several when a thread quotes several, or a repair reads one differently. */
  documents: Iterable<string>;
  /** Meaningful once `documents` has come to its end with nothing. */
  damage(): Damage;
}

const MAX_DOCUMENTS = 8;
const XML_START = /^<(\?|!|[\w:.-]+[\s>])/;
const DECLARATION_MARK = base64Start('<?xml');

/** Finds the signed documents with this root in a text, as Base64 or as plain XML, whatever surrounds them. */
export function findDocuments(text: string, root: string): Found {
  let damage: Damage = 'absent';
  const noteDamage = (kind: Damage): void => {
    if (damage === 'absent') damage = kind;
  };

  function* documents(): Generator<string> {
    const whole = wholeDocument(text.trim(), root);
    if (whole !== undefined) return yield* text.includes('<') ? layoutsOf(whole) : [whole];
    const seen = new Set<string>();
    for (const reading of readingsOf(text)) {
      for (const xml of [
        ...plainDocuments(reading, root, noteDamage),
        ...encodedDocuments(reading, root, noteDamage),
      ]) {
        if (seen.has(xml)) continue;
        yield xml;
        if (seen.add(xml).size === MAX_DOCUMENTS) return;
      }
    }
  }
  return { documents: documents(), damage: () => damage };
}

/** The usual case, a clean text, is taken whole: nothing around the root is cut away, so the parser judges it all. */
function wholeDocument(text: string, root: string): string | undefined {
  const isClean = !/[^A-Za-z0-9+/]/.test(text.slice(0, -2));
  const bytes = isClean ? Buffer.from(text, 'base64') : undefined;
  const xml = bytes ? (isUtf8(bytes) ? bytes.toString().replace(/^\uFEFF/, '') : '') : text;
  const isXml = bytes
    ? xml.startsWith('<') || xml.includes('<?xml')
    : XML_START.test(xml) && xml.endsWith('>') && !/=\r?\n/.test(xml);
  return isXml && xml.includes(`<${root}`) && xml.includes(`</${root}`) ? xml : undefined;
}

function plainDocuments(text: string, root: string, noteDamage: (kind: Damage) => void): string[] {
  const endTag = `</${root}>`;
  const rootAt = text.indexOf(`<${root}`);
  const endAt = text.lastIndexOf(endTag);
  if (rootAt < 0 || endAt < rootAt) {
    if (rootAt >= 0 || endAt >= 0) noteDamage(rootAt >= 0 ? 'end-missing' : 'start-missing');
    return [];
  }
  const prologAt = text.slice(0, rootAt).search(new RegExp(`<\\?xml|<!DOCTYPE\\s+${root}`));
  const xml = text.slice(prologAt < 0 ? rootAt : prologAt, endAt + endTag.length);
  return layoutsOf(xml);
}

/** Plain XML as it stands, and as it was before a mail program wrapped it or an editor indented it. */
function layoutsOf(xml: string): string[] {
  const spaced = xml.replaceAll('\u00A0', ' ');
  return [...new Set([xml, spaced.replace(/\r?\n/g, ''), spaced.replace(/>\s+</g, '><')])];
}

function encodedDocuments(text: string, root: string, noteDamage: (kind: Damage) => void): string[] {
  const characters = base64Characters(text);
  const endTag = `</${root}>`;
  const mark = characters.includes(DECLARATION_MARK) ? DECLARATION_MARK : base64Start(`<${root}`);
  const pieces = characters.split(mark, MAX_DOCUMENTS + 1).slice(1);
  if (pieces.length === 0 && holdsAtAnyOffset(characters, endTag)) noteDamage('start-missing');

  return pieces.flatMap((piece) => {
    const bytes = Buffer.from(mark + piece, 'base64');
    const endAt = bytes.indexOf(endTag);
    const document = bytes.subarray(0, endAt + endTag.length);
    if (endAt >= 0 && isUtf8(document)) return [document.toString()];
    if (holdsAtAnyOffset(piece, endTag)) noteDamage('damaged');
    else if (couldStart(bytes, root)) noteDamage('end-missing');
    return [];
  });
}

function couldStart(bytes: Buffer, root: string): boolean {
  return bytes.includes(`<${root}`) || bytes.length < 64;
}

/** A lost character shifts all that follows, so try each of Base64's four alignments. */
function holdsAtAnyOffset(characters: string, text: string): boolean {
  return [0, 1, 2, 3].some((offset) => Buffer.from(characters.slice(offset), 'base64').includes(text));
}

/** The Base64 characters that every text with this beginning starts with. */
function base64Start(text: string): string {
  return Buffer.from(text)
    .toString('base64')
    .slice(0, Math.floor((text.length * 8) / 6));
}
