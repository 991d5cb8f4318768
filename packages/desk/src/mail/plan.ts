// Decides which mails a wish gives, in the transaction that queues them, so that two at once give one.
import { DAY_MS, HOUR_MS } from '@keyseal/core';
import { chunksOf } from '../ledger/records.js';
import type { Db } from '../storage/schema.js';
import { faultOfAddress } from './address.js';
import { entriesAbout } from './listing.js';
import { byCustomer, insertMails, rowOf } from './queue.js';
import type { NewMail } from './queue.js';
import type { MailRow } from './rows.js';
import type { LicenseTopic, Obstacle, OrderTopic, Topic } from './topics.js';
import type { MailKind, MailOptions, NotMailed, QueuedMail, ReminderOptions } from './types.js';

/** Every released app looks at no more licenses than this in one pasted text. */
const LICENSES_PER_MAIL = 8;
const RECENT_MS = 7 * DAY_MS;
const LOST_KEYS_GAP_MS = HOUR_MS / 4;
const LOST_KEYS_PER_DAY = 5;

type Earlier = Pick<MailRow, 'id' | 'state' | 'recipient' | 'named_recipient' | 'created_at' | 'updated_at'>;

interface Wish<Item extends Topic> extends MailOptions {
  topics: readonly Item[];
  kinds: MailKind[];
  obstacle(topic: Item): Obstacle | undefined;
  /** Whether an earlier mail makes this one a repeat. */
  repeats(earlier: Earlier): boolean;
  mailsOf(group: Item[]): NewMail[];
}

export function planLicenses(db: Db, topics: readonly LicenseTopic[], options: MailOptions): Promise<QueuedMail> {
  return plan(db, {
    ...options,
    topics,
    kinds: ['license', 'renewal'],
    obstacle: ({ notSendable }) => notSendable,
    repeats: (earlier) => isRepeat(earlier, options),
    mailsOf(group) {
      const kind = group.every(({ row }) => row.origin === 'renewed') ? 'renewal' : 'license';
      return [...chunksOf(group, LICENSES_PER_MAIL)].map((topics, index, { length }) => {
        return { kind, topics, part: length > 1 ? `${index + 1} of ${length}` : undefined };
      });
    },
  });
}

export function planReminders(db: Db, topics: readonly LicenseTopic[], options: ReminderOptions): Promise<QueuedMail> {
  return plan(db, {
    draft: options.draft,
    preview: options.preview,
    topics,
    kinds: ['reminder'],
    obstacle: ({ notDue }) => notDue,
    repeats: (earlier) => !options.again || isOnItsWay(earlier) || ageOf(earlier.updated_at) < DAY_MS,
    mailsOf: (group) => [{ kind: 'reminder', topics: group }],
  });
}

export function planKeys(db: Db, topics: readonly OrderTopic[], options: MailOptions): Promise<QueuedMail> {
  return plan(db, {
    ...options,
    topics,
    kinds: ['product-key'],
    obstacle: ({ notSendable }) => notSendable,
    repeats: (earlier) => isRepeat(earlier, options),
    // An app takes the first key of a pasted mail.
    mailsOf: (group) => group.map((order) => ({ kind: 'product-key', topics: [order] })),
  });
}

/** Anybody can ask for these, so a customer gets only so many. */
export async function planLostKeys(db: Db, topics: readonly OrderTopic[]): Promise<void> {
  for (const group of byCustomer(topics.filter(({ notSendable }) => !notSendable))) {
    const earlier = [...(await earlierMails(db, group, ['lost-keys'])).values()].flat();
    const today = new Set(earlier.filter((mail) => ageOf(mail.created_at) < DAY_MS).map(({ id }) => id));
    const isTooSoon = earlier.some((mail) => isOnItsWay(mail) || ageOf(mail.created_at) < LOST_KEYS_GAP_MS);
    if (!isTooSoon && today.size < LOST_KEYS_PER_DAY) await insertMails(db, [{ kind: 'lost-keys', topics: group }]);
  }
}

