import type { MailAttempt, MailKind, MailState } from './types.js';

/** A mail holds references, and no text: that would put withheld secrets and product keys where listings reach. */
export interface MailRow {
  id: string;
  kind: MailKind;
  product: string;
  customer_key: string;
  customer: string;
  recipient: string;
  /** The vendor named the address, so it does not follow the customer's. */
  named_recipient: 0 | 1;
  /** JSON of `About`. */
  about: string;
  state: MailState;
  created_at: string;
  updated_at: string;
  /** When a waiting mail is tried next, or the lease on one that is being sent runs out. */
  due_at: string;
  /** Names the try that is sending it. */
  lease: string;
  /** Tries since it was queued or retried. */
  tries: number;
  problem: string;
  /** JSON of `MailAttempt[]`. */
  attempts: string;
}

/** Finds the mails of a license, an order or a once-key. */
export interface MailTopicRow {
  topic: string;
  mail_id: string;
}

export interface MailTemplateRow {
  kind: MailKind;
  subject: string;
  /** Empty once it is reset. */
  text: string;
  html: string;
  updated_at: string;
}

export interface MailTables {
  mails: MailRow;
  mail_topics: MailTopicRow;
  mail_templates: MailTemplateRow;
}

export interface About {
  /** Of licenses, or for a mail with keys, of orders. */
  ids: string[];
  /** As in "2 of 3", where a customer's licenses fill several mails. */
  part?: string;
}

/** Due times that sort before every real one, whatever the clock. A buyer's key passes a long line of reminders. */
export const [AT_ONCE, IN_TURN] = ['', '0'];

export const UNSENT: MailState[] = ['waiting', 'sending', 'failed'];

export function carriesKeys(kind: MailKind): boolean {
  return kind === 'product-key' || kind === 'lost-keys';
}

export function aboutOf(row: Pick<MailRow, 'about'>): About {
  return JSON.parse(row.about) as About;
}

export function attemptsOf(row: Pick<MailRow, 'attempts'>): MailAttempt[] {
  return JSON.parse(row.attempts) as MailAttempt[];
}
