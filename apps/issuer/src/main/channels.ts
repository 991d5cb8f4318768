import type { Desk } from '@keyseal/desk';
import type { ChannelTable } from '@keyseal/electron/shell';
import { appChannels } from './channels/app.js';
import { archiveChannels } from './channels/archive.js';
import { batchChannels } from './channels/batch.js';
import { configChannels } from './channels/config.js';
import { keyChannels } from './channels/keys.js';
import { licenseChannels } from './channels/licenses.js';
import { productChannels } from './channels/products.js';
import { shippedFileChannels } from './channels/shipped-files.js';
import { supportChannels } from './channels/support.js';
import { Outbox } from './outbox.js';
import { Picks } from './picks.js';

export interface Services {
  desk: Desk;
  picks: Picks;
  outbox: Outbox;
}

/** Everything that the page can ask for. No answer holds a private key, a password, a secret or the database's URL. */
export const issuerChannels = (desk: Desk) => {
  const services = { desk, picks: new Picks(), outbox: new Outbox(desk) };
  return {
    ...appChannels(services),
    ...keyChannels(services),
    ...productChannels(services),
    ...licenseChannels(services),
    ...batchChannels(services),
    ...supportChannels(services),
    ...configChannels(services),
    ...shippedFileChannels(services),
    ...archiveChannels(services),
  } satisfies ChannelTable;
};
