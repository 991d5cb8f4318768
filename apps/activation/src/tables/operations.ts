import type { Table } from './csv.js';

/** Trims the cells, and drops empty and repeated rows. */
export function tidy(table: Table): Table {
  const rows = table.map((row) => row.map((cell) => cell.trim())).filter((row) => row.some(Boolean));
  return [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
}

export function statistics([titles = [], ...rows]: Table): Table {
  const lines = titles.map((title, column) => {
    const cells = filledCells(rows, column);
    const counts = [title, String(cells.length), String(new Set(cells).size)];
    if (cells.length === 0 || !cells.every(isNumber)) return [...counts, '', '', '', ''];
    const numbers = cells.map(Number).sort((left, right) => left - right);
    const sum = numbers.reduce((total, number) => total + number);
    const figures = [numbers[0] ?? 0, numbers.at(-1) ?? 0, sum / numbers.length, sum];
    return [...counts, ...figures.map((figure) => String(Number(figure.toPrecision(12))))];
  });
  return [['Column', 'Filled', 'Distinct', 'Minimum', 'Maximum', 'Mean', 'Sum'], ...lines];
}

/** `rules` gives a regular expression for each kind of personal data. */
export function mask(table: Table, rules: Record<string, string>, replacement: string): Table {
  const pattern = new RegExp(Object.values(rules).join('|'), 'gu');
  return table.map((row) => row.map((cell) => cell.replace(pattern, () => replacement)));
}

/** One object for each row. A column of numbers becomes numbers, and an empty cell null. */
export function toJson([titles = [], ...rows]: Table): string {
  const keys = distinctKeys(titles);
  const numeric = titles.map((_, column) => filledCells(rows, column).every(isNumber));
  const valueOf = (cell: string, column: number): unknown =>
    cell.trim() ? (numeric[column] ? Number(cell) : cell) : null;
  const records = rows.map((row) =>
    Object.fromEntries(row.map((cell, column) => [keys[column], valueOf(cell, column)])),
  );
  return `${JSON.stringify(records, null, 2)}\n`;
}

function distinctKeys(titles: string[]): string[] {
  const keys = new Set<string>();
  for (const title of titles) {
    const base = title.trim() || 'Column';
    let key = base;
    for (let count = 2; keys.has(key); count += 1) key = `${base} ${count}`;
    keys.add(key);
  }
  return [...keys];
}

function filledCells(rows: Table, column: number): string[] {
  return rows.map((row) => row[column]?.trim() ?? '').filter(Boolean);
}

// A postcode's leading zero and a long id's last digits would not survive as a number.
function isNumber(cell: string): boolean {
  return /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]\d\d?)?$/i.test(cell) && cell.replace(/\D/g, '').length <= 15;
}
