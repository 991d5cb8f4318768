import { createActivation } from '@keyseal/licensing';
import { join } from 'node:path';
import { hardwareOf, product } from './fixtures.js';

/** A customer's app without its window. `parts` replace some of the computer's own. */
export function appOn(number, { office, scratch }, parts = {}) {
  const hardware = { ...hardwareOf(number), diskSerial: `disk-${number}`, machineId: `system-${number}`, ...parts };
  const dataDir = join(scratch, `computer-${number}`);
  return createActivation({ product, certificates: [office.key.certificate], hardware, dataDir, backupDirs: [] });
}
