import type { WaitingPayment } from '@keyseal/desk';
import { Button } from '@keyseal/react';
import { MailField } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useTask } from '../parts/hooks.js';
import type { OpenDialog } from '../parts/hooks.js';
import { Card, Table } from '../parts/layout.js';
import { dayOf, numeral } from '../words.js';
import './attention.css';
import { OfferDialog } from './offer-dialog.js';
import { PROVIDER_NAMES } from './providers.js';

const SHOWN = 50;

export function Attention({ waiting, open }: { waiting: WaitingPayment[]; open: OpenDialog }): ReactElement {
  const { refresh } = useDesk();
  const task = useTask();

  function remedyOf(payment: WaitingPayment): ReactElement | undefined {
    const { provider, id, code, offer } = payment;
    if (offer !== undefined) {
      const name = { provider, id: offer };
      const ask = (): void => open((close) => <OfferDialog name={name} onClose={close} />);
      return <Button onClick={ask}>Set offer…</Button>;
    }
    if (code === 'no-address' || code === 'mail-failed') {
      const ask = (): void => open((close) => <AddressDialog payment={payment} onClose={close} />);
      return <Button onClick={ask}>Send key…</Button>;
    }
    if (code !== 'lookup-failed' && code !== 'order-refused') return undefined;
    const retry = (): Promise<string> =>
      api.retryPayment({ provider, id }).then(() => `The server will try ${id} again.`);
    return (
      <Button busy={task.busy} onClick={() => task.run(retry)}>
        Try again
      </Button>
    );
  }

  const dismiss = ({ provider, id }: WaitingPayment): void =>
    open((close) => (
      <FormDialog
        danger
        title="Dismiss this payment?"
        submitLabel="Dismiss"
        onSubmit={() => api.dismissPayment({ provider, id }).then(refresh)}
        onClose={close}
      >
        <p className="ks-text wrap">
          {id} leaves this list and stops waiting, so see to its buyer yourself. A later event of that sale takes it up
          again.
        </p>
      </FormDialog>
    ));

  return (
    <Card title="Needs attention" lead={waiting.length === 0 && 'No payment is waiting for you.'}>
      {task.notice}
      {waiting.length > 0 && (
        <Table label="Payments that need attention" columns={['Payment', 'What to do', '']}>
          {waiting.slice(0, SHOWN).map((payment, index) => (
            <tr key={`${payment.id} ${index}`}>
              <th scope="row" className="wrap">
                {payment.email ?? payment.id}
                <p className="ks-hint payment-source">
                  {PROVIDER_NAMES[payment.provider]}, {dayOf(payment.since)}
                  {payment.email && `, ${payment.id}`}
                </p>
              </th>
              <td className="wrap">{payment.message}</td>
              <td className="row-actions">
                {remedyOf(payment)}
                <Button variant="quiet" onClick={() => dismiss(payment)}>
                  Dismiss…
                </Button>
              </td>
            </tr>
          ))}
        </Table>
      )}
      {waiting.length > SHOWN && <p className="ks-hint">{numeral(waiting.length - SHOWN)} more follow these.</p>}
    </Card>
  );
}

function AddressDialog({ payment, onClose }: { payment: WaitingPayment; onClose: () => void }): ReactElement {
  const { refresh } = useDesk();
  const { provider, id } = payment;
  const [email, setEmail] = useState(payment.email ?? '');
  return (
    <FormDialog
      title="Send the product key"
      submitLabel="Send"
      onSubmit={() => api.retryPayment({ provider, id, email }).then(refresh)}
      onClose={onClose}
    >
      <MailField
        required
        label="Buyer's address"
        hint={`Look up ${id} at ${PROVIDER_NAMES[provider]}. The order keeps this address.`}
        value={email}
        onChange={setEmail}
      />
    </FormDialog>
  );
}
