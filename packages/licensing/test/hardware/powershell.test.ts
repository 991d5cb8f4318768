import fc from 'fast-check';
import { createRequire } from 'node:module';
import { beforeAll, expect, test } from 'vitest';
import { Language, Parser } from 'web-tree-sitter';
import { probeWindows } from '../../src/hardware/windows/probe.js';
import { powershellRoute } from '../../src/hardware/windows/scripts.js';
import { thisWindows } from '../../src/hardware/windows/system.js';

const only = (tool, run) => (call) => (call.path.endsWith(tool) ? run(call) : Promise.reject(new Error('left out')));
let args, parser;

beforeAll(async () => {
  const record = async (call) => {
    args = call.args;
    return Buffer.alloc(0);
  };
  await probeWindows({ root: 'C:\\Windows', run: only('powershell.exe', record) });
  await Parser.init();
  const grammar = createRequire(import.meta.url).resolve('tree-sitter-powershell/tree-sitter-powershell.wasm');
  parser = new Parser().setLanguage(await Language.load(grammar));
});

test('the script parses, into one function and a call for each class', () => {
  const script = args.at(-1);
  const { rootNode } = parser.parse(script);
  expect(rootNode.hasError, rootNode.toString()).toBe(false);
  expect(rootNode.descendantsOfType('function_name').map(({ text }) => text)).toEqual(['Show-Rows']);
  expect(rootNode.descendantsOfType('command_name').map(({ text }) => text)).toEqual([
    'CimCmdlets\\Get-CimInstance',
    ...Array(6).fill('Show-Rows'),
  ]);
  // Constrained Language mode forbids most method calls.
  expect(rootNode.descendantsOfType('invokation_expression')).toEqual([]);
  for (const slip of [script.replace('}', ''), script.replace("''C:''", "''C:'")]) {
    expect(parser.parse(slip).rootNode.hasError).toBe(true);
  }
});

// What the public rules of Elastic and Sigma look for in a PowerShell command line.
test.each([
  ['seven plus signs', /(\+[^+]*){7}/],
  ['ten braces', /(\{[^{]*){10}/],
  ['an escape character', /[`^]/],
  ['joined or rearranged text', /join|\.replace|reverse|\$ofs|-bxor/i],
  ['a conversion', /convert|base64|to(u?int|decimal|s?byte|single|char)|\[char\]0x/i],
  ['code that is loaded or fetched', /\biex\b|\biwr\b|invoke-|add-type|reflection|webclient|download|http/i],
  ['a hidden, encoded or shortened switch', /\s[-/](e|ec|ep|en[a-z]*|ex[a-z]*|w|win[a-z]*|nop|noni|c)\s/i],
])('the command line does not hold %s', (_, sign) => {
  expect(args.join(' ')).not.toMatch(sign);
});

test('the command line is under the 1,000 characters that count as unusually long', () => {
  const path = 'C:\\Windows\\System32\\WindowsPowerShell\\v1.0\\powershell.exe';
  expect(`"${path}" ${args.join(' ')}""`.length).toBeLessThan(1000);
});

test('any value is read back exactly from the pieces that the script prints', async () => {
  const unit = fc.integer({ min: 0, max: 0xffff });
  await fc.assert(
    fc.asyncProperty(fc.array(unit, { maxLength: 40 }), async (units) => {
      const pieces = ['keyseal,', 'C', ',row', ',s', ...units.flatMap((code) => [code, '.']), ',null', ';'];
      const run = async () => Buffer.from([...pieces, 'keyseal,', 'C', ',end,', 1, ';', ''].join('\r\n'));
      const [rows] = powershellRoute.ask({ root: 'C:\\Windows', run }, [{ className: 'C', properties: ['A', 'B'] }]);
      expect(await rows).toEqual([[String.fromCharCode(...units), undefined]]);
    }),
  );
});

test.runIf(process.platform === 'win32')('the real PowerShell reads what cscript reads', async () => {
  const { root, run } = await thisWindows();
  const values = async (tool) =>
    Object.values(await probeWindows({ root, run: only(tool, run) })).map(({ value }) => value);
  const read = await values('powershell.exe');
  expect(read[0]).toEqual(expect.any(String));
  expect(read).toEqual(await values('cscript.exe'));
});
