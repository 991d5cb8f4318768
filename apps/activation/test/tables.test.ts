import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import rules from '../assets/mask-rules.json';
import { formatTable, parseTable } from '../src/tables/csv.js';
import { mask, statistics, tidy, toJson } from '../src/tables/operations.js';

describe('CSV', () => {
  test.each([
    'a,b\n1,2',
    'sep=;\r\na;b;\r\n1;2;',
    '```csv\na,b\n1,2\n```\n',
    'a;b\r\n1;2\r\n',
    '\uFEFFa\tb\r1\t2',
    '\na,b\n\n1,2\r\n',
  ])('reads %j', (text) => {
    expect(parseTable(text, 10).join('|')).toBe('a,b|1,2');
  });

  test('reads what it wrote', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'aé中 ,;\t"\n') });
    fc.assert(
      fc.property(fc.array(fc.tuple(cell, cell)), (rows) => {
        const table = [['a', 'b'], ...rows];
        expect(parseTable(formatTable(table), 100)).toEqual(table);
      }),
    );
  });

  test('keeps a formula as text', () => {
    expect(formatTable([['=1+1', '-5', '@x', '-A1']])).toBe("'=1+1,-5,'@x,'-A1\r\n");
  });

  test('refuses an open quote, and more rows than allowed', () => {
    expect(() => parseTable('a\n"b', 10)).toThrow(expect.objectContaining({ code: 'bad-table' }));
    expect(parseTable('a\n1\n2', 2)).toHaveLength(3);
    expect(() => parseTable('a\n1\n2\n3', 2)).toThrow(expect.objectContaining({ code: 'table-too-large' }));
  });
});

describe('the tools', () => {
  const table = parseTable('Zip,Total,Total\n01067,0.1,x\n10115,0.2\n 10115 ,0.2,\n,,', 10);

  test('tidy', () => {
    expect(tidy(table).join('|')).toBe('Zip,Total,Total|01067,0.1,x|10115,0.2,');
  });

  test('statistics', () => {
    expect(statistics(tidy(table)).slice(1).join('|')).toBe('Zip,2,2,,,,|Total,2,2,0.1,0.2,0.15,0.3|Total,1,1,,,,');
  });

  test('JSON keeps leading zeros and columns of the same title', () => {
    expect(JSON.parse(toJson(tidy(table)))).toEqual([
      { Zip: '01067', Total: 0.1, 'Total 2': 'x' },
      { Zip: '10115', Total: 0.2, 'Total 2': null },
    ]);
  });

  test('mask', () => {
    const personal = [
      'zoë@example.org',
      'DE89 3704 0044 0532 0130 00',
      '4111-1111-1111-1111',
      '+1 (202) 555-0143',
      '192.0.2.1',
    ];
    const harmless = ['2031-04-05', '1320.50', 'Order 1001'];
    expect(mask([personal, harmless], rules, '$&')).toEqual([personal.map(() => '$&'), harmless]);
  });
});
