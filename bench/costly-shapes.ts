// Sends generated costly texts through every door that takes a license or a revocation list. The slowest are then
// timed again as the first work of a new process, as in an app. `npm run fuzz` sets the seed and the number of runs.
import {
  createActivation,
  createVerifier,
  identifyText,
  isKeysealError,
  verifyRevocationList,
} from '@keyseal/licensing';
import { createSigner } from '@keyseal/licensing/issuing';
import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { costlyShapes, genuineDocuments, textOf } from '../packages/licensing/test/costly-shapes.js';
import { median, report } from './measure.js';

const BUDGET_MS = 100;
const SLOWEST = 8;
const product = { appName: 'Bench', licenseClass: 'MyLicense', fields: { Export: { type: 'boolean' } } };
const hardware = { processorId: 'BFEBFBFF000A0671', boardSerial: 'K7M0QX41', volumeSerial: '5E21D7A0' };

function doorsOf(certificate, dataDir) {
  const trust = { product, certificates: [certificate] };
  const verifier = createVerifier({ ...trust, hardware });
  const activation = createActivation({ ...trust, hardware, dataDir, backupDirs: [] });
  return {
    verify: (text) => verifier.verify(text),
    activate: (text) => activation.activate(text),
    verifyRevocationList: (text) => verifyRevocationList(text, trust),
    importRevocationList: (text) => activation.importRevocationList(text),
    identifyText,
  };
}

/** The longest turn of the event loop during a call. On a busy computer its processor time is truer, if that is less. */
async function blockOf(door, text) {
  let [longest, isDone] = [0, false];
  let last = clocks();
  const turn = () => {
    const now = clocks();
    longest = Math.max(longest, Math.min(now.wall - last.wall, now.processor - last.processor));
    last = now;
    if (!isDone) setImmediate(turn);
  };
  setImmediate(turn);
  try {
    await door(text);
  } catch (error) {
    if (!isKeysealError(error)) throw error;
  }
  isDone = true;
  turn();
  return longest;
}

function clocks() {
  const { user, system } = process.cpuUsage();
  return { wall: performance.now(), processor: (user + system) / 1000 };
}

async function search(folder) {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 3072 });
  const certificate = publicKey.export({ type: 'spki', format: 'pem' });
  const documents = await genuineDocuments(product, createSigner(privateKey), privateKey);
  const doors = doorsOf(certificate, join(folder, 'data'));
  const numRuns = Math.ceil(Number(process.env.FUZZ_RUNS ?? 3000) / 10);
  const trials = [];
  for (const shape of fc.sample(costlyShapes, { numRuns, seed: Number(process.env.FUZZ_SEED ?? 1) })) {
    const text = textOf(shape, documents);
    const times = [];
    for (const door of Object.keys(doors)) times.push({ shape, door, time: await blockOf(doors[door], text) });
    trials.push(slowestOf(times, 1)[0]);
  }

  const job = join(folder, 'job');
  const cold = slowestOf(trials, SLOWEST).map(({ shape, door }) => {
    writeFileSync(job, serialize({ certificate, door, text: textOf(shape, documents), dataDir: join(folder, 'data') }));
    const once = () => Number(execFileSync(process.execPath, [process.argv[1], job]));
    return { shape, door, time: median([once(), once(), once()]) };
  });
  const typical = median(trials.map(({ time }) => time));
  report(`${numRuns} costly texts, the median`, `${typical.toFixed(0)} ms`);
  for (const [rank, { shape, door, time }] of slowestOf(cold, SLOWEST).entries()) {
    if (rank > 0 && time <= BUDGET_MS) break;
    report(`the slowest, in a new process (${door})`, `${time.toFixed(0)} ms`, `${BUDGET_MS} ms`, time <= BUDGET_MS);
    console.log(`  ${JSON.stringify(shape)}`);
  }
}

function slowestOf(trials, count) {
  return trials.toSorted((left, right) => right.time - left.time).slice(0, count);
}

async function main(job) {
  if (job) {
    const { certificate, door, text, dataDir } = deserialize(readFileSync(job));
    return console.log(await blockOf(doorsOf(certificate, dataDir)[door], text));
  }
  const folder = mkdtempSync(join(tmpdir(), 'keyseal-costly-'));
  try {
    await search(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void main(process.argv[2]);
