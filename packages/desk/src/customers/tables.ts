// A customer has no row: they are the licenses, orders and mail that share a `customer_key`.
import { laterWins } from '../archive/table-rule.js';
import type { TableRule } from '../archive/table-rule.js';

export interface CustomerTables {
  customer_notes: { id: string; customer_key: string; at: string; actor: string; text: string };
  /** The keys that a customer had before a correction. */
  former_keys: { former_key: string; customer_key: string; updated_at: string };
  /** By the hash of each key that an erased customer had, it knows their rows when an old backup brings them. */
  erasures: { customer_key: string; trace: string; covers_until: string; at: string };
}

export const CUSTOMER_RULES: { [Name in keyof CustomerTables]: TableRule<CustomerTables[Name]> } = {
  customer_notes: { label: ['note on a customer', 'notes on customers'], key: ['id'] },
  former_keys: { label: ['corrected address', 'corrected addresses'], key: ['former_key'], merge: laterWins },
  erasures: { label: ['record of an erasure', 'records of erasures'], key: ['customer_key', 'trace'] },
};
