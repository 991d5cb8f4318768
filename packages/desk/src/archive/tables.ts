// Every table of the ledger is named here, so that none is lost in a backup or in the move to PostgreSQL.
import { CUSTOMER_RULES } from '../customers/tables.js';
import { MAIL_RULES } from '../mail/travel.js';
import { PAYMENT_RULES } from '../payments/travel.js';
import type { Tables } from '../storage/schema.js';
import { laterWins } from './table-rule.js';
import type { TableRule } from './table-rule.js';
import { TEAM_RULES } from './team-rules.js';

/** Tables that need no rule: each ledger fills them for itself. */
export const STAYS_BEHIND = ['ledger_version', 'machine_marks'] as const satisfies ReadonlyArray<keyof Tables>;

/** These travel first, by the rules of merge-orders.ts and merge-licenses.ts. */
export const LEADING_TABLES = ['orders', 'licenses', 'license_texts'] as const;

export type RuledTable = Exclude<keyof Tables, (typeof STAYS_BEHIND | typeof LEADING_TABLES)[number]>;

/** In the order of travel. */
export const TABLE_RULES: { [Name in RuledTable]: TableRule<Tables[Name]> } = {
  ...TEAM_RULES,
  events: { label: ['history entry', 'history entries'], key: ['id'] },
  seat_names: { label: ['name of a computer', 'names of computers'], key: ['seat'], merge: laterWins },
  seat_moves: { label: ['move of a seat', 'moves of seats'], key: ['id'], merge: laterWins },
  revocation_lists: { label: ['revocation list', 'revocation lists'], key: ['product', 'number'], pageRows: 1 },
  ...MAIL_RULES,
  ...PAYMENT_RULES,
  ...CUSTOMER_RULES,
};
