import { build } from 'esbuild';
import fc from 'fast-check';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { NODE_BUNDLE } from '../../../scripts/build/options.mjs';
import { ROOT } from '../../../scripts/lib/run.mjs';
import { scratchFolder } from '../../../test/support/scratch.js';
import { allEntries, keyPem, licenseFiles, onBothDatabases, product, sheetOf, testDesk, uidOf } from './support.js';

let folder;

beforeAll(async () => {
  // Inside the project, where the bundle finds libsql.
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  folder = mkdtempSync(join(ROOT, '.cache', 'desk-child-'));
  await build({ ...NODE_BUNDLE, entryPoints: [join(import.meta.dirname, 'child.ts')], outdir: folder });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

async function readyChild() {
  const child = fork(join(folder, 'child.cjs'), { execArgv: [] });
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child, 'message');
  return child;
}

async function outcomesOf(child, work) {
  let outcomes;
  child.on('message', (message) => (outcomes ??= message.outcomes)).send({ keyPem, ...work });
  await once(child, 'close');
  return outcomes;
}

onBothDatabases((newDesk) => {
  test('eight processes share a new ledger, and never oversell the last seats', async () => {
    const options = await newDesk();
    let computers = 0;
    const race = async (order, attempts, nextUid = () => uidOf((computers += 1))) => {
      const children = await Promise.all(Array.from({ length: 8 }, readyChild));
      const work = () => ({
        options,
        orders: Array.from({ length: attempts }, () => ({ product, uid: nextUid(), order })),
      });
      return (await Promise.all(children.map((child) => outcomesOf(child, work())))).flat().sort();
    };
    expect(await race('PO-1', 1)).toEqual(Array(8).fill('issued'));
    const desk = await testDesk(options);
    await desk.orders.set({ product: 'Studio', order: 'PO-1', seats: 13 });
    expect(await race('PO-1', 3)).toEqual([...Array(5).fill('issued'), ...Array(19).fill('no-seats')]);
    expect(await allEntries(desk)).toHaveLength(13);
    await desk.orders.set({ product: 'Studio', order: 'PO-2', seats: 1, length: { years: 1 } });
    expect(await race('PO-2', 1, () => uidOf('the same'))).toEqual(Array(8).fill('issued'));
    expect(await allEntries(desk, { order: 'PO-2' })).toHaveLength(1);
  });

  test('after kill -9 at random points of a batch, nothing delivered is unrecorded and nothing is doubled', async () => {
    const ROWS = 1400;
    const options = await newDesk();
    const batch = { product, sheet: sheetOf(ROWS), out: scratchFolder() };
    const desk = await testDesk(options);
    const check = async () => {
      const entries = await allEntries(desk);
      const recorded = new Map(entries.map(({ id, uid }) => [id, uid]));
      expect(new Set(recorded.values()).size).toBe(entries.length);
      for (const name of licenseFiles(batch.out)) {
        const xml = Buffer.from(readFileSync(join(batch.out, name), 'utf8'), 'base64').toString();
        expect(recorded.has(/<Id>(.*)<\/Id>.*<\/LicenseEntity>$/.exec(xml)?.[1])).toBe(true);
      }
      return entries.length;
    };
    const counts = [0];
    for (const delay of fc.sample(fc.noBias(fc.integer({ min: 0, max: 120 })), 5)) {
      const child = await readyChild();
      child.on('message', ({ done }) => done > counts.at(-1) && setTimeout(() => child.kill('SIGKILL'), delay));
      await outcomesOf(child, { options, batch });
      counts.push(await check());
    }
    expect(counts[1]).toBeGreaterThan(0);
    expect(counts[1]).toBeLessThan(ROWS);
    const [last] = await outcomesOf(await readyChild(), { options, batch });
    expect([last.issued + last.alreadyIssued, await check(), readdirSync(batch.out).length]).toEqual([
      ROWS,
      ROWS,
      ROWS + 1,
    ]);
  });
});
