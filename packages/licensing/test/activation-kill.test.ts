import { buildSync } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { NODE_BUNDLE } from '../../../scripts/build/options.mjs';
import { scratchFolder } from '../../../test/support/scratch.js';
import { computer } from './activation-support.js';
import { demo, issue, machine, vendor } from './support.js';

const ACTIVATE_FOR_EVER = `
  import { createActivation } from '@keyseal/licensing';
  process.once('message', async ({ options, texts }) => {
    const activation = createActivation(options);
    for (let round = 0; ; round += 1) {
      await activation.activate(texts[round % 2]);
      if (round === 0) process.send('running');
    }
  });`;

it('leaves the old or the new license, whole, when the app is killed during an activation', async () => {
  const outfile = join(scratchFolder(), 'app.cjs');
  buildSync({ ...NODE_BUNDLE, stdin: { contents: ACTIVATE_FOR_EVER, resolveDir: import.meta.dirname }, outfile });
  const texts = [
    await issue({ fields: { EnableFeature01: true } }),
    await issue({ fields: { EnableFeature02: true } }),
  ];
  const pc = computer();
  const certificates = [vendor.publicKey.export({ type: 'spki', format: 'pem' })];
  const options = { product: demo, certificates, hardware: machine, dataDir: pc.dataDir, backupDirs: pc.backupDirs };

  for (let delay = 0; delay < 36; delay += 3) {
    const app = spawn(process.execPath, [outfile], { stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
    app.send({ options, texts });
    await once(app, 'message');
    await setTimeout(delay);
    app.kill('SIGKILL');
    await once(app, 'exit');
    expect(texts).toContain(readFileSync(join(pc.dataDir, 'license.lic'), 'utf8'));
    expect(await pc.reason()).toBe('ok');
  }
});
