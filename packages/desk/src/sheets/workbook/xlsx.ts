import { DAY_MS } from '@keyseal/core';
import readWorkbook from 'read-excel-file/universal';
import { isBlank } from '../header.js';
import { numberCell } from '../numbers.js';
import type { Cell, Worksheet } from '../types.js';
import type { Archive } from './archive.js';
import { plainWorkbook } from './xlsx-package.js';

export async function readXlsx(archive: Archive): Promise<Worksheet[]> {
  const { zip, names, merges, from1904, hasZonelessDates } = await plainWorkbook(archive);
  const dayZero = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const cellOf = (value: unknown): Cell => {
    if (!(value instanceof Date)) return (value ?? '') as Cell;
    const time = value.getTime() - dayZero;
    const isTimeOnly = time >= 0 && time < DAY_MS;
    return isTimeOnly ? new Date(Math.round(time / 1000) * 1000).toISOString().slice(11, 19) : value;
  };
  return (await readWorkbook(zip, { parseNumber: numberCell })).map(({ data }, at) => ({
    name: names[at] ?? '',
    merges: merges[at],
    hasZonelessDates,
    rows: data.flatMap((values, index) => {
      const cells = values.map(cellOf);
      return cells.every(isBlank) ? [] : [{ line: index + 1, cells }];
    }),
  }));
}
