// `keyseal verify` of a single license on this computer's own hardware, beside a Node that does nothing.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { median, millisecondsOf, report } from './measure.js';

const RUNS = 41;
const COMMAND = resolve('apps/cli/bin/keyseal.cjs');

async function measure(folder) {
  const env = {
    ...process.env,
    KEYSEAL_HOME: join(folder, 'home'),
    KEYSEAL_PASSWORD: 'bench',
    KEYSEAL_LEDGER: undefined,
  };
  // Node reads extra certificates at every start, which would flatter the ratio.
  delete env.NODE_EXTRA_CA_CERTS;
  const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, env, stdio: 'pipe' }).toString().trim();
  writeFileSync(
    join(folder, 'product.json'),
    '{"appName":"Bench","licenseClass":"L","fields":{"A":{"type":"boolean"}}}',
  );
  node(COMMAND, 'keygen', '--name', 'Bench', '--out', '.');
  const uid = node(COMMAND, 'uid', '--app', 'Bench');

  const [bare, ours] = [[], []];
  for (let run = 0; run < RUNS; run += 1) {
    const issue = ['issue', '--product', 'product.json', '--key', 'LicenseSign.pfx', '--uid', uid];
    writeFileSync(join(folder, 'a.lic'), node(COMMAND, ...issue));
    bare.push(await millisecondsOf(() => node('-e', '0')));
    ours.push(
      await millisecondsOf(() =>
        node(COMMAND, 'verify', 'a.lic', '--product', 'product.json', '--cert', 'LicenseVerify.cer'),
      ),
    );
  }
  const ratio = median(ours) / median(bare);
  report('node -e 0', `${median(bare).toFixed(1)} ms`);
  report(`cold keyseal verify (${ratio.toFixed(2)}x)`, `${median(ours).toFixed(1)} ms`, '2.5x', ratio <= 2.5);
}

const folder = mkdtempSync(join(tmpdir(), 'keyseal-bench-'));
void measure(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
