import { KeysealError, withoutUndefined } from '@keyseal/core';
import { MAX_PAGE } from '../ledger/search.js';
import { findOrder } from '../orders/rows.js';
import type { Db } from '../storage/schema.js';
import { addressOf } from './queue.js';
import { aboutOf, attemptsOf, carriesKeys, IN_TURN, UNSENT } from './rows.js';
import type { MailRow } from './rows.js';
import { licenseTopics, orderTopics } from './topics.js';
import type { Topic } from './topics.js';
import type { MailCounts, MailEntry, MailPage, MailQuery } from './types.js';

const STATES = ['waiting', 'sending', 'sent', 'failed', 'cancelled', 'drafted'];

export async function listMail(db: Db, query: MailQuery): Promise<MailPage> {
  const { ids, state, customer, license, order, after, limit = 100 } = query;
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_PAGE || (ids?.length ?? 0) > MAX_PAGE) {
    throw new KeysealError('bad-query', `A page holds from 1 to ${MAX_PAGE} mails.`);
  }
  if (state && !STATES.includes(state)) throw new KeysealError('bad-query', `The states are ${STATES.join(', ')}.`);
  const orderId = order && (await findOrder(db, order))?.id;
  if (ids?.length === 0 || (order && !orderId)) return { entries: [] };
  let mails = db.selectFrom('mails').selectAll();
  if (ids) mails = mails.where('id', 'in', ids);
  if (state) mails = mails.where('state', 'in', state === 'waiting' ? ['waiting', 'sending'] : [state]);
  if (customer !== undefined) mails = mails.where('customer_key', '=', customer);
  for (const topic of [license, orderId]) {
    if (topic)
      mails = mails.where('id', 'in', db.selectFrom('mail_topics').select('mail_id').where('topic', '=', topic));
  }
  if (after) {
    const [createdAt = '', id = ''] = after.split(' ');
    mails = mails.where((eb) => eb(eb.refTuple('created_at', 'id'), '<', eb.tuple(createdAt, id)));
  }
  const newest = mails.orderBy('created_at', 'desc').orderBy('id', 'desc');
  const rows = await newest.limit(limit + 1).execute();
  const entries = await entriesOf(db, rows.slice(0, limit));
  const last = rows.length > limit && entries.at(-1);
  return last ? { entries, next: `${last.createdAt} ${last.id}` } : { entries };
}

export async function countMail(db: Db): Promise<MailCounts> {
  const count = async (states: MailRow['state'][], isTroubled = false): Promise<number> => {
    const all = db.selectFrom('mails').select(db.fn.countAll().as('count')).where('state', 'in', states);
    return Number((await (isTroubled ? all.where('problem', '<>', '') : all).executeTakeFirstOrThrow()).count);
  };
  const troubled = db.selectFrom('mails').select('problem').where('state', 'in', ['waiting', 'sending']);
  const latest = await troubled.where('problem', '<>', '').orderBy('updated_at', 'desc').limit(1).executeTakeFirst();
  return {
    waiting: await count(['waiting', 'sending']),
    delayed: await count(['waiting', 'sending'], true),
    failed: await count(['failed']),
    ...latest,
  };
}

export async function entriesOf(db: Db, rows: readonly MailRow[]): Promise<MailEntry[]> {
  const idsIn = (keys: boolean): string[] =>
    rows.flatMap((row) => (carriesKeys(row.kind) === keys ? aboutOf(row).ids : []));
  const known = [...(await licenseTopics(db, idsIn(false))), ...(await orderTopics(db, idsIn(true)))];
  return entriesAbout(rows, known);
}

export function entriesAbout(rows: readonly MailRow[], known: readonly Topic[]): MailEntry[] {
  const topics = new Map<string, Topic>(known.map((topic) => [topic.id, topic]));
  return rows.map((row) =>
    entryOf(
      row,
      aboutOf(row).ids.flatMap((id) => topics.get(id) ?? []),
    ),
  );
}

function entryOf(row: MailRow, topics: readonly Topic[]): MailEntry {
  const { id, kind, product, state } = row;
  const follows = UNSENT.includes(state) && !row.named_recipient;
  const { customer, recipient } = follows && topics[0] ? addressOf(topics[0]) : row;
  return {
    ...{ id, kind, product, customer, to: recipient, state, createdAt: row.created_at },
    licenses: carriesKeys(kind) ? [] : aboutOf(row).ids,
    orders: [...new Set(topics.map(({ order }) => order).filter(Boolean))],
    ...withoutUndefined({
      sentAt: state === 'sent' ? row.updated_at : undefined,
      nextTryAt: state === 'waiting' && row.due_at > IN_TURN ? row.due_at : undefined,
      problem: row.problem || undefined,
    }),
    attempts: attemptsOf(row),
  };
}
