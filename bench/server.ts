// The bars of `keyseal serve`, on both databases, or on the one that is named: sqlite, postgresql.
// BENCH_ORDERS sets the size, and BENCH_PROFILE a folder for CPU profiles of the server.
import { openDesk } from '@keyseal/desk';
import { defineProduct } from '@keyseal/licensing';
import { createRefreshCall, formatRequest } from '@keyseal/licensing/diagnostics';
import { createKeyPair, readUnverifiedLicense } from '@keyseal/licensing/issuing';
import type { OpenedKey } from '@keyseal/licensing/issuing';
import { sign } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { generateDeviceKey } from '../packages/licensing/src/machine/device-key.js';
import { startPostgres } from '../test/support/postgres.js';
import { startServe } from '../test/support/serve.js';
import { fillOrders, requestOf } from './fill-orders.js';
import { flood, p99At, postOf } from './http-load.js';
import { median, millisecondsOf, report } from './measure.js';

const ORDERS = Number(process.env.BENCH_ORDERS ?? 100_000);
const ROUNDS = 3;
const ROUND = Math.min(3000, Math.floor(ORDERS / (2 * ROUNDS + 1)));
const CONNECTIONS = 64;
const PASSWORD = 'only for the benchmark';
/** A prime, so that the orders are met in no order, and each once. */
const STRIDE = 1_000_003;
const BARS = { sqlite: 0.4, postgresql: 0.25 };
const NAMES = { sqlite: 'SQLite', postgresql: 'PostgreSQL' };

const product = defineProduct({
  appName: 'Studio',
  licenseClass: 'StudioLicense',
  fields: { Export: { type: 'boolean' }, Print: { type: 'boolean' }, Seats: { type: 'integer' } },
  editions: { Pro: { Export: true, Print: true, Seats: 5 } },
});

type Kind = keyof typeof BARS;
type Server = Awaited<ReturnType<typeof startServe>>;

async function rawRate({ privateKey }: OpenedKey): Promise<number> {
  const data = Buffer.alloc(600);
  const signatures = Array.from({ length: Math.ceil(ROUND / 2) });
  const all = (): Promise<unknown> => Promise.all(signatures.map(() => promisify(sign)('sha256', data, privateKey)));
  return (signatures.length * 1000) / (await millisecondsOf(all));
}

/** Linux tells these of another process. Elsewhere they are NaN. */
function usageOf(pid: number): { cpuMs: number; peakMb: number } {
  if (!existsSync(`/proc/${pid}`)) return { cpuMs: NaN, peakMb: NaN };
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').slice(11) ?? [];
  const peak = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
  return { cpuMs: (Number(user) + Number(system)) * 10, peakMb: Number(peak) / 1024 };
}

/** The machine's speed drifts. So a round at full load comes between two baselines, and sets the pace of the next. */
async function timeRounds(server: Server, key: OpenedKey, rounds: Array<{ full: Buffer[]; half: Buffer[] }>) {
  const timed = [];
  for (const { full, half } of rounds) {
    const before = await rawRate(key);
    const { cpuMs } = usageOf(server.pid);
    const { rate, bodies } = await flood(server.url, full, CONNECTIONS);
    const cpu = (usageOf(server.pid).cpuMs - cpuMs) / full.length;
    const share = rate / ((before + (await rawRate(key))) / 2);
    timed.push({ rate, share, cpu, bodies, p99: await p99At(server.url, half, rate / 2) });
  }
  return {
    rate: median(timed.map(({ rate }) => rate)),
    share: median(timed.map(({ share }) => share)),
    cpu: median(timed.map(({ cpu }) => cpu)),
    p99s: timed.map(({ p99 }) => p99),
    bodies: timed.flatMap(({ bodies }) => bodies),
  };
}

