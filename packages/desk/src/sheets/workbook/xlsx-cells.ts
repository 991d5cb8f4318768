import type { Merge } from '../types.js';

const LAST_ROW = 1_048_576;
const ROW_OR_CELL = /<((?:\w+:)?)(row|c)(\s[^<>]*)?(\/?)>/g;
const [PLACE, TYPE, STYLE] = ['r', 't', 's'].map((name) => new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)["']`)) as [
  RegExp,
  RegExp,
  RegExp,
];
const TYPED_VALUE =
  /(<(?:\w+:)?c r="\w+" t=")([bd])("[^<>]*>\s*(?:<(?:\w+:)?f\b[^<>]*>[^<>]*(?:<\/(?:\w+:)?f>\s*)?)?<(?:\w+:)?v>)([^<>]+)/g;
const UNCOMPUTED_CELL =
  /<((?:\w+:)?)c (r="\w+")(?! t="str")[^<>/]*>\s*<\1f\b[^<>]*>[^<>]*(?:<\/\1f>\s*)?(?:<\1v ?\/>\s*|<\1v><\/\1v>\s*)?<\/\1c>/g;
const MERGE = /<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)/g;

export interface MendedWorksheet {
  xml: Buffer;
  /** The number of cells from A1 to the last value, all of which the reader allocates. */
  span: number;
  merges: Merge[];
  hasZonelessDates: boolean;
}

/** Writes a worksheet's cells in the one spelling that the reader gets right. */
export function mendWorksheet(part: Buffer, styleCount: number): MendedWorksheet {
  const { xml, span } = withPlainTags(part.toString('latin1'), styleCount);
  let hasZonelessDates = false;
  const mended = xml
    .replace(TYPED_VALUE, (_, before: string, type: string, between: string, stored: string) => {
      const value = stored.trim();
      if (type === 'b') return `${before}b${between}${value.replace(/^true$/i, '1').replace(/^false$/i, '0')}`;
      // A time of day, or a duration.
      if (!/^\d{4}-/.test(value)) return `${before}str${between}${value.replace(/^T|\.\d+$/g, '')}`;
      // The reader would take it for local time, which moves the date.
      const isZoneless = /T[\d:.]+$/.test(value);
      hasZonelessDates ||= isZoneless;
      return `${before}d${between}${value}${isZoneless ? 'Z' : ''}`;
    })
    // The reader takes a formula without a result for an empty cell, and an empty Expires never ends.
    .replace(UNCOMPUTED_CELL, '<$1c $2 t="str"><$1v>#CALC!</$1v></$1c>');
  const merges = [...xml.matchAll(MERGE)]
    .map(([, letters = '', first, last]) => ({
      column: columnNumber(letters) - 1,
      firstLine: Number(first),
      lastLine: Number(last),
    }))
    .filter(({ firstLine, lastLine }) => lastLine > firstLine);
  return { xml: Buffer.from(mended, 'latin1'), span, merges, hasZonelessDates };
}

/** Gives each row and cell its place, which the format leaves optional, and drops a style that does not exist. */
function withPlainTags(source: string, styleCount: number): { xml: string; span: number } {
  let [row, column, height, width] = [0, 0, 0, 0];
  const xml = source.replace(ROW_OR_CELL, (tag, prefix: string, name: string, attributes: string = '') => {
    const end = tag.endsWith('/>') ? '/>' : '>';
    const [, letters, digits] = /^\$?([a-z]*)\$?(\d*)$/i.exec(PLACE.exec(attributes)?.[1] ?? '') ?? [];
    if (name === 'row') {
      [row, column] = [Number(digits) || row + 1, 0];
      if (row > LAST_ROW) throw new Error(`There is no row ${row}.`);
      // The reader needs the number of an empty row, and takes that of any other from its cells.
      return `<${prefix}row${digits || end === '/>' ? ` r="${row}"` : ''}${end}`;
    }
    if (digits) row = Number(digits);
    column = letters ? columnNumber(letters) : column + 1;
    if (row > LAST_ROW || column > 16_384) throw new Error(`There is no cell in row ${row}, column ${column}.`);
    if (end === '>') [height, width] = [Math.max(height, row), Math.max(width, column)];
    const type = TYPE.exec(attributes)?.[1];
    const style = Number(STYLE.exec(attributes)?.[1]);
    // As text, a failed formula keeps its #N/A, which the reader would drop.
    const typed = type ? ` t="${type === 'e' ? 'str' : type}"` : '';
    return `<${prefix}c r="${columnLetters(column)}${row}"${typed}${style < styleCount ? ` s="${style}"` : ''}${end}`;
  });
  return { xml, span: Math.max(height * width, row) };
}

function columnNumber(letters: string): number {
  return [...letters].reduce((number, letter) => number * 26 + parseInt(letter, 36) - 9, 0);
}

function columnLetters(column: number): string {
  if (column === 0) return '';
  return columnLetters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}
