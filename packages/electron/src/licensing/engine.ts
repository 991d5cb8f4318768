import { createActivation, parseProductFile } from '@keyseal/licensing';
import type { FieldDefinitions, OnlineActivation, VerifyResult } from '@keyseal/licensing';
import { app } from 'electron';
import { join } from 'node:path';
import { BRIDGE_NAME } from '../bridge.js';
import { sendToWindows } from '../ipc/serve.js';
import type { ChannelTable } from '../ipc/serve.js';
import { electronProtector } from '../shell/protector.js';
import { licensingChannels } from './channels.js';
import { firstWindowShown } from './first-window.js';
import { netFetch } from './net-fetch.js';
import { shownResult } from './shown.js';
import type { LicensingOptions } from './types.js';

export interface Engine<Fields extends FieldDefinitions> {
  activation: OnlineActivation<Fields>;
  channels: ChannelTable;
}

/** The part of licensing that takes time to load. */
export function startEngine<Fields extends FieldDefinitions>(options: LicensingOptions<Fields>): Engine<Fields> {
  // Checks a product that was imported as JSON, and leaves the plain data that a page may see.
  const product = parseProductFile(JSON.stringify(options.product));
  const activation = createActivation({
    ...options,
    dataDir: options.dataDir ?? join(app.getPath('userData'), 'keyseal'),
    appVersion: options.appVersion ?? app.getVersion(),
    protector: options.protector ?? electronProtector,
    fetch: options.fetch ?? netFetch,
    refreshAfter: product.serverUrl ? firstWindowShown() : undefined,
  });
  activation.watch(
    (result) => sendToWindows(BRIDGE_NAME, 'state', { product, result: shownResult(result as VerifyResult) }, options),
    { intervalMs: options.checkIntervalMs },
  );
  const channels = licensingChannels(activation as OnlineActivation, product, (made) =>
    sendToWindows(BRIDGE_NAME, 'request', made, options),
  );
  return { activation, channels };
}
