import type { ReactElement } from 'react';
import type { ShownQueue } from '../../api.js';
import { Table } from '../parts/layout.js';
import { counted, numeral } from '../words.js';

export function Recipients({ queue: { mails, mailCount } }: { queue: ShownQueue }): ReactElement {
  if (mailCount === 0) return <p className="ks-text">There is nothing to send.</p>;
  return (
    <div className="scrolls" role="group" aria-label="Recipients" tabIndex={0}>
      <Table label="Mails to send" columns={['Customer', 'To', 'About']}>
        {mails.map(({ id, customer, to, licenses, orders }) => (
          <tr key={id}>
            <td>{customer}</td>
            <td>{to || 'No address'}</td>
            <td>{licenses.length > 0 ? counted(licenses.length, 'license') : `Order ${orders.join(', ')}`}</td>
          </tr>
        ))}
      </Table>
      <More count={mailCount - mails.length} />
    </div>
  );
}

export function Skipped({ queue: { skipped, skippedCount } }: { queue: ShownQueue }): ReactElement | undefined {
  if (skippedCount === 0) return undefined;
  return (
    <div className="scrolls" role="group" aria-label="Left out" tabIndex={0}>
      <h3>Left out: {numeral(skippedCount)}</h3>
      <ul className="problems">
        {skipped.map(({ id, customer, message }, index) => (
          <li key={index}>
            <bdi>{customer || id}</bdi>: {message}
          </li>
        ))}
      </ul>
      <More count={skippedCount - skipped.length} />
    </div>
  );
}

function More({ count }: { count: number }): ReactElement | undefined {
  return count > 0 ? <p className="ks-hint">And {numeral(count)} more.</p> : undefined;
}
