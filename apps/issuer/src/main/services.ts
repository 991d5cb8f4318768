import type { Desk } from '@keyseal/desk';
import type { ChannelTable } from '@keyseal/electron/shell';
import type { Outbox } from './outbox.js';
import type { Picks } from './picks.js';

export interface Services {
  desk: Desk;
  picks: Picks;
  outbox: Outbox;
}

/** Keeps a table's inferred type, from which the page's API is derived. */
export function defineChannels<Table extends ChannelTable>(
  build: (services: Services) => Table,
): (services: Services) => Table {
  return build;
}
