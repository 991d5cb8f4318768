// Compares the public API and the command's flags with the reports in api/. With --write, it writes them.
// The packages must be built.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawnSync } from 'node:child_process';
import { commandReport } from './api/command.mjs';
import { libraryReports } from './api/libraries.mjs';
import { main, ROOT } from './lib/run.mjs';

const REPORTS = join(ROOT, 'api');

await main(async () => {
  const write = process.argv.includes('--write');
  const work = mkdtempSync(join(tmpdir(), 'keyseal-api-'));
  try {
    const reports = { ...libraryReports(work), 'command.md': await commandReport(work) };
    const folder = write ? REPORTS : join(work, 'api');
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    for (const [name, text] of Object.entries(reports)) writeFileSync(join(folder, name), text);
    const kept = readdirSync(REPORTS).map((name) => [name, readFileSync(join(REPORTS, name), 'utf8')]);
    const same = ([name, text]) => reports[name] === text.replaceAll('\r\n', '\n');
    if (kept.length === Object.keys(reports).length && kept.every(same)) return;
    spawnSync('git', ['--no-pager', 'diff', '--no-index', REPORTS, folder], { stdio: 'inherit' });
    throw new Error(
      'The public API has changed. A line that is gone or narrower breaks released programs, so undo that. ' +
        'For an addition, run "npm run api" and commit api/.',
    );
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
});
