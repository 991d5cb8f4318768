import type { Offer } from '@keyseal/desk';
import { Badge, Button } from '@keyseal/react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { nameOf, useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import type { OpenDialog } from '../parts/hooks.js';
import { Card, Table } from '../parts/layout.js';
import { counted } from '../words.js';
import { OfferDialog } from './offer-dialog.js';
import { PROVIDER_NAMES } from './providers.js';

export function Offers({ offers, open }: { offers: Offer[]; open: OpenDialog }): ReactElement {
  const desk = useDesk();
  const edit = (offer?: Offer): void => open((close) => <OfferDialog name={offer} existing={offer} onClose={close} />);
  const remove = ({ provider, id }: Offer): void =>
    open((close) => (
      <FormDialog
        danger
        title="Remove this offer?"
        submitLabel="Remove"
        onSubmit={() => api.removeOffer({ provider, id }).then(desk.refresh)}
        onClose={close}
      >
        <p className="ks-text wrap">
          New payments for {id} will wait for you. Its orders stay, and its subscriptions still renew.
        </p>
      </FormDialog>
    ));
  const goodsOf = ({ product, edition, seats, days }: Offer): string =>
    product === undefined
      ? 'No license'
      : [nameOf(desk, product), edition, counted(seats, 'seat'), days && counted(days, 'day')]
          .filter(Boolean)
          .join(', ');

  return (
    <Card
      title="Offers"
      lead="An offer says what a price at Stripe or Paddle sells."
      actions={
        <Button variant="primary" onClick={() => edit()}>
          New offer…
        </Button>
      }
    >
      {offers.length > 0 && (
        <Table label="Offers" columns={['Price or link', 'At', 'Sells', '']}>
          {offers.map((offer) => (
            <tr key={`${offer.provider} ${offer.id}`}>
              <th scope="row" className="wrap">
                {offer.id}
              </th>
              <td>{PROVIDER_NAMES[offer.provider]}</td>
              <td>
                {goodsOf(offer)} {offer.test && <Badge tone="warning">Takes test payments</Badge>}
              </td>
              <td className="row-actions">
                <Button variant="quiet" onClick={() => edit(offer)}>
                  Edit…
                </Button>
                <Button variant="quiet" onClick={() => remove(offer)}>
                  Remove…
                </Button>
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
