import { channel, sendToWindows } from '@keyseal/electron/shell';
import { KeysealError } from '@keyseal/licensing';
import * as v from 'valibot';
import { filter, flag, licenseIds, maybeLine, nothing } from '../schemas.js';
import { defineChannels } from '../services.js';

const PROGRESS_MS = 50;

const count = v.optional(v.number());
const renewal = v.strictObject({
  ids: licenseIds,
  length: v.optional(v.strictObject({ days: count, months: count, years: count })),
  expires: maybeLine,
  again: flag,
});

export const renewalChannels = defineChannels(({ desk: { ledger, renewals } }) => {
  let running: AbortController | undefined;
  return {
    countLicenses: channel(v.strictObject(filter), (query) => ledger.count(query)),
    licenseIds: channel(v.strictObject(filter), (query) => ledger.ids(query)),
    planRenewals: channel(renewal, (given) => renewals.plan(given)),
    runRenewals: channel(renewal, async (given) => {
      if (running) throw new KeysealError('renewal-running', 'Licenses are being renewed. Wait for that, or stop it.');
      running = new AbortController();
      let told = 0;
      const onProgress = (progress: unknown): void => {
        if (Date.now() - told < PROGRESS_MS) return;
        told = Date.now();
        sendToWindows('issuer', 'renewal-progress', progress);
      };
      try {
        return await renewals.run(given, { signal: running.signal, onProgress });
      } finally {
        running = undefined;
      }
    }),
    stopRenewals: channel(nothing, () => running?.abort()),
  };
});
