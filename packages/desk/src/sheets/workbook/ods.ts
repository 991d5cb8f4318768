import { isBlank } from '../header.js';
import { numberCell } from '../numbers.js';
import type { Cell, Worksheet } from '../types.js';
import { checkCellCount } from './archive.js';
import { scanXml } from './scan.js';
import type { Attributes, Visitor } from './scan.js';

/** What lies on top of the cells, or is a copy of another file's. */
const NOT_CONTENT = new Set(['annotation', 'shapes', 'frame', 'custom-shape', 'tracked-changes', 'dde-links']);
const SPACES: Record<string, string> = { s: ' ', tab: '\t', 'line-break': '\n' };
/** What a row weighs against the limit on cells, even if it has only one. */
const ROW_WEIGHT = 20;

/** The worksheets in the `content.xml` of an OpenDocument spreadsheet. */
export async function readOds(content: Buffer): Promise<Worksheet[]> {
  const tables = new Tables();
  await scanXml(content, tables);
  return tables.worksheets;
}

class Tables implements Visitor {
  readonly worksheets: Worksheet[] = [];
  private row = { line: 1, repeats: 1, width: 0, cells: [] as Cell[] };
  private cell: Attributes = {};
  private paragraphs: string[] = [];
  private inParagraph = false;
  private hiddenDepth = 0;
  private weight = 0;

  open(name: string, attributes: () => Attributes): void {
    if (this.hiddenDepth > 0 || NOT_CONTENT.has(name)) this.hiddenDepth += 1;
    else if (name === 'table') {
      this.worksheets.push({ name: attributes().name ?? '', rows: [], merges: [] });
      this.row.line = 1;
    } else if (name === 'table-row') {
      this.row = { line: this.row.line, repeats: count(attributes()['number-rows-repeated']), width: 0, cells: [] };
    } else if (name.endsWith('table-cell')) [this.cell, this.paragraphs] = [attributes(), []];
    else if (name === 'p') {
      this.paragraphs.push('');
      this.inParagraph = true;
    } else if (Object.hasOwn(SPACES, name)) {
      const repeats = count(attributes().c);
      this.weigh(repeats);
      this.text((SPACES[name] ?? '').repeat(repeats));
    }
  }

  text(text: string): void {
    if (this.inParagraph && this.hiddenDepth === 0) this.paragraphs.push((this.paragraphs.pop() ?? '') + text);
  }

  close(name: string): void {
    if (this.hiddenDepth > 0) this.hiddenDepth -= 1;
    else if (name === 'p') this.inParagraph = false;
    else if (name.endsWith('table-cell')) this.endCell();
    else if (name === 'table-row') this.endRow();
  }

  private endCell(): void {
    const { row } = this;
    const value = valueOf(this.cell, this.paragraphs);
    const start = row.width;
    row.width += count(this.cell['number-columns-repeated']);
    if (isBlank(value)) return;
    const lines = count(this.cell['number-rows-spanned']);
    if (lines > 1)
      this.worksheets.at(-1)?.merges?.push({ column: start, firstLine: row.line, lastLine: row.line + lines - 1 });
    this.weigh((row.width - row.cells.length) * row.repeats);
    while (row.cells.length < row.width) row.cells.push(row.cells.length < start ? '' : value);
  }

  private endRow(): void {
    const { line, repeats, cells } = this.row;
    this.row.line += repeats;
    if (cells.length === 0) return;
    this.weigh(repeats * ROW_WEIGHT);
    for (let at = 0; at < repeats; at += 1) this.worksheets.at(-1)?.rows.push({ line: line + at, cells: [...cells] });
  }

  private weigh(cells: number): void {
    checkCellCount((this.weight += cells));
  }
}

function count(text: string | undefined): number {
  return Math.max(1, Math.floor(Number(text)) || 1);
}

function valueOf(cell: Attributes, paragraphs: readonly string[]): Cell {
  const text = paragraphs.join('\n').trim();
  // LibreOffice stores a failed formula as an empty string, and shows Err:502 or the like.
  if (cell.formula && /^(#|\p{L}+:\d{3}$)/u.test(text) && !cell['string-value']) {
    return text.startsWith('#') ? text : '#VALUE!';
  }
  if (cell['date-value']) return new Date(cell['date-value'].replace(/T[\d:.]+$/, '$&Z'));
  if (cell['boolean-value']) return /^(true|1)$/.test(cell['boolean-value']);
  if (cell.value && cell['value-type'] !== 'string') return numberCell(cell.value);
  const time = /^PT(\d+)H(\d+)M(\d+)/.exec(cell['time-value'] ?? '');
  if (time) return time.slice(1).join(':');
  if (cell.formula && !cell['value-type'] && paragraphs.length === 0) return '#CALC!';
  return cell['string-value'] || text;
}
