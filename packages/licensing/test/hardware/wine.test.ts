import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { describeWith } from '../../../../test/support/tools.js';
import { runInWine, runOnWindowsNode, windowsNode, windowsPath } from '../../../../test/support/wine.js';

async function probe(args, options) {
  const { status, stdout, stderr } = await runOnWindowsNode(join(import.meta.dirname, 'wine-entry.ts'), args, options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describeWith('wine')('node.exe under Wine', () => {
  let diagnosis;
  beforeAll(async () => {
    ({ diagnosis } = await probe());
  });

  test('gets all six readings, past a wmic and a PowerShell that give no usable answer', () => {
    expect(Object.values(diagnosis).map(({ value }) => typeof value)).toEqual(Array(6).fill('string'));
    expect(diagnosis.processorId.source).toBe('Win32_Processor.ProcessorId by cscript');
    expect(diagnosis.machineId.value).toMatch(/^[0-9a-f-]{36}$/);
  });

  test("reads what Wine's own tools print", async () => {
    const script = 'wmic path Win32_Processor get ProcessorId & wmic path Win32_BaseBoard get SerialNumber & vol C:';
    const printed = (await runInWine(['cmd', '/c', script])).stdout.replace(/[\0-]/g, '').toUpperCase();
    for (const reading of ['processorId', 'boardSerial', 'volumeSerial']) {
      expect(printed.split(/\s+/)).toContain(diagnosis[reading].value.toUpperCase());
    }
  });

  test('runs no program planted in the current folder, on PATH or under a false SystemRoot', async () => {
    const folder = scratchFolder();
    for (const place of ['.', 'System32', 'System32/wbem', 'System32/WindowsPowerShell/v1.0']) {
      mkdirSync(join(folder, place), { recursive: true });
      for (const tool of ['wmic', 'powershell', 'cscript', 'reg']) {
        symlinkSync(await windowsNode(), join(folder, place, `${tool}.exe`));
      }
    }
    expect(await probe([windowsPath(folder)], { cwd: folder })).toEqual({
      // The plant is node.exe under another name, and node-wmi on its own does run it.
      unguarded: expect.stringContaining('Cannot find module'),
      guarded: 'wmic did not answer in XML',
      diagnosis,
    });
  });
});