async function measure(kind: Kind, server: Server, key: OpenedKey, keys: readonly string[]): Promise<void> {
  const addressOf = (index: number): string => `10.0.${(index >> 8) & 255}.${index & 255}`;
  const devices = Array.from({ length: (2 * ROUNDS + 1) * ROUND }, generateDeviceKey);
  const activations = devices.map((device, index) => {
    const request = formatRequest(requestOf(product, `new-${index}`, device));
    const call = { productKey: keys[(index * STRIDE) % ORDERS], request, name: `DESKTOP-${index}` };
    return postOf('/v1/activations', call, addressOf(index));
  });
  const roundOf = (index: number): Buffer[] => activations.slice(index * ROUND, (index + 1) * ROUND);
  const rounds = Array.from({ length: ROUNDS }, (_, index) => ({
    full: roundOf(1 + index),
    half: roundOf(1 + ROUNDS + index),
  }));
  await flood(server.url, roundOf(0), CONNECTIONS);
  const activated = await timeRounds(server, key, rounds);

  const refreshes = activated.bodies.map((body, index) => {
    const licenseId = readUnverifiedLicense(JSON.parse(body).license).license.id;
    const call = createRefreshCall({ product: product.appName, licenseId }, devices[ROUND + index]);
    return postOf('/v1/refreshes', call, addressOf(index));
  });
  await flood(server.url, refreshes.slice(0, ROUND), CONNECTIONS);
  const refreshed = await timeRounds(server, key, Array(ROUNDS).fill({ full: refreshes, half: refreshes }));
  if (refreshed.bodies.some((body) => body !== '{}')) throw new Error('A refresh had something new.');

  const percent = (share: number): string => `${Math.round(share * 100)}%`;
  const rows = [
    ['activations', activated, BARS[kind]],
    ['refreshes', refreshed, 3 * BARS[kind]],
  ] as const;
  for (const [what, { rate, share, cpu, p99s }, bar] of rows) {
    const p99 = median(p99s);
    const name = `${NAMES[kind]}, ${what}`;
    report(`${name}: a second`, rate.toFixed(0));
    report(`${name}: of the raw signing rate`, percent(share), percent(bar), share >= bar);
    report(`${name}: p99 at half that load`, `${p99.toFixed(0)} ms`, '100 ms', p99 < 100);
    report(`${name}: p99 of the worst round`, `${Math.max(...p99s).toFixed(0)} ms`);
    report(`${name}: the server's CPU for each`, `${cpu.toFixed(2)} ms`);
  }
  report(`${NAMES[kind]}, refreshes for one activation`, `${(refreshed.rate / activated.rate).toFixed(1)}x`);
  const { peakMb } = usageOf(server.pid);
  if (peakMb) report(`${NAMES[kind]}, the server's peak memory`, `${peakMb.toFixed(0)} MB`, '300 MB', peakMb < 300);
}

async function run(kind: Kind, key: OpenedKey): Promise<void> {
  const home = mkdtempSync(join(tmpdir(), 'keyseal-bench-'));
  const postgres = kind === 'postgresql' ? await startPostgres({ settings: { fsync: 'on' } }) : undefined;
  let server: Server | undefined;
  try {
    const ledgerUrl = postgres?.url ?? '';
    const desk = await openDesk({ home, ledgerUrl, askPassword: async () => PASSWORD });
    await desk.products.save(product);
    await desk.keyring.addKey(key, { products: [product.appName] });
    await desk.close();
    const location = postgres ? { kind, url: ledgerUrl } : { kind, path: join(home, 'ledger.db') };
    const keys = await fillOrders(location, product, ORDERS);
    const nodeArgs = process.env.BENCH_PROFILE ? ['--cpu-prof', `--cpu-prof-dir=${process.env.BENCH_PROFILE}`] : [];
    const args = ['--trust-proxy', 'loopback'];
    server = await startServe({ home, ledgerUrl, args, nodeArgs, env: { KEYSEAL_PASSWORD: PASSWORD } });
    await measure(kind, server, key, keys);
  } finally {
    await server?.stop();
    await postgres?.stop();
    rmSync(home, { recursive: true, force: true });
  }
}

async function main(names: string[]): Promise<void> {
  process.env.UV_THREADPOOL_SIZE ??= String(Math.max(4, availableParallelism()));
  const { key } = await createKeyPair({ name: 'Benchmark', password: '' });
  console.log(
    `${ORDERS} orders, ${CONNECTIONS} connections, ${key.privateKey.asymmetricKeyDetails?.modulusLength}-bit RSA`,
  );
  for (const kind of names.length > 0 ? names : Object.keys(BARS)) await run(kind as Kind, key);
}

void main(process.argv.slice(2));
