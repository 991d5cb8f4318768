// Everything here runs in the caller's write transaction.
import { createHash, randomUUID } from 'node:crypto';
import type { OrderName } from '../orders/types.js';
import { chunksOf } from '../ledger/records.js';
import type { Db, Session } from '../storage/schema.js';
import { oneLine } from './address.js';
import { aboutOf, AT_ONCE, carriesKeys, IN_TURN } from './rows.js';
import type { MailRow } from './rows.js';
import { fromNow } from './schedule.js';
import { requireKeyedOrder, topicsFor } from './topics.js';
import type { Topic } from './topics.js';
import type { MailKind, MailOptions } from './types.js';

export interface NewMail extends Pick<MailOptions, 'to' | 'draft'> {
  kind: MailKind;
  /** All of one customer, and at least one. */
  topics: readonly Topic[];
  part?: string;
  once?: string;
}

/**
 * Queues an order's product key, unless a mail was ever queued under `onceKey`. Tells whether it did.
 * An order without an address gets its mail too, which fails and so waits for the vendor.
 */
export async function queueKeyMail({ db }: Session, name: OrderName, onceKey: string): Promise<boolean> {
  const order = await requireKeyedOrder(db, name);
  const once = `once:${createHash('sha256').update(onceKey).digest('hex')}`;
  const earlier = await db.selectFrom('mail_topics').select('mail_id').where('topic', '=', once).executeTakeFirst();
  if (!earlier) await insertMails(db, [{ kind: 'product-key', topics: [order], once }]);
  else if (order.email) {
    // A shop may tell the address only in a later event.
    const lacking = db.updateTable('mails').where('id', '=', earlier.mail_id).where('recipient', '=', '');
    await lacking.where('state', '=', 'failed').set(waitingAgain()).execute();
  }
  return !earlier;
}

export function waitingAgain(): Partial<MailRow> {
  return { state: 'waiting', due_at: AT_ONCE, tries: 0, problem: '', updated_at: fromNow() };
}

export async function insertMails(db: Db, mails: readonly NewMail[]): Promise<MailRow[]> {
  const made = mails.map((mail) => ({ row: rowOf(mail), mail }));
  const links = made.flatMap(({ row, mail: { topics, once } }) => {
    const names = new Set([...topics.flatMap(({ id, orderId }) => [id, orderId]), once]);
    return [...names].flatMap((topic) => (topic ? { topic, mail_id: row.id } : []));
  });
  const rows = made.map(({ row }) => row);
  for (const chunk of chunksOf(rows)) await db.insertInto('mails').values(chunk).execute();
  for (const chunk of chunksOf(links)) await db.insertInto('mail_topics').values(chunk).execute();
  return rows;
}

export function rowOf({ kind, topics, to, draft, part }: NewMail): MailRow {
  const first = topics[0] as Topic;
  const now = fromNow();
  return {
    id: randomUUID(),
    kind,
    product: first.product,
    ...addressOf(first, to),
    named_recipient: to ? 1 : 0,
    about: JSON.stringify({ ids: topics.map(({ id }) => id), part }),
    state: draft ? 'drafted' : 'waiting',
    created_at: now,
    updated_at: now,
    due_at: carriesKeys(kind) ? AT_ONCE : IN_TURN,
    ...{ lease: '', tries: 0, problem: '', attempts: '[]' },
  };
}

export function addressOf(topic: Topic, to?: string): Pick<MailRow, 'customer' | 'customer_key' | 'recipient'> {
  return { customer: oneLine(topic.customer), customer_key: topic.customerKey, recipient: to || oneLine(topic.email) };
}

/** What changes in a mail so that it goes where its customer is today. What is now another's gets a mail of its own. */
export async function readdress(db: Db, row: MailRow): Promise<Partial<MailRow>> {
  const topics = await topicsFor(db, row.kind, aboutOf(row).ids);
  const [own, ...others] = row.named_recipient ? [topics] : byCustomer(topics);
  if (!own?.[0]) return {};
  const address = addressOf(own[0], row.named_recipient ? row.recipient : undefined);
  if (others.length === 0) return address;
  const gone = others.flat().map(({ id }) => id);
  await db.deleteFrom('mail_topics').where('mail_id', '=', row.id).where('topic', 'in', gone).execute();
  await insertMails(
    db,
    others.map((topics) => ({ kind: row.kind, topics })),
  );
  return { ...address, about: JSON.stringify({ ids: own.map(({ id }) => id) }) };
}

/** One group for each product and address. Those without an address are never taken for one person. */
export function byCustomer(topics: readonly Topic[]): Topic[][] {
  const groups = new Map<string, Topic[]>();
  for (const topic of topics) {
    const key = JSON.stringify([topic.product, topic.email.toLowerCase() || [topic.orderId ?? topic.id]]);
    if (!groups.get(key)?.push(topic)) groups.set(key, [topic]);
  }
  return [...groups.values()];
}