async function plan<Item extends Topic>(db: Db, wish: Wish<Item>): Promise<QueuedMail> {
  const { to, draft } = wish;
  const topics = [...new Map(wish.topics.map((topic) => [topic.id, topic])).values()];
  const earlier = await earlierMails(db, topics, wish.kinds);
  const skipped: NotMailed[] = [];
  const wanted = topics.filter((topic) => {
    const repeated = earlier.get(topic.id)?.find((mail) => wish.repeats(mail));
    const obstacle =
      wish.obstacle(topic) ??
      (repeated && repeatOf(repeated)) ??
      ageObstacle(topic, wish) ??
      addressObstacle(topic, wish);
    if (obstacle) skipped.push({ id: topic.name, customer: topic.customer || topic.email, ...obstacle });
    return !obstacle;
  });
  const mails = byCustomer(wanted).flatMap((group) => wish.mailsOf(group as Item[]));
  const addressed = mails.map((mail) => ({ ...mail, to, draft }));
  const rows = wish.preview ? addressed.map(rowOf) : await insertMails(db, addressed);
  return { mails: entriesAbout(rows, wanted), skipped };
}

function ageObstacle({ row }: Topic, { recent }: MailOptions): Obstacle | undefined {
  if (!recent || Date.now() - Date.parse(row.created_at) < RECENT_MS) return undefined;
  return { reason: 'not-recent', message: 'It is more than a week old. If it never went out, mail it by itself.' };
}

/** A draft can be addressed in the mail program. */
function addressObstacle({ email }: Topic, { to, draft }: MailOptions): Obstacle | undefined {
  if (to || draft) return undefined;
  if (!email) return { reason: 'no-address', message: 'The customer has no mail address. Add one.' };
  const message = faultOfAddress(email);
  return message === undefined ? undefined : { reason: 'bad-address', message };
}

function isRepeat(earlier: Earlier, { to, once, draft }: MailOptions): boolean {
  const isSameAddress = to ? earlier.recipient.toLowerCase() === to.toLowerCase() : !earlier.named_recipient;
  return once || (!draft && isOnItsWay(earlier) && isSameAddress);
}

function repeatOf(earlier: Earlier): Obstacle {
  const day = earlier.updated_at.slice(0, 10);
  const messages: Partial<Record<MailRow['state'], string>> = {
    sent: `It was mailed on ${day}.`,
    drafted: `A draft was made on ${day}. The outbox can open it again.`,
    failed: 'Its mail has failed. Try that one again, from the outbox.',
  };
  return {
    reason: 'already-mailed',
    message: messages[earlier.state] ?? 'Its mail is in the outbox already.',
    earlier: { id: earlier.id, state: earlier.state },
  };
}

async function earlierMails(db: Db, topics: readonly Topic[], kinds: MailKind[]): Promise<Map<string, Earlier[]>> {
  const found = new Map<string, Earlier[]>();
  for (const chunk of chunksOf(topics.map(({ id }) => id))) {
    const linked = db.selectFrom('mail_topics').innerJoin('mails', 'mails.id', 'mail_id').where('topic', 'in', chunk);
    const rows = await linked
      .select(['topic', 'id', 'kind', 'state', 'recipient', 'named_recipient', 'created_at', 'updated_at'])
      .execute();
    for (const row of rows) {
      if (row.state === 'cancelled' || !kinds.includes(row.kind)) continue;
      if (!found.get(row.topic)?.push(row)) found.set(row.topic, [row]);
    }
  }
  return found;
}

function isOnItsWay({ state }: Earlier): boolean {
  return state === 'waiting' || state === 'sending';
}

/** Another computer's clock may be ahead. */
function ageOf(moment: string): number {
  return Math.abs(Date.now() - Date.parse(moment));
}
