// The entry of the test build only. The shipped build has no code that reads these variables.
import { readIfPresent } from '@keyseal/core/files';
import { KeysealError, parseHardwareFile } from '@keyseal/licensing';
import { startApp } from './start.js';

// Both name files, which are read at each use, so that a test can change them while the app runs.
const { KEYSEAL_TEST_HARDWARE: hardwareFile, KEYSEAL_TEST_CLOCK: clockFile } = process.env;

startApp({
  checkIntervalMs: 500,
  autoRefresh: process.env.KEYSEAL_TEST_AUTO_REFRESH !== 'off',
  clock: () => new Date((clockFile && readIfPresent(clockFile)?.toString()) || Date.now()),
  hardware: hardwareFile
    ? () => {
        const content = readIfPresent(hardwareFile);
        if (content) return parseHardwareFile(content);
        throw new KeysealError('hardware-unreadable', `There is no ${hardwareFile}.`);
      }
    : undefined,
});
