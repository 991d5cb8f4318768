// The orders that a sheet names: those that the ledger has, and those that its rows without a UID will make.
import { KeysealError, quote } from '@keyseal/core';
import { describeLength } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';
import { createHash } from 'node:crypto';
import { commandLine } from '../command-line.js';
import { chunksOf } from '../ledger/records.js';
import { customerKey, orderKey } from '../ledger/rows.js';
import { countedOrders, orderDetails } from '../orders/rows.js';
import type { CountedOrder } from '../orders/rows.js';
import { draftOrder } from '../orders/save.js';
import type { SavedChange } from '../orders/save.js';
import type { Db, OrderRow } from '../storage/schema.js';
import type { RowOrder } from './row.js';

const LIST = new Intl.ListFormat('en-GB');

interface Difference {
  difference: string;
  mend: string;
}

export interface PlannedOrder {
  line: number;
  change: SavedChange;
  /** As it will be stored, or as the ledger has it. */
  row: OrderRow;
  exists: boolean;
  /** Its number was made from its customer and edition. */
  unnamed: boolean;
  /** Its row is also reported as skipped, for the UID that the buyer left out. */
  awaitsUid?: boolean;
}

export class OrderBook {
  readonly planned: PlannedOrder[] = [];
  private readonly stored = new Map<string, CountedOrder>();
  private readonly byKey = new Map<string, PlannedOrder>();
  private readonly occurrences = new Map<string, number>();

  constructor(private readonly product: ProductDefinition) {}

  async load(db: Db, names: Iterable<string>): Promise<void> {
    for (const keys of chunksOf([...new Set([...names].map(orderKey))].filter(Boolean))) {
      for (const row of await countedOrders(db).where('order_key', 'in', keys).execute())
        if (row.product === this.product.appName) this.stored.set(row.order_key, row);
    }
  }

  get(key: string): CountedOrder | undefined {
    const planned = this.byKey.get(key);
    return this.stored.get(key) ?? (planned && { ...planned.row, used: 0 });
  }

  isPlanned(key: string): boolean {
    return this.byKey.has(key);
  }

  /** Returns the earlier row of the same order instead, if there is one. */
  plan(line: number, wanted: RowOrder, size: { seats: number; days?: number }, awaitsUid?: boolean): PlannedOrder {
    const { product } = this;
    const { edition, fields, terms: stated } = wanted;
    // A field may stand for a term.
    const drafted = draftLicense({ product, volume: true, edition, fields, terms: stated }).terms;
    const { customer = '', email = '', ...terms } = { ...stated, ...drafted };
    const order = wanted.order ?? this.nameFor({ customer, email }, edition);
    const earlier = this.byKey.get(orderKey(order));
    if (earlier) return earlier;
    const length = size.days === undefined ? undefined : { days: size.days };
    const change = { product, order, seats: size.seats, customer, email, edition, fields, terms, length };
    const planned = { line, change, row: draftOrder(change), exists: false, unnamed: !wanted.order, awaitsUid };
    this.byKey.set(planned.row.order_key, planned);
    this.planned.push(planned);
    return planned;
  }

  /** Finds the planned orders that the ledger has, also under a corrected number. Returns those that differ from their row. */
  async recognise(db: Db): Promise<Array<Difference & { planned: PlannedOrder }>> {
    const differing = [];
    await this.load(
      db,
      this.planned.flatMap(({ unnamed, change }) => (unnamed ? change.order : [])),
    );
    for (const chunk of chunksOf(this.planned)) {
      const ids = chunk.map(({ row }) => row.id);
      const byId = new Map((await countedOrders(db).where('id', 'in', ids).execute()).map((row) => [row.id, row]));
      for (const planned of chunk) {
        const known = this.stored.get(planned.row.order_key) ?? byId.get(planned.row.id);
        if (!known) continue;
        const difference = differenceOf(known, planned.row);
        if (difference) differing.push({ planned, ...difference });
        Object.assign(planned, { row: known, exists: true });
      }
    }
    return differing;
  }

  /** The same in every save of the sheet, whatever else changes in the row. */
  private nameFor(contact: { customer: string; email: string }, edition = ''): string {
    const who = customerKey(contact);
    if (!who) throw new KeysealError('bad-order', 'The row has no UID, order, customer or mail address. Give one.');
    const digest = createHash('sha256').update(`${who}\0${edition.toLowerCase()}`).digest('hex').slice(0, 12);
    const occurrence = (this.occurrences.get(digest) ?? 0) + 1;
    this.occurrences.set(digest, occurrence);
    return `S-${digest.toUpperCase()}${occurrence > 1 ? `-${occurrence}` : ''}`;
  }
}

/** How the order in the ledger differs from its row, and the command that would make it follow. */
function differenceOf(known: OrderRow, wanted: OrderRow): Difference | undefined {
  const [has, wants] = [orderDetails(known), orderDetails(wanted)];
  const causes: string[] = [];
  const flags: Array<string | number> = [];
  const differs = (cause: string, ...mend: typeof flags): void => {
    causes.push(cause);
    flags.push(...mend);
  };
  if (known.seats !== wanted.seats) {
    const seats = known.limited ? `${known.seats} seat${known.seats === 1 ? '' : 's'}` : 'no seat limit';
    differs(`${seats} (the row: ${wanted.seats})`, '--seats', wanted.seats);
  }
  if (has.edition !== wants.edition) {
    const edition = has.edition ? `the edition ${has.edition}` : 'no edition';
    differs(`${edition} (the row: ${wants.edition ?? 'none'})`, '--edition', wants.edition ?? '');
  }
  if (!(has.length && !wants.terms.expires) && has.terms.expires !== wants.terms.expires) {
    const expiry = has.terms.expires ? `the expiry ${has.terms.expires}` : 'no expiry';
    const term = wants.terms.expires ?? (wants.length ? describeLength(wants.length) : 'none');
    differs(`${expiry} (the row: ${term})`, ...(wants.length ? [] : ['--expires', wants.terms.expires ?? '']));
  }
  if (JSON.stringify(Object.entries(has.fields).sort()) !== JSON.stringify(Object.entries(wants.fields).sort())) {
    const values = Object.entries(wants.fields).flatMap(([name, value]) => ['--set', `${name}=${String(value)}`]);
    differs('other fields', ...values);
  }
  if (causes.length === 0) return undefined;
  if (wants.length && !has.length) flags.push(...Object.entries(wants.length).flatMap(([unit, n]) => [`--${unit}`, n]));
  const origin = has.revision === 0 && !known.limited ? 'was made by a license that named it' : 'exists already';
  return {
    difference: `Order ${quote(known.order_ref)} ${origin}. It has ${LIST.format(causes)}.`,
    mend: commandLine('order set', known.order_ref, '--product', known.product, ...flags),
  };
}
