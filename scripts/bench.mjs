// Runs every benchmark in bench/, or those that are named: npm run bench [-- verify cold-start ...]
import { cpus } from 'node:os';
import { join } from 'node:path';
import { ensureElectron } from './lib/electron-runtime.mjs';
import { main, ROOT, runNode } from './lib/run.mjs';
import { ensureDependencies, ensureSystemTools, runOnScreen } from './lib/setup.mjs';

const HEADLESS = ['verify', 'costly-shapes', 'cold-start', 'windows-start', 'desk', 'ledger-lists', 'server'];
const WINDOWED = ['first-window', 'ledger-scroll'];

await main(async () => {
  const names = process.argv.length > 2 ? process.argv.slice(2) : [...HEADLESS, ...WINDOWED];
  ensureDependencies();
  const skipped = ensureSystemTools(['mono', 'postgresql', 'desktop', 'wine']);
  if (skipped) console.error(skipped);
  const windowed = names.some((name) => WINDOWED.includes(name));
  if (windowed) await ensureElectron();
  runNode(['scripts/build.mjs', ...(windowed ? [] : ['cli'])]);
  console.log(`Node ${process.versions.node}, ${cpus().length} x ${cpus()[0]?.model}`);

  const missed = [];
  for (const name of names) {
    console.log(`\n== ${name}`);
    const program = await bundle(name);
    try {
      (WINDOWED.includes(name) ? runOnScreen : runNode)([program]);
    } catch {
      missed.push(name);
    }
  }
  if (missed.length > 0) throw new Error(`\nFailed or missed a bar: ${missed.join(', ')}.`);
});

async function bundle(name) {
  const [{ build }, { NODE_BUNDLE }] = await Promise.all([import('esbuild'), import('./build/options.mjs')]);
  const outfile = join(ROOT, '.cache/bench', `${name}.cjs`);
  await build({
    ...NODE_BUNDLE,
    entryPoints: [join(ROOT, 'bench', `${name}.ts`)],
    outfile,
    external: [...NODE_BUNDLE.external, 'esbuild', 'playwright', '@playwright/test', '@electron/fuses'],
    // Helpers find files from their own folder: test/support, or one that is as deep below the root.
    define: { 'import.meta.dirname': JSON.stringify(join(ROOT, 'test/support')) },
  });
  return outfile;
}
