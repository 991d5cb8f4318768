import fc from 'fast-check';
import { ChildProcess } from 'node:child_process';
import { writeSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { probeWindows } from '../../src/hardware/windows/probe.js';
import { wmicRoute } from '../../src/hardware/windows/wmic.js';
import { crashes, floods, hangs, hardwareOf, missing, prints } from './stand-ins.js';
import { GUID, scriptOutput, utf16, windowsWith, WMI, wmicOf, wmicXml } from './windows-pc.js';

const PC = {
  processorId: 'BFEBFBFF00050654',
  boardSerial: '  /4R&D<7>/CN70 ',
  volumeSerial: '00471100',
  systemUuid: '7E3A1C52-0B9D-4E61-A8F4-3C5D2E9B7A10',
  diskSerial: '     WD-WX11D',
  machineId: GUID,
};
const ROUTES = [
  ['wmic', {}],
  ['PowerShell CIM', { wmic: missing }],
  ['cscript', { wmic: missing, powershell: missing }],
];
const probe = (programs, wmi) => hardwareOf(probeWindows(windowsWith(programs, wmi)));
const withBoard = (...serials) => ({ ...WMI, Win32_BaseBoard: serials.map((SerialNumber) => ({ SerialNumber })) });

describe.each(ROUTES)('starting from %s', (route, programs) => {
  test('reads the first processor and the disk that holds C:, untrimmed', async () => {
    const findings = await probeWindows(windowsWith(programs));
    expect(await hardwareOf(findings)).toStrictEqual(PC);
    expect(findings.diskSerial.source).toBe(`Win32_DiskDrive.SerialNumber by ${route}`);
  });

  test.each([[null], [''], ['   '], ['ÿÿ Nº主板😀'], ['A\r\n\x01B'], []])(
    'gives the board serial %j exactly',
    async (...rows) => {
      expect(await probe(programs, withBoard(...rows))).toEqual({ ...PC, boardSerial: rows[0] ?? undefined });
    },
  );
});

test('runs every tool from the Windows folder, with an environment of its own', async () => {
  const realSpawn = ChildProcess.prototype.spawn;
  const windows = windowsWith({ wmic: missing, powershell: missing });
  await probeWindows(windows);
  expect(new Set(windows.calls.map(({ path }) => path.replace('C:\\Windows\\System32\\', '')))).toEqual(
    new Set(['wbem\\wmic.exe', 'WindowsPowerShell\\v1.0\\powershell.exe', 'cscript.exe', 'reg.exe']),
  );
  for (const { cwd, env } of windows.calls) {
    expect([cwd, ...Object.values(env)].filter((value) => !value.startsWith('C:'))).toEqual([]);
  }
  expect(ChildProcess.prototype.spawn).toBe(realSpawn);
});

test('asks PowerShell only what wmic could not give exactly', async () => {
  const lossy = wmicOf(withBoard('N? 7'), (text) => Buffer.from(text, 'latin1'));
  const windows = windowsWith({ wmic: lossy }, withBoard('Nº 7'));
  expect((await hardwareOf(probeWindows(windows))).boardSerial).toBe('Nº 7');
  const scripts = windows.calls.filter(({ path }) => path.endsWith('powershell.exe')).map(({ args }) => args.at(-1));
  expect(scripts.map((script) => script.match(/FROM \w+/g))).toEqual([['FROM Win32_BaseBoard']]);
  expect(scripts[0]).not.toMatch(/["\n]/);
});

describe.each([
  ['is missing', missing],
  ['hangs', hangs],
  ['crashes', crashes],
  ['prints nothing', prints('')],
  ['prints a blank line', prints('\r\r\n')],
  ['prints a table', prints(utf16('SerialNumber\r\nXYZ\r\n'))],
  ['reports an error in German', prints(Buffer.from('FEHLER: Ungültige Klasse', 'latin1'), 'exit 1')],
  ['prints other XML', prints('<html><body/></html>')],
  ['prints no results', prints('<COMMAND><REQUEST/></COMMAND>')],
  ['prints an error as XML', prints('<COMMAND><RESULTS><ERROR>0x80041010</ERROR></RESULTS></COMMAND>')],
  [
    'prints a bare property',
    prints('<COMMAND><RESULTS><CIM><INSTANCE><PROPERTY/></INSTANCE></CIM></RESULTS></COMMAND>'),
  ],
  ['leaves out the property', prints(wmicXml([{ Caption: 'x' }]))],
  ['is cut off', prints(scriptOutput(WMI).slice(0, 50))],
])('a tool that %s', (_, fault) => {
  test('is passed over for the next', async () => {
    expect(await probe({ wmic: fault, powershell: fault })).toStrictEqual(PC);
  });

  test('gives no UID when it is the last', async () => {
    await expect(probe({ wmic: missing, powershell: missing, cscript: fault })).rejects.toMatchObject({
      code: 'hardware-unreadable',
      message: expect.stringMatching(/^Cannot read this computer's processorId: tool is not installed; .*Try again/),
    });
  });
});

test('stops a tool that prints without end', async () => {
  const { processorId } = await probeWindows(windowsWith({ wmic: missing, powershell: floods, cscript: missing }));
  expect(processorId.failure).toContain('printed too much');
});

test('reads wrapped UTF-16 output behind a banner', async () => {
  const powershell = prints(utf16(`Windows PowerShell — 版权所有\r\n${scriptOutput(WMI).replace(/.{40}/g, '$&\r\n')}`));
  expect(await probe({ wmic: missing, powershell, cscript: missing })).toStrictEqual(PC);
});

test('keeps the UID when a script dies at the disks and the registry is closed', async () => {
  const { Win32_DiskDrive, ...beforeDisks } = WMI;
  const powershell = prints(scriptOutput(beforeDisks), 'kill -KILL $$');
  const { diskSerial, machineId, ...rest } = PC;
  expect(await probe({ wmic: missing, powershell, cscript: missing, reg: prints('', 'exit 1') })).toStrictEqual({
    ...rest,
    failed: ['diskSerial', 'machineId'],
  });
});

test.each(['Win32_Processor', 'Win32_LogicalDisk'])('no row of %s is a failure', async (className) => {
  await expect(probe({}, { ...WMI, [className]: [] })).rejects.toMatchObject({ code: 'hardware-unreadable' });
});

test('follows Windows to another drive, where there may be no C:', async () => {
  const windows = { ...windowsWith({}, { ...WMI, Win32_LogicalDisk: [] }), root: 'E:\\Windows' };
  expect(await hardwareOf(probeWindows(windows))).toEqual({ ...PC, volumeSerial: undefined, diskSerial: '0-STICK' });
});

test('refuses a PC that has only a processor id and placeholders', async () => {
  const blank = {
    Win32_LogicalDisk: [{ VolumeSerialNumber: null }],
    Win32_ComputerSystemProduct: [],
    Win32_DiskDrive: [],
  };
  await expect(probe({ reg: missing }, { ...withBoard('Default string'), ...blank })).rejects.toMatchObject({
    code: 'hardware-unreadable',
    message: expect.stringContaining('Nothing identifies this computer'),
  });
});

// An exception that escapes from node-wmi fails the run, and a lost callback times the test out.
test('node-wmi settles, with the true value or none, on any part of an answer', async () => {
  const tags = wmicXml([{ SerialNumber: 'A1' }]).match(/<[^>]*>|[^<]+/g);
  const damaged = fc
    .array(fc.nat(tags.length - 1), { maxLength: 4 })
    .map((cut) => tags.filter((_, at) => !cut.includes(at)));
  await fc.assert(
    fc.asyncProperty(damaged, async (parts) => {
      const run = async ({ output }) => void writeSync(output, parts.join(''));
      const [reply] = wmicRoute.ask({ root: 'C:\\Windows', run }, [{ className: 'B', properties: ['SerialNumber'] }]);
      const rows = await reply.catch(() => undefined);
      if (rows && parts.includes('<VALUE>')) expect(rows).toEqual([['A1']]);
    }),
  );
});
