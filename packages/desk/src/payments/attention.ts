import type { Db } from '../storage/schema.js';
import { readBuyer } from './buyers.js';
import { providerOf } from './facts.js';
import type { Account } from './facts.js';
import { partsOf } from './links.js';
import { PROBLEMS } from './problems.js';
import { problemsOf } from './settle.js';
import type { WaitingPayment } from './types.js';

const MAX_LISTED = 500;
const MAIL_PATIENCE_MS = 15 * 60_000;

interface UnsentKey {
  id: string;
  account: Account;
  sale: string;
  recipient: string;
  problem: string;
  created_at: string;
}

/** The oldest first, and at most 500 of each kind. */
export async function listWaiting(db: Db): Promise<WaitingPayment[]> {
  const waiting: WaitingPayment[] = [];
  const sales = db.selectFrom('payment_sales').selectAll().where('waiting_since', 'is not', null);
  for (const row of await sales.orderBy('waiting_since').limit(MAX_LISTED).execute()) {
    const { account, sale } = row;
    const buyer = await readBuyer(db, account, [...(await partsOf(db, account, sale)).keys()]);
    const about = {
      provider: providerOf(account),
      id: sale,
      since: row.waiting_since!,
      email: buyer?.email || undefined,
    };
    waiting.push(...problemsOf(row).map((problem) => ({ ...about, ...problem })));
  }
  for (const { account, sale, recipient, problem, created_at } of (await unsentKeys(db)).slice(0, MAX_LISTED)) {
    const email = recipient || undefined;
    waiting.push({ provider: providerOf(account), id: sale, since: created_at, email, ...PROBLEMS.mail(problem) });
  }
  const strays = await db
    .selectFrom('payment_events')
    .selectAll()
    .where('state', 'in', ['unmatched', 'unreadable'])
    .where('account', 'in', ['stripe', 'paddle'])
    .limit(MAX_LISTED)
    .execute();
  for (const row of strays) {
    waiting.push({ provider: providerOf(row.account), id: row.id, since: row.received_at, ...PROBLEMS.stray(row) });
  }
  return waiting.sort((left, right) => left.since.localeCompare(right.since));
}

/** The mails with a sale's key that have failed, or have been waiting for long. */
export function unsentKeys(db: Db): Promise<UnsentKey[]> {
  const late = new Date(Date.now() - MAIL_PATIENCE_MS).toISOString();
  return db
    .selectFrom('mails')
    .innerJoin('mail_topics', 'mail_id', 'mails.id')
    .innerJoin('payment_orders', 'order_id', 'topic')
    .select(['mails.id', 'account', 'sale', 'recipient', 'problem', 'created_at'])
    .where('state', 'in', ['failed', 'waiting'])
    .where('kind', '=', 'product-key')
    .where((where) => where.or([where('state', '=', 'failed'), where('created_at', '<', late)]))
    .execute();
}
