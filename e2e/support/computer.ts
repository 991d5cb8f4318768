import { randomUUID } from 'node:crypto';
import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Computer {
  /** Pass both to `launch`, with a test build of the activation app. */
  home: string;
  env: Record<string, string>;
  hardware: Record<string, string>;
  /** Takes effect in a running app too. */
  setClock(time: string | Date): void;
  setHardwareReadable(readable: boolean): void;
}

/** A made-up computer with a home folder, hardware and a clock of its own. */
export function createComputer(parent: string, hardware = randomHardware()): Computer {
  const home = mkdtempSync(join(parent, 'computer-'));
  const env = { KEYSEAL_TEST_HARDWARE: join(home, 'hardware.json'), KEYSEAL_TEST_CLOCK: join(home, 'clock.txt') };
  const computer: Computer = {
    home,
    env,
    hardware,
    setClock: (time) => replaceFile(env.KEYSEAL_TEST_CLOCK, new Date(time).toISOString()),
    setHardwareReadable: (readable) =>
      readable ? replaceFile(env.KEYSEAL_TEST_HARDWARE, JSON.stringify(hardware)) : rmSync(env.KEYSEAL_TEST_HARDWARE),
  };
  computer.setHardwareReadable(true);
  return computer;
}

function randomHardware(): Record<string, string> {
  const readings = ['processorId', 'boardSerial', 'volumeSerial', 'systemUuid', 'diskSerial', 'machineId'];
  return Object.fromEntries(readings.map((reading) => [reading, randomUUID()]));
}

// The app may read it at any moment.
function replaceFile(path: string, content: string): void {
  writeFileSync(`${path}.new`, content);
  renameSync(`${path}.new`, path);
}
