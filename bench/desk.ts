// The desk's three bars: batch rate, batch memory, and search. Name some to run only those: rate, memory, search.
import { openDesk } from '@keyseal/desk';
import type { LedgerQuery } from '@keyseal/desk';
import { defineProduct } from '@keyseal/licensing';
import { createKeyPair, openKey } from '@keyseal/licensing/issuing';
import type { OpenedKey } from '@keyseal/licensing/issuing';
import { execFileSync } from 'node:child_process';
import { createHash, sign } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { fillLedger } from './fill-ledger.js';
import { median, millisecondsOf, report } from './measure.js';

const RATE_ROWS = 10_000;
const RATE_ROUNDS = 3;
const BASELINE_SIGNATURES = 3000;
const MEMORY_ROWS = 100_000;
const LEDGER_ROWS = 1_000_000;

interface Cost {
  wall: number;
  cpu: number;
}

const product = defineProduct({
  appName: 'Studio',
  licenseClass: 'StudioLicense',
  fields: { Export: { type: 'boolean' }, Print: { type: 'boolean' }, Seats: { type: 'integer' } },
});
const FIRST = ['Anna', 'Jürgen', 'Søren', 'Łukasz', 'María', 'John', 'Chloé', 'Priya', 'Olga', 'Ahmed', '太郎'];
const LAST = [
  'Müller',
  'Smith',
  'Weiß',
  'García',
  'Kowalski',
  'Dubois',
  'Rossi',
  'Nguyen',
  '山田',
  'Patel',
  'Novák',
  'Berg',
  'Jones',
];

function customer(index: number): { uid: string; customer: string; email: string; order: string } {
  const digest = createHash('md5').update(String(index)).digest();
  return {
    uid: [0, 4, 8, 12].map((at) => digest.readUInt32LE(at).toString(36).toUpperCase()).join('-'),
    customer: `${FIRST[index % FIRST.length]} ${LAST[index % LAST.length]}`,
    email: `user${index}@firm${index % 5000}.example.com`,
    order: `PO-${100_000 + (index >> 2)}`,
  };
}

function sheetOf(rows: number): string {
  const lines = Array.from({ length: rows }, (_, index) => `${Object.values(customer(index))},2031-06-26,yes,no,5`);
  return ['UID,Customer,Email,Order,Expires,Export,Print,Seats', ...lines].join('\n');
}

function keyIn(folder: string): Promise<OpenedKey> {
  return openKey(readFileSync(join(folder, 'key.pem')));
}

/** Milliseconds for each of `count` items, by the clock and in processor time. */
async function costOf(count: number, work: () => Promise<unknown>): Promise<Cost> {
  const start = process.cpuUsage();
  const wall = await millisecondsOf(work);
  const { user, system } = process.cpuUsage(start);
  return { wall: wall / count, cpu: (user + system) / 1000 / count };
}

/** Runs in a process of its own, and prints its cost and peak megabytes. */
async function batchChild(folder: string, rows: number): Promise<void> {
  const key = await keyIn(folder);
  const home = mkdtempSync(join(folder, 'desk-'));
  const cost = await costOf(rows, async () => {
    const desk = await openDesk({ home, ledgerUrl: '' });
    const input = { product, sheet: readFileSync(join(folder, 'orders.csv')), out: join(home, 'out') };
    const { issued } = await desk.batch.run(input, { key: async () => key });
    await desk.close();
    if (issued !== rows) throw new Error(`Issued only ${issued} of ${rows}.`);
  });
  console.log(JSON.stringify({ ...cost, megabytes: process.resourceUsage().maxRSS / 1024 }));
}

