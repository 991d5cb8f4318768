import type { OrderRecord } from '@keyseal/desk';
import { Button, CopyButton } from '@keyseal/react';
import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { productOf, useDesk } from '../desk.js';
import { MailKeyButton } from '../mail/buttons.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useTask } from '../parts/hooks.js';
import { Card } from '../parts/layout.js';

const HIDDEN = Array(5).fill('•••••').join('-');

/** The key is a credential, so the page gets it only on request, and forgets it when it is left. */
export function ProductKeyCard({ order: { product, order, state } }: { order: OrderRecord }): ReactElement {
  const hasServer = productOf(useDesk(), product)?.serverUrl !== undefined;
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const [key, setKey] = useState<string>();
  useEffect(() => () => setKey(undefined), []);

  const toggle = (): void => run(async () => setKey(key ? undefined : await api.orderKey({ product, order })));
  const replace = (): void =>
    open((close) => (
      <FormDialog
        danger
        title="Replace the product key?"
        submitLabel="Replace key"
        onSubmit={() => api.orderKey({ product, order, rotate: true }).then(setKey)}
        onClose={close}
      >
        <p className="ks-text">
          The old key activates nothing from now on. Computers that have a seat keep it. Send the new key to the
          customer.
        </p>
      </FormDialog>
    ));
  const lead = hasServer
    ? state === 'active'
      ? 'Whoever has it can take the free seats of this order.'
      : `It takes no new computer, since the order is ${state}.`
    : 'A key needs your activation server, and this product names none. Issue for each computer instead.';
  return (
    <Card title="Product key" lead={lead}>
      <p className="product-key" aria-live="polite">
        {key ?? (
          <span role="img" aria-label="Hidden" className="ks-muted">
            {HIDDEN}
          </span>
        )}
      </p>
      <div className="ks-row">
        <Button busy={busy} onClick={toggle}>
          {key ? 'Hide' : 'Show'}
        </Button>
        <CopyButton onCopy={() => api.copyOrderKey({ product, order })} />
        <Button onClick={replace}>Replace…</Button>
        <MailKeyButton product={product} order={order} />
      </div>
      {notice}
      {dialog}
    </Card>
  );
}
