import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { startServe } from '../../../test/support/serve.js';
import { clientOf, PASSWORD, sellingDesk } from './support.js';

/** Two real `keyseal serve` processes, each with its own data folder, on one PostgreSQL ledger. */
export async function twoInstances(ledgerUrl, env = {}) {
  const desks = [await sellingDesk({ ledgerUrl }), await sellingDesk({ ledgerUrl })];
  const start = (index) =>
    startServe({
      home: desks[index].home,
      ledgerUrl,
      args: ['--rate-limit', '0'],
      env: { KEYSEAL_PASSWORD: PASSWORD, ...env },
    });
  const instances = await Promise.all([start(0), start(1)]);
  onTestFinished(() => Promise.all(instances.map(({ stop }) => stop('SIGKILL'))));
  return {
    desk: desks[0],
    instances,
    /** Ends one with kill -9, and starts it again. */
    async crash(index) {
      await instances[index].stop('SIGKILL');
      instances[index] = await start(index);
    },
    /** Posts to one instance and then the other, as a caller who retries would, until one answers below 500. */
    async post(first, path, body, headers) {
      for (let turn = first; turn < first + 600; turn += 1) {
        const answer = await clientOf(instances[turn % 2].url)
          .post(path, body, headers)
          .catch(() => undefined);
        if (answer?.status < 500) return { ...answer, tries: turn - first + 1 };
        await sleep(50);
      }
      throw new Error('Neither instance answered.');
    },
  };
}