function runBatch(folder: string, rows: number): Cost & { megabytes: number } {
  writeFileSync(join(folder, 'orders.csv'), sheetOf(rows));
  const args = [process.argv[1] ?? '', 'child', folder, String(rows)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

function signatureCost({ privateKey }: OpenedKey): Promise<Cost> {
  const signOne = (): Promise<Buffer> => promisify(sign)('sha256', Buffer.alloc(700), privateKey);
  return costOf(BASELINE_SIGNATURES, () => Promise.all(Array.from({ length: BASELINE_SIGNATURES }, signOne)));
}

// Each batch is compared with the baselines just before and after it, since the machine's load drifts.
async function rate(folder: string): Promise<void> {
  const key = await keyIn(folder);
  const rounds = [];
  let before = await signatureCost(key);
  for (let round = 0; round < RATE_ROUNDS; round += 1) {
    const batch = runBatch(folder, RATE_ROWS);
    const after = await signatureCost(key);
    const shareBy = (clock: keyof Cost): number => (50 * (before[clock] + after[clock])) / batch[clock];
    rounds.push({ batch: 1000 / batch.wall, share: shareBy('wall'), cpuShare: shareBy('cpu') });
    before = after;
  }
  const share = median(rounds.map((round) => round.share));
  const batch = rounds.find((round) => round.share === share)?.batch ?? NaN;
  report('Batch of 10,000 rows, RSA-3072', `${batch.toFixed(0)}/s`);
  report('  of the rate of node:crypto alone', `${share.toFixed(0)}%`, '70%', share >= 70);
  report(
    '  the same by processor time, which load skews less',
    `${median(rounds.map((round) => round.cpuShare)).toFixed(0)}%`,
  );
}

async function memory(folder: string): Promise<void> {
  const { megabytes } = runBatch(folder, MEMORY_ROWS);
  report('Batch of 100,000 rows, peak memory', `${megabytes.toFixed(0)} MB`, 'under 500 MB', megabytes < 500);
}

async function search(folder: string): Promise<void> {
  await fillLedger(folder, product, LEDGER_ROWS, (index) => {
    const { uid, ...sale } = customer(index);
    return { uid, sale: { ...sale, expires: '2031-06-26' } };
  });
  const desk = await openDesk({ home: folder, ledgerUrl: '' });
  const old = customer(17);
  const id = (await desk.ledger.list({ search: old.email })).entries[0]?.id ?? '';
  const found = [
    'muller',
    'soren weiss',
    '山田',
    'm',
    'example.com',
    old.email,
    old.uid,
    old.uid.slice(3, 11),
    old.order,
    id,
  ];
  const absent = ['nobody', '鈴木', 'smith jones'];
  const timings: Array<{ search: string; milliseconds: number }> = [];
  const timeOf = (query: LedgerQuery): Promise<number> => millisecondsOf(() => desk.ledger.list(query));
  for (const search of [...found, ...absent]) {
    const { entries } = await desk.ledger.list({ search });
    if (entries.length > 0 !== found.includes(search)) throw new Error(`Wrong result for ${search}.`);
    timings.push({
      search,
      milliseconds: median([await timeOf({ search }), await timeOf({ search }), await timeOf({ search })]),
    });
  }
  const slowest = timings.reduce((left, right) => (right.milliseconds > left.milliseconds ? right : left));
  const typical = median(timings.map(({ milliseconds }) => milliseconds)).toFixed(1);
  report(`Search in 1,000,000 licenses, median of ${timings.length} kinds`, `${typical} ms`);
  report(
    `  the slowest, "${slowest.search}"`,
    `${slowest.milliseconds.toFixed(1)} ms`,
    'under 100 ms',
    slowest.milliseconds < 100,
  );

  const pages = [];
  for (let after = LEDGER_ROWS; after > 0; after -= 10_000) pages.push(await timeOf({ after }));
  report('  a page of 100 at any depth', `${median(pages).toFixed(1)} ms`, 'one frame, 16 ms', median(pages) < 16);
  await desk.close();
}

async function main([first, ...rest]: string[]): Promise<void> {
  process.env.UV_THREADPOOL_SIZE ??= String(Math.max(4, availableParallelism()));
  if (first === 'child') return batchChild(rest[0] ?? '', Number(rest[1]));
  const { key } = await createKeyPair({ name: 'Bench', password: '' });
  for (const [name, measure] of Object.entries({ rate, memory, search })) {
    if (first !== undefined && ![first, ...rest].includes(name)) continue;
    const folder = mkdtempSync(join(tmpdir(), 'keyseal-bench-'));
    try {
      writeFileSync(join(folder, 'key.pem'), key.privateKey.export({ type: 'pkcs8', format: 'pem' }));
      await measure(folder);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

void main(process.argv.slice(2));
