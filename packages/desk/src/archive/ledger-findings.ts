import { isErased } from '../customers/erased.js';
import { chunksOf } from '../ledger/records.js';
import { countedOrders, orderDetails } from '../orders/rows.js';
import type { Db, OrderRow } from '../storage/schema.js';
import type { LicenseMeeting } from './merge-licenses.js';
import type { OrderMeeting } from './merge-orders.js';
import { isSameRow } from './merge-rows.js';
import type { Meeting } from './merge-rows.js';
import type { Witness } from './merge.js';
import { ruleOf } from './pieces.js';
import { counted, Sample } from './report.js';
import type { Findings, Labels } from './report.js';
import type { RuledTable } from './tables.js';

type Noun = readonly [string, string];

const LICENSES: Noun = ['license', 'licenses'];
const ORDERS: Noun = ['order', 'orders'];
const CUSTOMERS: Noun = ['customer', 'customers'];

/** Follows a merge, and tells of it in the vendor's words. It keeps counts and a few examples, never all rows. */
export class LedgerFindings implements Witness {
  readonly products: Meeting[] = [];
  /** Products of which the ledger lacked something that the backup has, so it may lack what came later too. */
  readonly behind = new Set<string>();
  /** The products' files may have outlived a lost ledger, so having them proves nothing then. */
  wasEmpty = false;
  private readonly counts = { added: 0, incoming: 0, own: 0, seatsFreed: 0, otherCustomer: 0, heldMails: 0 };
  private readonly erased = { here: new Set<string>(), there: new Set<string>() };
  private readonly orderSamples = {
    added: new Sample<OrderMeeting>(),
    taken: new Sample<OrderMeeting>(),
    kept: new Sample<OrderMeeting>(),
  };
  private readonly tables = new Map<RuledTable, { added: number; taken: number; kept: number }>();
  /** By product, the orders that the ledger had and that get further licenses. */
  private readonly seatsTaken = new Map<string, Set<string>>();
  private readonly knownLimits = new Set<string>();
  private readonly overfull = new Sample<string>();

  licenses(meetings: readonly LicenseMeeting[]): void {
    for (const { incoming, own, ahead } of meetings) {
      const { product, order_key } = incoming;
      if (!own || ahead) this.counts[ahead ?? 'added'] += 1;
      if (!own || ahead === 'incoming') this.behind.add(product);
      if (ahead === 'incoming' && own?.holds_seat && !incoming.holds_seat && incoming.state !== 'replaced')
        this.counts.seatsFreed += 1;
      const customers = [own?.customer_key ?? incoming.customer_key, incoming.customer_key];
      if (customers[0] !== customers[1] && !customers.some(isErased)) this.counts.otherCustomer += 1;
      if (own) this.noteErasure(own.customer_key, incoming.customer_key);
      else if (incoming.holds_seat && this.knownLimits.has(`${product}\0${order_key}`)) {
        this.seatsTaken.set(product, (this.seatsTaken.get(product) ?? new Set<string>()).add(order_key));
      }
    }
  }

  orders(meetings: readonly OrderMeeting[]): void {
    for (const meeting of meetings) {
      const { own, incoming, kept } = meeting;
      if (own && kept.limited) this.knownLimits.add(`${kept.product}\0${kept.order_key}`);
      if (own) this.noteErasure(own.customer_key, incoming.customer_key);
      if (!own) this.orderSamples.added.add(meeting);
      else if (orderChanges(own, incoming).length > 0)
        this.orderSamples[kept.updated_at === own.updated_at ? 'kept' : 'taken'].add(meeting);
    }
  }

  rows(table: RuledTable, meetings: readonly Meeting[]): void {
    if (table === 'products') {
      this.products.push(...meetings);
      for (const { incoming } of meetings.filter(({ own }) => !own || this.wasEmpty))
        this.behind.add(String(incoming.product));
      return;
    }
    const tally = this.tables.get(table) ?? { added: 0, taken: 0, kept: 0 };
    this.tables.set(table, tally);
    for (const { own, incoming, kept } of meetings) {
      if (!own && kept && table === 'revocation_lists') this.behind.add(String(incoming.product));
      if (!own && kept && table === 'mails' && kept.state !== incoming.state) this.counts.heldMails += 1;
      if (!own) tally.added += kept ? 1 : 0;
      else if (kept && !isSameRow(own, kept)) tally.taken += 1;
      else if (!isSameRow(own, incoming)) tally.kept += 1;
    }
  }

