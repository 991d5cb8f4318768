import type { ApiOf, Subscribe } from '@keyseal/electron/shell';
import type { issuerChannels } from './main/channels.js';

export type IssuerApi = ApiOf<ReturnType<typeof issuerChannels>>;

/** What the preload puts on `window.issuer`. */
export interface IssuerBridge {
  calls: IssuerApi;
  onLocked: Subscribe<'idle' | 'asked'>;
  onRenewalProgress: Subscribe<{ done: number; total: number }>;
  onBatchProgress: Subscribe<{ done: number; total: number }>;
}

export type ResultOf<Call extends keyof IssuerApi> = NonNullable<Awaited<ReturnType<IssuerApi[Call]>>>;

export type { DeskState } from './main/channels/app.js';
export type { Sold } from './main/channels/batch.js';
export type { Opener } from './main/channels/config.js';
export type { MailWish, ShownQueue } from './main/channels/mail.js';
export type { ShownDelivery } from './main/outbox.js';
export type { Picked, PickKind } from './main/picks.js';
export type { ShownInspection } from './main/channels/support.js';
export type { Move } from './main/channels/computers.js';
export type { FoundOrder, ShownOutcome } from './main/channels/orders.js';
