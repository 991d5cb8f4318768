import type { OrderName } from '../orders/types.js';

export type MailKind = 'license' | 'renewal' | 'reminder' | 'product-key' | 'lost-keys';

/** `failed` waits for the vendor. `drafted` was handed to the vendor's own mail program, which may not have sent it. */
export type MailState = 'waiting' | 'sending' | 'sent' | 'failed' | 'cancelled' | 'drafted';

export interface MailAttempt {
  at: string;
  to: string;
  outcome: 'sent' | 'delayed' | 'failed';
  /** The server's answer, or what went wrong. */
  detail: string;
}

/** A mail as the outbox lists it. Its text is made when it leaves, so it holds no license and no product key. */
export interface MailEntry {
  id: string;
  kind: MailKind;
  /** The product's `appName`. */
  product: string;
  customer: string;
  to: string;
  /** The ids of the licenses that it carries or reminds of. */
  licenses: string[];
  /** The names of the orders that it is about. */
  orders: string[];
  state: MailState;
  createdAt: string;
  sentAt?: string;
  /** When a delayed mail is tried again. */
  nextTryAt?: string;
  /** Why it is delayed, failed or cancelled, with the next step. */
  problem?: string;
  /** Oldest first. */
  attempts: MailAttempt[];
}

export interface MailOptions {
  /** Another address than the customer's. */
  to?: string;
  /** Leaves out what has been mailed before, at any time. Default: only what is still waiting. */
  once?: boolean;
  /** Leaves out what is more than a week old, as in a sheet whose earlier rows were mailed by hand. */
  recent?: boolean;
  /** Records the mails as `drafted` and sends nothing: `mail.draft` gives their files. */
  draft?: boolean;
  /** Only tells what would be queued. */
  preview?: boolean;
}

export interface ReminderOptions extends Pick<MailOptions, 'draft' | 'preview'> {
  /** Also reminds those who were reminded a day or more ago. */
  again?: boolean;
}

export interface NotMailed {
  /** The license's id, or the order's name. */
  id: string;
  customer: string;
  reason:
    | 'no-address'
    | 'bad-address'
    | 'already-mailed'
    | 'not-recent'
    | 'renewed'
    | 'subscription'
    | 'not-active'
    | 'no-expiry';
  message: string;
  /** With `already-mailed`: that mail. */
  earlier?: Pick<MailEntry, 'id' | 'state'>;
}

export interface QueuedMail {
  mails: MailEntry[];
  skipped: NotMailed[];
}

export interface MailQuery {
  ids?: readonly string[];
  /** `waiting` includes `sending`. */
  state?: MailState;
  /** A customer's key. */
  customer?: string;
  license?: string;
  order?: OrderName;
  /** Default: 100. At most 1,000. */
  limit?: number;
  /** The `next` of the page before. */
  after?: string;
}

export interface MailPage {
  /** The newest first. */
  entries: MailEntry[];
  next?: string;
}

export interface MailCounts {
  waiting: number;
  /** Those of the waiting that have been tried in vain. */
  delayed: number;
  failed: number;
  /** What delayed the latest of them. */
  problem?: string;
}

export interface DeliverOptions {
  /** Only these mails. */
  ids?: readonly string[];
  /** Also tries the delayed mails whose next try is still to come. */
  now?: boolean;
  /** Stops after the mail that is on its way. */
  signal?: AbortSignal;
  /** By feature, for licenses whose unsealed secrets the keyring lacks. */
  secrets?: Readonly<Record<string, string>>;
  onMail?: (mail: MailEntry) => void;
}

export interface DeliveryReport {
  sent: number;
  delayed: number;
  failed: number;
  /** A fault that would stop every mail, such as a wrong password. The rest was not tried. */
  stopped?: { code: string; message: string };
}

export interface MailDraft {
  fileName: string;
  /** The content of an .eml file. */
  bytes: Uint8Array;
}

export interface MailServerSettings {
  host: string;
  /** Default: 465 with `tls`, else 587. */
  port?: number;
  /** `starttls` insists on encryption. `optional` takes it when offered, and insists only before a password. */
  security: 'tls' | 'starttls' | 'optional';
  user?: string;
  /** As in `Acme <licenses@example.com>`. */
  from: string;
}

export interface MailServer extends MailServerSettings {
  port: number;
  hasPassword: boolean;
  /** `environment` is `KEYSEAL_SMTP`, which the settings cannot override. */
  source: 'settings' | 'environment';
}

export interface MailTemplate {
  subject: string;
  text: string;
  /** Empty: the HTML is made from the text. */
  html: string;
}

export interface SavedTemplate extends MailTemplate {
  kind: MailKind;
  edited: boolean;
  /** What each placeholder stands for, by name. */
  placeholders: Record<string, string>;
}

export interface MailPreview extends MailTemplate {
  attachments: string[];
}
