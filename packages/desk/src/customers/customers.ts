import { KeysealError, quote } from '@keyseal/core';
import { checkText } from '@keyseal/licensing/model';
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { actor } from '../ledger/rows.js';
import { checkOutput } from '../outputs.js';
import type { Parts } from '../parts.js';
import { writeStreamAtomic } from '../sheets/write.js';
import type { Session } from '../storage/schema.js';
import { correctCustomer } from './correct.js';
import { isErased } from './erased.js';
import { eraseCustomer } from './erasures.js';
import { exportCustomer } from './export.js';
import { requireCustomer } from './find.js';
import { listCustomers } from './list.js';
import { customerPage } from './page.js';
import type {
  Customer,
  CustomerCorrection,
  CustomerList,
  CustomerNote,
  CustomerPage,
  CustomerQuery,
  Erasure,
} from './types.js';
import { wipe } from './wipe.js';

const MAX_NOTE_LENGTH = 10_000;

/**
 * The people behind orders and licenses. `who` is a customer's key, their address, or a name that only one of them
 * has; any other throws `unknown-customer` or `ambiguous-customer`.
 */
export class Customers {
  /** @internal */
  constructor(private readonly parts: Parts) {}

  list(query: CustomerQuery = {}): Promise<CustomerList> {
    return this.parts.store.read((session) => listCustomers(session, query));
  }

  /** Their mail comes from `mail.list({ customer: key })`. */
  show(who: string): Promise<CustomerPage> {
    return this.parts.store.snapshot(async (session) => customerPage(session.db, await requireCustomer(session, who)));
  }

  /**
   * Corrects the name or the address in all of the customer's records. Later licenses and mail use the new ones;
   * licenses that are signed keep theirs. Throws `customer-exists` if that would merge two customers unasked.
   */
  correct(who: string, change: CustomerCorrection): Promise<Customer> {
    return this.parts.store.write(async (session) =>
      requireCustomer(session, await correctCustomer(session, await requireNamed(session, who), change)),
    );
  }

  async addNote(who: string, typed: string): Promise<CustomerNote> {
    const text = checkText('The note', typed.trim());
    if (text === '' || text.length > MAX_NOTE_LENGTH) {
      throw new KeysealError('bad-note', 'A note has from 1 to 10,000 characters.');
    }
    const note = { id: randomUUID(), at: new Date().toISOString(), text };
    await this.parts.store.write(async (session) => {
      const { key } = await requireNamed(session, who);
      await session.db
        .insertInto('customer_notes')
        .values({ ...note, customer_key: key, actor: actor() })
        .execute();
    });
    return { ...note, by: actor() };
  }

  async removeNote(id: string): Promise<void> {
    await this.parts.store.write(({ db }) => db.deleteFrom('customer_notes').where('id', '=', id).execute());
  }

  /** All that the ledger holds on the customer, as the text of a JSON file. */
  export(who: string): Promise<string> {
    return this.parts.store.snapshot(async (session) =>
      exportCustomer(session.db, await requireCustomer(session, who)),
    );
  }

  /** The same, into a file that only its owner can read. */
  async exportTo(who: string, path: string): Promise<void> {
    await checkOutput(path, this.parts.home);
    await writeStreamAtomic(path, [Buffer.from(await this.export(who))]);
  }

  /**
   * Erases the customer's personal data for good. Their licenses go on working, hold their seats, and can be renewed
   * and revoked. It rewrites the whole embedded ledger, so that no old page keeps the data.
   */
  async erase(who: string): Promise<Erasure> {
    const { store, products, home } = this.parts;
    const known = await products.list();
    const { kind, related, key, licenses, orders, renamedOrders } = await store.write(async (session) => {
      const page = await customerPage(session.db, await requireCustomer(session, who));
      const swept = isErased(page.key)
        ? { key: page.key, licenses: page.licenseCount, orders: page.orderCount, renamedOrders: [] }
        : await eraseCustomer(session, page.key, known);
      return { ...swept, kind: session.kind, related: page.related };
    });
    const obstacle = await wipe(store);
    const embedded = join(home, 'ledger.db');
    const remains = [
      obstacle &&
        `The ledger's files may still hold the data in unused places. ${obstacle} Erase the customer again to clear those.`,
      related.length > 0 &&
        `The same orders or computers also name ${related.map(({ email, name }) => quote(email || name)).join(', ')}. Erase those too if they are the same person.`,
      kind !== 'sqlite' &&
        'PostgreSQL keeps old rows in its files and its log until it reuses the space. Its administrator can run VACUUM FULL.',
      kind !== 'sqlite' && existsSync(embedded) && `${embedded} is from before the move to PostgreSQL. Delete it.`,
      'Backups, exports, license files and mail from before now still hold the data. Make a new backup, and delete the older ones.',
    ];
    return {
      key,
      licenses,
      orders,
      renamedOrders,
      remains: remains.filter((text) => typeof text === 'string'),
      complete: !obstacle,
    };
  }
}

async function requireNamed(session: Session, who: string): Promise<Customer> {
  const customer = await requireCustomer(session, who);
  if (!isErased(customer.key)) return customer;
  throw new KeysealError(
    'customer-erased',
    'This customer has been erased. If they buy again, give their order a name and an address.',
  );
}
