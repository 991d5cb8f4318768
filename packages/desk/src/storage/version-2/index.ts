import type { Session } from '../schema.js';
import { addCustomers } from './customers.js';
import { addLicenseKeys } from './licenses.js';
import { addMail } from './mail.js';
import { addMoves } from './moves.js';
import { addOrders } from './orders.js';
import { addPayments } from './payments.js';
import { addTeamTables } from './teams.js';
import { addSortIndexes } from './sorting.js';
import { sampleLessOften } from './upkeep.js';

const STEPS: ReadonlyArray<(session: Session) => Promise<void>> = [
  addOrders,
  addLicenseKeys,
  addMail,
  addPayments,
  addMoves,
  addTeamTables,
  addSortIndexes,
  addCustomers,
  sampleLessOften,
];

export async function upgradeToVersion2(session: Session): Promise<void> {
  for (const step of STEPS) await step(session);
}
