import type { BatchPreview } from '@keyseal/desk';
import { describeLength } from '@keyseal/licensing/model';
import { Badge } from '@keyseal/react';
import type { ReactElement } from 'react';
import { Table } from '../parts/layout.js';
import { numeral } from '../words.js';

/** The rows without a UID. */
export function OrderRows({ orders }: { orders: NonNullable<BatchPreview['orders']> }): ReactElement {
  const { rows, toCreate, existing } = orders;
  return (
    <>
      <Table label="Orders" columns={['Line', 'Order', 'Customer', 'Edition', 'Seats', 'Expires']}>
        {rows.map(({ line, order, exists, customer, email, edition, seats, expires, length }) => (
          <tr key={line}>
            <td className="nowrap">{line}</td>
            <td>
              {order} {exists && <Badge>Made before</Badge>}
            </td>
            <td>
              {customer}
              <div className="ks-hint">{email}</div>
            </td>
            <td>{edition ?? 'None'}</td>
            <td>{seats === null ? 'No limit' : numeral(seats)}</td>
            <td>{expires ?? (length ? `${describeLength(length)} after the first activation` : 'Never')}</td>
          </tr>
        ))}
      </Table>
      {toCreate + existing > rows.length && (
        <p className="ks-hint">The first {rows.length} orders are shown. All were checked.</p>
      )}
    </>
  );
}
