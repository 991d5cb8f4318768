import type { CustomerPage as Shown } from '@keyseal/desk';
import { Button, Notice } from '@keyseal/react';
import { Fragment, useCallback } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { nameOf, useDesk } from '../desk.js';
import { StateBadge } from '../ledger/entries.js';
import { MailList } from '../mail/list.js';
import { OrderBadge, seatsInUse, termOf } from '../orders/words.js';
import { useDialog, useLoaded, useTask } from '../parts/hooks.js';
import { Card, Facts, Screen, Table } from '../parts/layout.js';
import { CustomerLink, LicenseLink, OrderLink } from '../parts/links.js';
import { counted, dayOf, expiryOf, numeral, savedTo } from '../words.js';
import { CorrectDialog } from './correct.js';
import { EraseDialog } from './erase.js';
import { Notes } from './notes.js';
import { labelOf } from './words.js';

type Props = { customer: Shown };

export function CustomerPage({ who }: { who: string }): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const { value: customer, failure } = useLoaded(useCallback(() => api.showCustomer(who), [who]));
  return (
    <Screen
      title={customer ? labelOf(customer) : 'Customer'}
      lead={customer?.name && customer.email}
      actions={<Button onClick={() => desk.openCustomer()}>All customers</Button>}
    >
      {failure}
      {customer?.erasedAt && (
        <Notice>
          Their personal data was erased on {dayOf(customer.erasedAt)}. Their licenses still work, hold their seats, and
          can be renewed and revoked.
        </Notice>
      )}
      {customer && !customer.erasedAt && (
        <div className="ks-row">
          <Button onClick={() => open((close) => <CorrectDialog customer={customer} onClose={close} />)}>
            Correct name or email…
          </Button>
          <Button busy={busy} onClick={() => run(() => api.exportCustomer(customer.key).then(savedTo))}>
            Export personal data…
          </Button>
          <Button variant="danger" onClick={() => open((close) => <EraseDialog customer={customer} onClose={close} />)}>
            Erase…
          </Button>
        </div>
      )}
      {notice}
      {customer && <Records customer={customer} />}
      {dialog}
    </Screen>
  );
}

function Records({ customer }: Props): ReactElement {
  const { key, formerly, related, erasedAt } = customer;
  const others = related.map((other, index) => (
    <Fragment key={other.key}>
      {index > 0 && ', '}
      <CustomerLink customerKey={other.key}>{other.email || other.name}</CustomerLink>
    </Fragment>
  ));
  return (
    <>
      {formerly.length + related.length > 0 && (
        <Facts
          rows={[
            ['Formerly', formerly.join(', ')],
            ['Shares orders or computers with', others.length > 0 && others],
          ]}
        />
      )}
      <Orders customer={customer} />
      <Computers customer={customer} />
      <Card title="Mail">
        <MailList customer={key} />
      </Card>
      {!erasedAt && <Notes customer={customer} />}
    </>
  );
}

function Orders({ customer: { orders, orderCount } }: Props): ReactElement {
  const desk = useDesk();
  const part =
    orderCount > orders.length &&
    `The newest ${orders.length} of ${numeral(orderCount)}. Search under Orders for the others.`;
  return (
    <Card title="Orders" lead={orders.length === 0 ? 'None.' : part}>
      {orders.length > 0 && (
        <Table label="Orders" columns={['Order', 'Product', 'Seats in use', 'Expires', 'State']}>
          {orders.map((order) => (
            <tr key={order.id}>
              <th scope="row">
                <OrderLink product={order.product} order={order.order} />
              </th>
              <td>{[nameOf(desk, order.product), order.edition].filter(Boolean).join(', ')}</td>
              <td className="nowrap">{seatsInUse(order)}</td>
              <td>{termOf(order)}</td>
              <td>
                <OrderBadge order={order} />
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}

function Computers({ customer }: Props): ReactElement {
  const desk = useDesk();
  const { key, computers, hasMoreComputers, licenseCount } = customer;
  const all = (
    <Button onClick={() => desk.openLedger({ customer: { key, label: labelOf(customer) } })}>
      Show {counted(licenseCount, 'license')} in the ledger
    </Button>
  );
  return (
    <Card
      title="Computers"
      lead={computers.length === 0 ? 'None yet.' : hasMoreComputers && `The newest ${computers.length}.`}
      actions={licenseCount > 0 && all}
    >
      {computers.length > 0 && (
        <Table label="Computers" columns={['Computer', 'Product', 'Order', 'Expires', 'State']}>
          {computers.map(({ name, license }) => (
            <tr key={license.id}>
              <td>
                <LicenseLink id={license.id}>{name || license.uid || 'Any computer'}</LicenseLink>
              </td>
              <td>{[nameOf(desk, license.product), license.edition].filter(Boolean).join(', ')}</td>
              <td>{license.order}</td>
              <td className="nowrap">{expiryOf(license)}</td>
              <td>
                <StateBadge entry={license} />
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
