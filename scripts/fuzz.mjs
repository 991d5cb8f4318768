// Runs the property tests for longer, on a new seed, and times generated costly texts: npm run fuzz [-- RUNS [SEED]]
import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { main, ROOT, runNode } from './lib/run.mjs';
import { ensureDependencies, ensureSystemTools } from './lib/setup.mjs';

const [runs = '3000', seed = String(randomInt(2 ** 31))] = process.argv.slice(2);

function propertyTests() {
  return readdirSync(join(ROOT, 'packages'))
    .map((name) => join('packages', name))
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.test.ts') && readFileSync(join(ROOT, file), 'utf8').includes("'fast-check'"));
}

await main(() => {
  ensureDependencies();
  const skipped = ensureSystemTools(['mono', 'xmlsec1']);
  console.error(`${skipped ?? ''}\nTo repeat this run: npm run fuzz -- ${runs} ${seed}`);
  const env = { ...process.env, FUZZ_RUNS: runs, FUZZ_SEED: seed };
  runNode(['node_modules/vitest/vitest.mjs', 'run', '--testTimeout=0', ...propertyTests()], { env });
  runNode(['scripts/bench.mjs', 'costly-shapes'], { env });
});
