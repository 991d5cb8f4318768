import type { PaymentEventEntry } from '@keyseal/desk';
import { Badge } from '@keyseal/react';
import { useCallback, useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import type { ResultOf } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { NeedsProduct } from '../issue/needs.js';
import { useDialog, useLoaded } from '../parts/hooks.js';
import { Card, Screen, Table } from '../parts/layout.js';
import { Attention } from './attention.js';
import { Offers } from './offers.js';
import { PROVIDER_NAMES } from './providers.js';
import { ApiTokens } from './tokens.js';

const RELOAD_MS = 2000;
const MOMENT = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'short' });

export function SellingPage(): ReactElement {
  const { product } = useDesk();
  const [dialog, open] = useDialog();
  const [load, setLoad] = useState<() => Promise<ResultOf<'selling'>>>(() => () => api.selling());
  const reload = useCallback(() => setLoad(() => () => api.selling()), []);
  const { value, failure } = useLoaded(load);
  // The server works on these while the page is open.
  useEffect(() => {
    const timer = value && setTimeout(reload, RELOAD_MS);
    return () => clearTimeout(timer);
  }, [value, reload]);
  if (!product) return <NeedsProduct title="Selling" />;

  return (
    <Screen title="Selling" lead="Your server turns a payment into an order, and mails its product key.">
      {failure}
      {value && (
        <>
          <Attention waiting={value.waiting} open={open} />
          <Offers offers={value.offers} open={open} />
          <ApiTokens tokens={value.tokens} open={open} />
          <Events events={value.events} shared={value.ledger === 'postgresql'} />
        </>
      )}
      {dialog}
    </Screen>
  );
}

function Events({ events, shared }: { events: PaymentEventEntry[]; shared: boolean }): ReactElement {
  const where = shared ? 'on this ledger' : 'on this computer, or share a PostgreSQL ledger with it (see Settings)';
  const none = `None has arrived. Run keyseal serve ${where}. Then point the provider's webhook at /v1/webhooks/stripe or /v1/webhooks/paddle.`;
  return (
    <Card title="Latest events" lead={events.length === 0 && none}>
      {events.length > 0 && (
        <Table label="Latest events" columns={['Received', 'From', 'Event', 'About']}>
          {events.map(({ provider, test, id, type, subject, receivedAt }) => (
            <tr key={`${provider} ${test} ${id}`}>
              <td>{MOMENT.format(new Date(receivedAt))}</td>
              <td className="nowrap">
                {PROVIDER_NAMES[provider]} {test && <Badge tone="warning">Test</Badge>}
              </td>
              <td className="nowrap">{type}</td>
              <td className="wrap">{subject}</td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
