import type { ProductDefinition } from '@keyseal/licensing';
import type { Db, Session } from '../storage/schema.js';
import { readBuyer } from './buyers.js';
import type { Applied } from './changes.js';
import { factsOf, isTest, providerOf } from './facts.js';
import type { SaleFact } from './facts.js';
import { fulfil } from './fulfil.js';
import { markMatched, readFacts } from './inbox.js';
import { partsOf } from './links.js';
import { questionOf } from './lookup.js';
import type { Question } from './lookup.js';
import { offerOf } from './offers.js';
import { PROBLEMS } from './problems.js';
import { wantedOrders } from './sale/wanted.js';
import type { OfferTerms, WantedOrder } from './sale/wanted.js';
import type { PaymentSaleRow } from './tables.js';
import type { PaymentProblem, PaymentProblemCode, PaymentWorkOptions } from './types.js';

const SOONEST_RETRY_MS = 2000;
const LATEST_RETRY_MS = 600_000;
const INVOICE_PATIENCE_MS = 15 * 60_000;
/** Setting an offer or storing an event wakes these, so they need no timer. */
const WOKEN: readonly PaymentProblemCode[] = ['no-offer', 'test-payment', 'no-invoice'];

export type SaleName = Pick<PaymentSaleRow, 'account' | 'sale'>;

export interface Settling extends Pick<PaymentWorkOptions, 'apis'> {
  products: readonly ProductDefinition[];
  /** What went wrong outside the transaction. */
  problems?: PaymentProblem[];
}

export type Settled = { question: Question } | { waiting: PaymentProblemCode[] } | undefined;

/**
 * Brings a sale's orders in line with all its facts, inside one write transaction: a crash leaves it due, and untouched.
 * It does nothing if another instance was quicker, or if there is first a question for the provider.
 */
export async function settleSale(session: Session, name: SaleName, settling: Settling): Promise<Settled> {
  const { db } = session;
  const { account, sale } = name;
  const row = await readSale(db, name);
  if (!row?.due_at || row.due_at > new Date().toISOString()) return undefined;
  const parts = await partsOf(db, account, sale);
  const facts = await readFacts(db, account, parts);
  const buyer = await readBuyer(db, account, [...parts.keys()]);
  const ties = await db
    .selectFrom('payment_orders')
    .selectAll()
    .where('account', '=', account)
    .where('sale', '=', sale)
    .execute();
  const applied = ties.map((tie) => JSON.parse(tie.applied) as Applied);
  const hasBuyer = Boolean(buyer?.email) || applied.some(({ mailed }) => mailed);
  const question = questionOf({ ...name, facts, parts: [...parts.keys()], hasBuyer }, settling.apis);
  if (question) return { question };

  const pinned = new Map(Object.entries(JSON.parse(row.offers) as Record<string, OfferTerms>));
  const current = await currentOffers(db, name);
  const wanted = wantedOrders(sale, facts, (id) => pinned.get(id) ?? current.get(id));
  const problems = [...(settling.problems ?? []), ...wanted.unmapped.map((id) => PROBLEMS.noOffer(account, id, sale))];
  if (wanted.unknownPeriod) problems.push(PROBLEMS.noPeriod());
  const invoiceDue = invoiceDueAt(facts);
  const isEarly = invoiceDue !== undefined && invoiceDue > new Date().toISOString();
  if (invoiceDue && !isEarly) problems.push(PROBLEMS.noInvoice());
  const known = { ...name, buyer, products: settling.products, problems: problemsOf(row) };
  // An order can lose its place when late facts tell that another product was bought.
  const lost = applied.filter((old) => !wanted.orders.some((order) => samePlace(order, old)));
  for (const order of [...wanted.orders, ...lost.map((old) => ({ ...old, state: 'refunded' as const }))]) {
    const tie = ties.find((other) => samePlace(other, order));
    problems.push(...(await fulfil(session, known, order, tie)));
  }
  // An offer whose order was refused may still be mended, and so may a price that was ignored.
  if (wanted.orders.length > 0 && !problems.some(({ code }) => code === 'order-refused')) {
    for (const [id, offer] of Object.entries(wanted.offers))
      if (offer.product || !current.has(id)) pinned.set(id, offer);
  }
  await markMatched(db, account, parts);
  const offers = JSON.stringify(Object.fromEntries(pinned));
  return { waiting: await noteProblems(db, row, problems, { offers, lookAgainAt: isEarly ? invoiceDue : null }) };
}

/** By when a paid checkout's invoice should have come, unless it has. */
function invoiceDueAt(facts: readonly SaleFact[]): string | undefined {
  const [checkout] = factsOf(facts, 'paid').length === 0 ? factsOf(facts, 'checkout') : [];
  return checkout && new Date(checkout.at + INVOICE_PATIENCE_MS).toISOString();
}

export function readSale(db: Db, { account, sale }: SaleName): Promise<PaymentSaleRow | undefined> {
  const sales = db.selectFrom('payment_sales').selectAll();
  return sales.where('account', '=', account).where('sale', '=', sale).executeTakeFirst();
}

export function problemsOf(row: Pick<PaymentSaleRow, 'problems'>): PaymentProblem[] {
  return JSON.parse(row.problems) as PaymentProblem[];
}

/** Records what the sale waits for and when to look again. Returns the codes that are new. */
export async function noteProblems(
  db: Db,
  row: PaymentSaleRow,
  found: readonly PaymentProblem[],
  { offers = row.offers, lookAgainAt = null }: { offers?: string; lookAgainAt?: string | null } = {},
): Promise<PaymentProblemCode[]> {
  const problems = [...new Map(found.map((problem) => [problem.message, problem])).values()];
  const now = new Date();
  const since = problems.length > 0 ? (row.waiting_since ?? now.toISOString()) : null;
  const pause = (now.getTime() - Date.parse(since ?? '')) / 10;
  const next = now.getTime() + Math.min(Math.max(pause, SOONEST_RETRY_MS), LATEST_RETRY_MS);
  const due = problems.some(({ code }) => !WOKEN.includes(code)) ? new Date(next).toISOString() : lookAgainAt;
  await db
    .updateTable('payment_sales')
    .set({
      offers,
      problems: JSON.stringify(problems),
      waiting_since: since,
      due_at: due,
      updated_at: now.toISOString(),
    })
    .where('account', '=', row.account)
    .where('sale', '=', row.sale)
    .execute();
  const before = problemsOf(row).map(({ code }) => code);
  return problems.map(({ code }) => code).filter((code) => !before.includes(code));
}

async function currentOffers(db: Db, { account }: SaleName): Promise<Map<string, OfferTerms>> {
  const rows = await db.selectFrom('offers').selectAll().where('provider', '=', providerOf(account)).execute();
  const usable = rows.filter(({ product, test }) => !isTest(account) || test === 1 || product === '');
  return new Map(usable.map(offerOf).map(({ provider, id, test, ...terms }) => [id, terms]));
}

function samePlace(left: Pick<WantedOrder, 'product' | 'number'>, right: WantedOrder): boolean {
  return left.product === right.product && left.number === right.number;
}
