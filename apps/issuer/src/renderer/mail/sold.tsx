import type { ReactElement } from 'react';
import type { Sold } from '../../api.js';
import { MailButton } from './buttons.js';

/** An export grows, and its earlier rows have had their mail. */
const NEW_ONLY = { once: true, recent: true };

/** Mails what a batch has issued. */
export function MailSoldButtons({ sold: { ids, orders } }: { sold: Sold }): ReactElement {
  return (
    <>
      {ids.length > 0 && (
        <MailButton label="Mail the licenses…" wish={async () => ({ what: 'licenses', ids, ...NEW_ONLY })} />
      )}
      {orders.length > 0 && (
        <MailButton label="Mail the product keys…" wish={async () => ({ what: 'keys', orders, ...NEW_ONLY })} />
      )}
    </>
  );
}
