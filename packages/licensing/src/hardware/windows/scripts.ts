import { decodeText } from '@keyseal/core/text';
import { writeFile } from 'node:fs/promises';
import { ToolFailure, withScratchFile } from '../tool.js';
import { runSystemTool } from './system.js';
import type { WmiQuery, WmiRoute, WmiRow } from './wmi.js';

// Both scripts print, for each class, "keyseal,CLASS,row,VALUE,...;" per row and then "keyseal,CLASS,end,COUNT;".
// A value is "null", or "s" and its UTF-16 units in decimal, so that no code page, language or trimming can touch it.

/** One PowerShell process for all queries. The script calls no .NET method, which Constrained Language mode forbids. */
export const powershellRoute: WmiRoute = {
  name: 'PowerShell CIM',
  ask(system, queries) {
    const args = ['-NoLogo', '-NoProfile', '-NonInteractive', '-Command', powershellScript(queries)];
    return answersIn(runSystemTool(system, 'powershell', args), 'powershell.exe', queries);
  },
};

/** One Windows Script Host process for all queries. JScript, because Windows is retiring VBScript. */
export const cscriptRoute: WmiRoute = {
  name: 'cscript',
  ask(system, queries) {
    const output = withScratchFile('hardware.js', async (path) => {
      await writeFile(path, jscript(queries), { flag: 'wx' });
      // The engine is named because editors take over ".js"; last, because Wine refuses the switch before the script.
      return runSystemTool(system, 'cscript', ['//Nologo', path, '//E:JScript']);
    });
    return answersIn(output, 'cscript.exe', queries);
  },
};

function wql({ className, properties, where }: WmiQuery): string {
  return `SELECT ${properties.join(',')} FROM ${className}${where ? ` WHERE ${where}` : ''}`;
}

// It prints piece by piece, because security tools take many `+` or `{`, and `[char[]]` with `-join`, for obfuscation.
// They also flag a long command line, so it takes the properties and the class from the query's second and fourth word.
const SHOW_ROWS = `
  function Show-Rows($query) {
    $words = $query -split ' ';
    try {
      $rows = @(CimCmdlets\\Get-CimInstance -ErrorAction Stop -Query $query);
      foreach ($row in $rows) {
        'keyseal,'; $words[3]; ',row';
        foreach ($name in $words[1] -split ',') {
          $value = $row.$name;
          if ($null -eq $value) { ',null' } else { ',s'; foreach ($unit in [char[]][string]$value) { [int]$unit; '.' } }
        };
        ';'
      };
      'keyseal,'; $words[3]; ',end,'; $rows.Count; ';'
    } catch { }
  }`;

// One line with no double quotes, which PowerShell's command line would drop.
function powershellScript(queries: readonly WmiQuery[]): string {
  const calls = queries.map((query) => `Show-Rows '${wql(query).replaceAll("'", "''")}'`);
  return [SHOW_ROWS.trim().replace(/\s+/g, ' '), ...calls, 'exit 0'].join('; ');
}

function jscript(queries: readonly WmiQuery[]): string {
  const calls = queries.map((query) => {
    const values = query.properties
      .map((property) => `units(row.Properties_.Item("${property}").Value)`)
      .join(' + "," + ');
    return `ask("${query.className}", "${wql(query)}", function (row) { return ${values}; });`;
  });
  return `
function units(value) {
  if (value === null) return "null";
  if (value === undefined) throw new Error("no such property");
  var text = String(value), codes = [];
  for (var i = 0; i < text.length; i++) codes.push(text.charCodeAt(i));
  return "s" + codes.join(".");
}
function ask(name, query, values) {
  try {
    var service = new ActiveXObject("WbemScripting.SWbemLocator").ConnectServer(".", "root\\\\cimv2");
    var rows = service.ExecQuery(query);
    // Count throws for a query that failed; an enumerator would just be empty.
    var count = rows.Count;
    for (var i = 0; i < count; i++) WScript.Echo("keyseal," + name + ",row," + values(rows.ItemIndex(i)) + ";");
    WScript.Echo("keyseal," + name + ",end," + count + ";");
  } catch (error) {}
}
${calls.join('\n')}
`;
}

function answersIn(output: Promise<Buffer>, tool: string, queries: readonly WmiQuery[]): Array<Promise<WmiRow[]>> {
  // A class that hangs must not cost the answers that were printed before it.
  const printed = output.catch((error: unknown) => (error instanceof ToolFailure ? error.output : Buffer.alloc(0)));
  return queries.map(async ({ className, properties }) => {
    // PowerShell puts each piece on a line of its own, and a console host may wrap long lines.
    const text = decodeText(await printed).replace(/\s/g, '');
    const records = text.matchAll(new RegExp(`keyseal,${className},([\\w.,]*);`, 'g'));
    const lines = Array.from(records, ([, words = '']) => words.split(','));
    const rows = lines.slice(0, -1).map((words) => words.slice(1));
    const whole =
      lines.at(-1)?.join(' ') === `end ${rows.length}` &&
      rows.every((row) => row.length === properties.length && row.every((word) => /^(null|s[\d.]*)$/.test(word)));
    if (whole) return rows.map((row) => row.map(decodeValue));
    // The program's own failure, if it had one, says more.
    await output;
    throw new Error(`${tool} gave no answer for ${className}`);
  });
}

function decodeValue(word: string): string | undefined {
  if (word === 'null') return undefined;
  return (word.match(/\d+/g) ?? []).map((unit) => String.fromCharCode(Number(unit))).join('');
}
