// Times every sort and filter of the ledger, the orders and the customers, on both databases.
// BENCH_LICENSES sets another size. Name a database to run only that one: sqlite, postgresql.
import { openDesk } from '@keyseal/desk';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres } from '../test/support/postgres.js';
import { fillLedger } from './fill-ledger.js';
import { listCases } from './ledger-cases.js';
import { salesOf } from './ledger-sales.js';
import { median, millisecondsOf, report } from './measure.js';

const ROWS = Number(process.env.BENCH_LICENSES ?? 1_000_000);
const BAR_MS = 100;
const ROUNDS = 3;

const product = { appName: 'Studio', licenseClass: 'StudioLicense', fields: { Export: { type: 'boolean' } } };

async function measure(database, ledgerUrl) {
  const home = mkdtempSync(join(tmpdir(), 'keyseal-bench-'));
  const desk = await openDesk({ home, ledgerUrl });
  try {
    const filling = await millisecondsOf(() => fillLedger(home, product, ROWS, salesOf(ROWS), ledgerUrl));
    report(`${database}: filling ${ROWS.toLocaleString('en')} licenses`, `${(filling / 1000).toFixed(0)} s`);
    for (const [title, cases] of Object.entries(await listCases(desk, ROWS))) {
      const timings = [];
      for (const { name, run } of cases) {
        const rounds = [];
        for (let round = 0; round < ROUNDS; round += 1) rounds.push(await millisecondsOf(run));
        timings.push({ name, milliseconds: median(rounds) });
      }
      timings.sort((left, right) => right.milliseconds - left.milliseconds);
      const typical = median(timings.map(({ milliseconds }) => milliseconds));
      report(`${title}, median of ${timings.length}`, `${typical.toFixed(1)} ms`);
      for (const { name, milliseconds } of timings.filter(
        (timing, place) => place === 0 || timing.milliseconds >= BAR_MS,
      )) {
        report(`  ${name}`, `${milliseconds.toFixed(1)} ms`, `under ${BAR_MS} ms`, milliseconds < BAR_MS);
      }
    }
  } finally {
    await desk.close();
    rmSync(home, { recursive: true, force: true });
  }
}

async function main(named) {
  if (named.length === 0 || named.includes('sqlite')) await measure('SQLite', '');
  if (named.length > 0 && !named.includes('postgresql')) return;
  // These only speed up the filling. What a query may use stays at PostgreSQL's defaults.
  const server = await startPostgres({
    settings: { maintenance_work_mem: '1GB', max_wal_size: '8GB', wal_level: 'minimal', max_wal_senders: 0 },
  });
  try {
    await measure('PostgreSQL', await server.createDatabase());
  } finally {
    await server.stop();
  }
}

void main(process.argv.slice(2));
