import { joinRecords } from '../products/join.js';
import { recordOf, rowOf } from '../products/record.js';
import type { TeamTables } from '../storage/version-2/teams.js';
import { laterWins } from './table-rule.js';
import type { TableRule } from './table-rule.js';

export const TEAM_RULES: { [Name in keyof TeamTables]: TableRule<TeamTables[Name]> } = {
  products: {
    label: ['product', 'products'],
    key: ['product'],
    merge: (own, incoming, journey) =>
      own.stamp === incoming.stamp ? own : rowOf(joinRecords(recordOf(own), recordOf(incoming), journey === 'restore')),
  },
  certificates: { label: ['certificate', 'certificates'], key: ['thumbprint', 'product'], merge: laterWins },
  revocation_doubts: {
    label: ['open question on revocation lists', 'open questions on revocation lists'],
    key: ['product'],
    // A restore raises its own, where it has reason to.
    arrive: (row, journey) => (journey === 'move' ? row : undefined),
  },
  inherited_revocations: {
    label: ['revocation from a published list', 'revocations from published lists'],
    key: ['product', 'license_id'],
  },
};
