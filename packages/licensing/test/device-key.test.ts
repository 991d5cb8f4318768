import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NODE_BUNDLE } from '../../../scripts/build/options.mjs';
import { scratchFolder } from '../../../test/support/scratch.js';

const KEYS = 4000;

test('a garbage collection while a device key is made does not freeze the process', { timeout: 90_000 }, async () => {
  const outfile = join(scratchFolder(), 'keys.cjs');
  const contents = `
    import { generateDeviceKey } from '../src/machine/device-key.js';
    console.log(new Set(Array.from({ length: ${KEYS} }, () => generateDeviceKey().signing.d)).size);`;
  await build({ ...NODE_BUNDLE, stdin: { contents, resolveDir: import.meta.dirname }, outfile });
  // A small young generation is collected often.
  const options = { encoding: 'utf8', timeout: 60_000, killSignal: 'SIGKILL' };
  expect(spawnSync(process.execPath, ['--max-semi-space-size=1', outfile], options).stdout).toBe(`${KEYS}\n`);
});
