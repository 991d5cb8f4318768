import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NODE_BUNDLE } from '../../../scripts/build/options.mjs';
import { scratchFolder } from '../../../test/support/scratch.js';

test('a garbage collection while a device key is exported does not freeze the process', async () => {
  const outfile = join(scratchFolder(), 'keys.cjs');
  // Node assigns a JWK's members while it holds the key's lock, so a setter collects at the worst moment.
  const contents = `
    import { generateDeviceKey } from '../src/machine/device-key.js';
    let collections = 0;
    Object.defineProperty(Object.prototype, 'crv', { set() { gc(); collections += 1; } });
    generateDeviceKey();
    console.log(collections);`;
  await build({ ...NODE_BUNDLE, stdin: { contents, resolveDir: import.meta.dirname }, outfile });
  const options = { encoding: 'utf8', timeout: 15_000, killSignal: 'SIGKILL' };
  expect(spawnSync(process.execPath, ['--expose-gc', outfile], options).stdout).toBe('2\n');
});
