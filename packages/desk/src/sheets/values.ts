import { parseFieldValue } from '@keyseal/licensing';
import type { FieldDefinition, FieldValue } from '@keyseal/licensing';
import { fold } from '../ledger/fold.js';
import { readDate, readDateTime } from './dates.js';
import type { DateRules } from './dates.js';
import { readNumber, withoutExponent } from './numbers.js';
import type { Cell, SheetOptions } from './types.js';

export type ValueRules = DateRules & Pick<SheetOptions, 'decimalMark'>;

const words = (list: string): Set<string> => new Set(list.split(' ').map(fold));
const YES =
  words(`t x ✓ ✔ ☑ ✅ wahr ja j vrai oui verdadero sí vero verdadeiro sim waar sant sand sann tosi kyllä prawda \
tak pravda ano igaz igen doğru evet истина да так αληθές ναι 是 真 はい ○ 예 참 enabled checked`);
const NO =
  words(`f ☐ ✗ ✘ ❌ - falsch nein faux non falso não onwaar nee falskt falsk usann nej nei epätosi ei fałsz nie nepravda \
ne hamis nem yanlış hayır ложь нет ні ψευδές όχι 否 假 いいえ 아니요 아니오 거짓 disabled unchecked`);

const PLAIN = /^\w[ -\xff]*\w$/;

/** A cell as text, without the marks that keep a spreadsheet from reinterpreting it. */
export function cellText(cell: Cell): string {
  if (cell instanceof Date) return readDateTime(cell, {}).replace('T00:00:00', '');
  if (typeof cell !== 'string') return typeof cell === 'object' ? cell.number : String(cell);
  if (PLAIN.test(cell)) return cell;
  return cell
    .replace(/^[\s\u200b\ufeff]+/, '')
    .trimEnd()
    .replace(/^="(.*)"$|^'(?=[=+@-])/s, '$1')
    .normalize('NFC');
}

/** As `cellText`, for a cell that may be absent or hold an impossible date. */
export function shownText(cell: Cell | undefined): string {
  return cell instanceof Date ? (cell.toJSON() ?? '').replace(/(T00:00:00)?\.\d+Z$/, '') : cellText(cell ?? '');
}

/** Undefined for a word that means neither yes nor no. */
export function booleanIn(text: string): boolean | undefined {
  const word = fold(text);
  if (YES.has(word) || /^(true|yes|y|1)$/.test(word)) return true;
  return NO.has(word) || /^(false|no|n|0)$/.test(word) ? false : undefined;
}

export function readValue(name: string, field: FieldDefinition, cell: Cell, rules: ValueRules): FieldValue | undefined {
  return parseFieldValue(name, field, plainSpelling(field, cell, rules));
}

function plainSpelling({ type }: FieldDefinition, cell: Cell, rules: ValueRules): string {
  const text = cellText(cell);
  switch (type) {
    case 'boolean':
      return YES.has(fold(text)) ? 'true' : NO.has(fold(text)) ? 'false' : text.replace(/^([01])[.,]00?$/, '$1');
    case 'date':
      return readDate(text, rules);
    case 'datetime':
      return readDateTime(text, rules);
    case 'integer':
    case 'decimal': {
      const number = typeof cell === 'string' ? readNumber(text, rules.decimalMark) : withoutExponent(text);
      return type === 'integer' ? number.replace(/\.0+$/, '') : number;
    }
    default:
      return text;
  }
}
