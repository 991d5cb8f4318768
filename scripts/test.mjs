// Sets up and runs every check, or with "e2e" the Playwright flows alone. Further arguments go to Playwright.
import { currentNode } from './lib/current-node.mjs';
import { ensureElectron } from './lib/electron-runtime.mjs';
import { main, run } from './lib/run.mjs';
import { ensureDependencies, ensureSystemTools, runOnScreen } from './lib/setup.mjs';
import { isInstalled } from './lib/system-tools.mjs';

const [mode, ...playwrightArgs] = process.argv.slice(2);

function step(title, args, node = process.execPath) {
  console.error(`\n== ${title}`);
  run(node, args);
}

await main(async () => {
  const flowsOnly = mode === 'e2e';
  ensureDependencies();
  const skipped = ensureSystemTools(
    flowsOnly ? ['desktop', 'chromium', 'mono', 'keyring', 'postgresql', 'softhsm'] : undefined,
  );
  if (skipped) console.error(skipped);
  if (isInstalled('desktop')) await ensureElectron();

  step('Build', ['scripts/build.mjs']);
  if (!flowsOnly) {
    step('Types', ['node_modules/typescript/bin/tsc']);
    step('Lint', ['node_modules/eslint/bin/eslint.js', '.', '--max-warnings=0']);
    step('Format', ['node_modules/prettier/bin/prettier.cjs', '--check', '.']);
    step('Public API', ['scripts/api.mjs']);
    step('Unit and interop tests', ['node_modules/vitest/vitest.mjs', 'run']);
    // The ledger has another driver there.
    const node = await currentNode();
    if (node !== process.execPath) {
      step("The desk's tests on Node 24", ['node_modules/vitest/vitest.mjs', 'run', 'packages/desk/'], node);
    }
  }
  if (isInstalled('desktop')) {
    console.error('\n== Playwright flows');
    runOnScreen(['node_modules/@playwright/test/cli.js', 'test', ...playwrightArgs]);
  }
  if (skipped) console.error(`\n${skipped}`);
});
