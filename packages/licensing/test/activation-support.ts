import { createActivation } from '@keyseal/licensing';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { scratchFolder } from '../../../test/support/scratch.js';
import { demo, machine, vendor } from './support.js';

/** A computer with its own folders and a clock that the test sets. `start` is a new run of the app. */
export function computer(settings = {}) {
  const folder = scratchFolder();
  const self = {
    now: new Date('2030-01-10T12:00:00Z'),
    dataDir: join(folder, 'data'),
    backupDirs: [join(folder, 'state'), join(folder, 'home')],
    setClock: (time) => (self.now = new Date(time)),
    start: (changes = {}) =>
      createActivation({
        product: demo,
        certificates: [vendor.publicKey],
        hardware: machine,
        clock: () => self.now,
        dataDir: self.dataDir,
        backupDirs: self.backupDirs,
        ...settings,
        ...changes,
      }),
    reason: async (changes) => (await self.start(changes).check()).reason,
  };
  return self;
}

/** Copies folders as a backup would. Returns a function that puts them back as they were. */
export function backUp(...folders) {
  const copies = folders.map((folder) => [folder, join(scratchFolder(), 'copy')]);
  for (const [folder, copy] of copies) if (existsSync(folder)) cpSync(folder, copy, { recursive: true });
  return () => {
    for (const [folder, copy] of copies) {
      rmSync(folder, { recursive: true, force: true });
      if (existsSync(copy)) cpSync(copy, folder, { recursive: true });
    }
  };
}

/** Starts a check that waits for its probe. Resolves to a function that lets it finish. */
export async function waitingCheck(pc) {
  let answer;
  const probe = new Promise((resolve) => (answer = () => resolve(machine)));
  const result = pc.start({ hardware: () => probe }).check();
  await setImmediate();
  return () => (answer(), result);
}

/** The moment some days after a computer's first, and its date. */
export const day = (count) => new Date(Date.parse('2030-01-10T12:00:00Z') + count * 86_400_000);
export const date = (count) => day(count).toISOString().slice(0, 10);

/** The reasons that starts on these days give. */
export async function startsOn(pc, ...days) {
  const reasons = [];
  for (const count of days) {
    pc.setClock(day(count));
    reasons.push(await pc.reason());
  }
  return reasons;
}
