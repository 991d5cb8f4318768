import { isKeysealError } from '@keyseal/core';
import { isUtf8 } from 'node:buffer';
import { base64Characters, base64Mark } from './base64.js';
import { ALLOWANCES, Budget } from './budget.js';
import type { Pause } from './budget.js';
import { readingsOf } from './mail.js';

/** How a text fails to hold a whole document. */
export type Damage = 'absent' | 'end-missing' | 'start-missing' | 'damaged';

const MAX_DOCUMENTS = 8;
const XML_START = /^<(\?|!|[\w:.-]+[\s>])/;
const DECLARATION_MARK = base64Mark('<?xml');
/** No signed document has fewer letters and digits. */
const SHORTEST_DOCUMENT = 500;
/** For each character of a document that is handed out. */
const CHECKING_COST = 8;

/** Finds the signed documents with this root in a text, as Base64 or as plain XML, whatever surrounds them. */
export function findDocuments(text: string, root: string, budget = new Budget(ALLOWANCES.atOnce)): DocumentSearch {
  return new DocumentSearch(text, root, budget);
}

class DocumentSearch {
  /** XML texts. Several when a thread quotes several, or a repair reads one differently. */
  readonly documents: Iterable<string> = this.withoutPauses();
  /** False once the budget has cut the search short. The first document in the text as it stands is always reached. */
  isThorough = true;
  /** Meaningful once `documents` has come to its end with nothing. */
  damage: Damage = 'absent';
  private readonly endTag: string;
  /** How many Base64 characters the text has, as it stands. */
  private size: number | undefined;

  constructor(
    private readonly text: string,
    private readonly root: string,
    private readonly budget: Budget,
  ) {
    this.endTag = `</${root}>`;
  }

  /** Whether the text has room for another document besides these, which makes further repairs worth their cost. */
  hasRoomBeside(documents: readonly string[]): boolean {
    const taken = documents.reduce((sum, xml) => sum + (xml.length * 4) / 3, 0);
    return (this.size ?? 0) - taken >= SHORTEST_DOCUMENT;
  }

  private *withoutPauses(): Generator<string> {
    for (const xml of this.withPauses()) if (xml !== undefined) yield xml;
  }

  /** In place of `documents`, for a caller that can let the event loop run. */
  *withPauses(): Generator<string | Pause> {
    try {
      yield* this.distinct();
    } catch (error) {
      if (!isKeysealError(error, 'too-large')) throw error;
      this.isThorough = false;
    }
  }

  private *distinct(): Generator<string | Pause> {
    const seen = new Set<string>();
    for (const xml of this.candidates()) {
      if (xml === undefined) yield;
      if (xml === undefined || seen.has(xml)) continue;
      if (seen.size > 0) this.budget.spend(xml.length * CHECKING_COST);
      else this.budget.note(xml.length * CHECKING_COST);
      if (this.budget.isPauseDue()) yield;
      yield xml;
      if (seen.add(xml).size === MAX_DOCUMENTS) return;
    }
  }

  private *candidates(): Generator<string | Pause> {
    const { text } = this;
    const whole = wholeDocument(text.trim(), this.root);
    if (whole !== undefined) return yield* text.includes('<') ? this.layoutsOf(whole) : [whole];
    for (const reading of readingsOf(text, this.budget)) {
      if (reading === undefined) {
        yield;
        continue;
      }
      const characters = base64Characters(reading);
      // Plain XML takes fewer characters than its Base64, so counting them would hide a second document.
      this.size ??= reading.includes(`<${this.root}`) ? Infinity : characters.length;
      yield* this.plainDocuments(reading);
      yield* this.encodedDocuments(characters);
    }
  }

  private plainDocuments(text: string): Iterable<string | Pause> {
    const rootAt = text.indexOf(`<${this.root}`);
    const endAt = text.includes(this.endTag) ? text.lastIndexOf(this.endTag) : -1;
    if (rootAt < 0 || endAt < rootAt) {
      if (rootAt >= 0 || endAt >= 0) this.noteDamage(rootAt >= 0 ? 'end-missing' : 'start-missing');
      return [];
    }
    const prologAt = text.slice(0, rootAt).search(new RegExp(`<\\?xml|<!DOCTYPE\\s+${this.root}`));
    return this.layoutsOf(text.slice(prologAt < 0 ? rootAt : prologAt, endAt + this.endTag.length));
  }

  /** Plain XML as it stands, and as it was before a mail program wrapped it or an editor indented it. */
  private *layoutsOf(xml: string): Generator<string | Pause> {
    yield xml;
    const spaced = yield* this.budget.replace(xml, /\u00A0/g, ' ');
    yield yield* this.budget.replace(spaced, /\r?\n/g, '');
    yield yield* this.budget.replace(spaced, />\s+</g, '><');
  }

  private *encodedDocuments(characters: string): Generator<string> {
    const pieces = piecesFrom(DECLARATION_MARK, characters) ?? piecesFrom(base64Mark(`<${this.root}`), characters);
    if (!pieces && this.damage === 'absent' && this.holdsEnd(characters)) this.noteDamage('start-missing');
    for (const piece of pieces ?? []) {
      this.budget.note(piece.length * 3);
      const bytes = Buffer.from(piece, 'base64');
      const endAt = bytes.indexOf(this.endTag);
      const document = bytes.subarray(0, endAt + this.endTag.length);
      if (endAt >= 0 && isUtf8(document)) yield document.toString();
      else if (this.damage !== 'absent') continue;
      else if (this.holdsEnd(piece)) this.noteDamage('damaged');
      else if (bytes.includes(`<${this.root}`) || bytes.length < 64) this.noteDamage('end-missing');
    }
  }

  /** A lost character shifts all that follows, so look for the end tag in each of Base64's alignments. */
  private holdsEnd(characters: string): boolean {
    const at = characters.search(patternOf([0, 1, 2].map((offset) => base64Mark(this.endTag, offset))));
    if (at < 0) return false;
    const around = characters.slice(Math.max(0, at - 8), at + 2 * this.endTag.length);
    return [0, 1, 2, 3].some((offset) => Buffer.from(around.slice(offset), 'base64').includes(this.endTag));
  }

  private noteDamage(kind: Damage): void {
    if (this.damage === 'absent') this.damage = kind;
  }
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

/** The stretches of Base64 that each begin with the mark, or undefined if it is not there. */
function piecesFrom(mark: string, characters: string): string[] | undefined {
  const starts: number[] = [];
  for (const { index } of characters.matchAll(patternOf([mark]))) if (starts.push(index) > MAX_DOCUMENTS) break;
  const pieces = starts.slice(0, MAX_DOCUMENTS).map((start, index) => characters.slice(start, starts[index + 1]));
  return pieces.length > 0 ? pieces : undefined;
}

/** `indexOf` slows down tenfold on a text that repeats a short mark's first character. */
function patternOf(marks: readonly string[]): RegExp {
  return new RegExp(marks.join('|').replaceAll('+', '\\+'), 'g');
}
