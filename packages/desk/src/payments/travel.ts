import { laterWins } from '../archive/table-rule.js';
import type { TableRule } from '../archive/table-rule.js';
import { accountsOf } from './facts.js';
import { AT_ONCE, wakeWaiting } from './inbox.js';
import type { PaymentTables } from './tables.js';

/** How these tables join another ledger's, from a backup or in the move to PostgreSQL. */
export const PAYMENT_RULES: { [Name in keyof PaymentTables]: TableRule<PaymentTables[Name]> } = {
  offers: {
    label: ['offer', 'offers'],
    key: ['provider', 'id'],
    merge: laterWins,
    settle: (db) => wakeWaiting(db, [...accountsOf('stripe'), ...accountsOf('paddle')]),
  },
  api_tokens: {
    label: ['API token', 'API tokens'],
    key: ['id'],
    merge: (own, incoming) => (incoming.revoked_at && !own.revoked_at ? incoming : own),
  },
  payment_events: { label: ['payment event', 'payment events'], key: ['account', 'id'] },
  payment_links: { label: ['payment reference', 'payment references'], key: ['account', 'ref', 'parent'] },
  payment_buyers: {
    label: ["buyer's address", "buyers' addresses"],
    key: ['account', 'ref'],
    merge: (own, incoming) => (incoming.email_at > own.email_at ? incoming : own),
  },
  payment_sales: {
    label: ['sale', 'sales'],
    key: ['account', 'sale'],
    // Each side may have events that the other has not worked on.
    merge: (own, incoming) => (incoming.updated_at > own.updated_at ? { ...incoming, due_at: AT_ONCE } : own),
  },
  payment_orders: {
    label: ['order of a sale', 'orders of sales'],
    key: ['account', 'sale', 'product', 'number'],
    merge: laterWins,
  },
};
