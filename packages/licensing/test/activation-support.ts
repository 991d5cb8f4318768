import { createActivation } from '@keyseal/licensing';
import { join } from 'node:path';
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
