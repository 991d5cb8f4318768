import type { LedgerEntry } from '@keyseal/desk';
import { localDate } from '@keyseal/licensing/model';
import { Badge } from '@keyseal/react';
import type { ReactElement } from 'react';
import { nameOf, useDesk } from '../desk.js';
import { Table } from '../parts/layout.js';
import { dayOf, expiryOf, holderOf } from '../words.js';

export const STATE_NAMES = {
  active: 'Active or expired',
  replaced: 'Replaced',
  returned: 'Returned',
  revoked: 'Revoked',
} as const;

export function StateBadge({ entry: { state, expires, terms } }: { entry: LedgerEntry }): ReactElement {
  if (state !== 'active') return <Badge tone={state === 'revoked' ? 'danger' : 'neutral'}>{STATE_NAMES[state]}</Badge>;
  if (expires && expires < localDate(new Date())) return <Badge tone="warning">Expired</Badge>;
  return terms.trial ? <Badge tone="info">Trial</Badge> : <Badge tone="success">Active</Badge>;
}

/** A few licenses, each of which opens its page. */
export function EntryTable({ label, entries }: { label: string; entries: readonly LedgerEntry[] }): ReactElement {
  const desk = useDesk();
  return (
    <Table label={label} columns={['Customer', 'Product', 'Issued', 'Expires', 'State']}>
      {entries.map((entry) => (
        <tr key={entry.id}>
          <td>
            <button type="button" className="link ks-focusable" onClick={() => desk.openLicense(entry.id)}>
              {holderOf(entry)}
            </button>
          </td>
          <td>{nameOf(desk, entry.product)}</td>
          <td className="nowrap">{dayOf(entry.createdAt)}</td>
          <td className="nowrap">{expiryOf(entry)}</td>
          <td>
            <StateBadge entry={entry} />
          </td>
        </tr>
      ))}
    </Table>
  );
}