  /** Call it after the merge. */
  async findOverfullOrders(db: Db): Promise<void> {
    for (const [product, orders] of this.seatsTaken) {
      for (const keys of chunksOf([...orders])) {
        const rows = await countedOrders(db).where('order_key', 'in', keys).where('product', '=', product).execute();
        for (const { order_ref, used, seats } of rows)
          if (used > seats) this.overfull.add(`${order_ref} (${used} of ${seats})`);
      }
    }
  }

  findings(labels: Labels): Findings {
    const { counts, erased, orderSamples: orders } = this;
    const name = ({ kept }: OrderMeeting): string => kept.order_ref;
    const changes = ({ own, incoming, kept }: OrderMeeting): string =>
      `${kept.order_ref} of ${labels.product(kept.product)} (${orderChanges(own ?? kept, incoming).join('; ')})`;
    const ofTables = (kind: 'added' | 'taken' | 'kept', say: (rows: string) => string): string[] =>
      [...this.tables].flatMap(([table, tally]) => when(tally[kind], ruleOf(table).label, say));
    return {
      comesBack: [
        ...when(counts.added, LICENSES, (rows) => `${rows}.`),
        ...when(counts.incoming, LICENSES, (rows) => `The later revocation, return or replacement of ${rows}.`),
        ...when(counts.seatsFreed, ['seat', 'seats'], (rows) => `${rows} freed by that.`),
        ...when(orders.added.count, ORDERS, (rows) => `${rows}: ${orders.added.list(name)}.`),
        ...when(orders.taken.count, ORDERS, (rows) => `A later version of ${rows}: ${orders.taken.list(changes)}.`),
        ...ofTables('added', (rows) => `${rows}.`),
        ...ofTables('taken', (rows) => `A later version of ${rows}.`),
        ...when(erased.there.size, CUSTOMERS, (rows) => `The erasure of ${rows}.`),
      ],
      differences: [
        ...when(counts.own, LICENSES, (rows) => `${rows} revoked, returned or replaced here since the backup.`),
        ...when(orders.kept.count, ORDERS, (rows) => `${rows} changed here since: ${orders.kept.list(changes)}.`),
        ...when(counts.otherCustomer, LICENSES, (rows) => `${rows} with another customer in the backup.`),
        ...ofTables('kept', (rows) => `${rows} changed here since.`),
        ...when(erased.here.size, CUSTOMERS, (rows) => `${rows} erased here. The backup file still holds their data.`),
      ],
      warnings: [
        ...when(counts.heldMails, ['mail', 'mails'], (rows) => {
          return `The backup has ${rows} waiting, perhaps sent since. Such mail is held in the outbox for you to retry or cancel.`;
        }),
        ...when(this.overfull.count, ORDERS, (rows) => {
          return `More seats are in use than were sold in ${rows}: ${this.overfull.list(String)}. Add seats, or free some.`;
        }),
        ...when(this.behind.size, ['', ''], () => {
          const products = [...this.behind].map((product) => labels.product(product)).join(', ');
          return `What happened after this backup is not in it: sales, refunds, revocations and erasures. Before the next revocation list of ${products}, Keyseal asks for the last one that you published.`;
        }),
      ],
    };
  }

  private noteErasure(own: string, incoming: string): void {
    if (isErased(own) && !isErased(incoming)) this.erased.here.add(own);
    if (isErased(incoming) && !isErased(own)) this.erased.there.add(incoming);
  }
}

function when(count: number, noun: Noun, say: (rows: string) => string): string[] {
  return count > 0 ? [say(counted(count, noun))] : [];
}

/** It names no customer, who may have been erased, and no product key. */
function orderChanges(own: OrderRow, saved: OrderRow): string[] {
  if (own.updated_at === saved.updated_at && own.details === saved.details && own.seats === saved.seats) return [];
  const shown = (row: OrderRow): Record<string, string> => {
    const { edition = 'none', terms } = orderDetails(row);
    const seats = row.limited ? String(row.seats) : 'unlimited';
    return { number: row.order_ref, state: row.state, seats, edition, expiry: terms.expires ?? 'none' };
  };
  const hidden = (row: OrderRow): Record<string, unknown> => {
    const { fields, terms, length } = orderDetails(row);
    const rest = JSON.stringify([fields, { ...terms, expires: undefined }, length]);
    return { 'product key': row.product_key, customer: row.customer + row.email, 'set of fields or terms': rest };
  };
  const [here, there, ours, theirs] = [shown(own), shown(saved), hidden(own), hidden(saved)];
  return [
    ...Object.keys(here).flatMap((part) =>
      here[part] === there[part] ? [] : `${part} ${here[part]} here, ${there[part]} in the backup`,
    ),
    ...Object.keys(ours).flatMap((part) => (ours[part] === theirs[part] ? [] : `another ${part}`)),
  ];
}
