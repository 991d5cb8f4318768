import type { ClockCure } from '@keyseal/desk';
import { Button, Notice } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { DeliveryView } from '../issue/delivery.js';
import { useTask } from '../parts/hooks.js';

/** Names what unlocks an app after a slip of its clock, and issues that. `text` is what the customer sent. */
export function ClockCureOffer({ text, cure }: { text: string; cure: ClockCure }): ReactElement {
  const { refresh } = useDesk();
  const { run, busy, notice } = useTask();
  const [delivery, setDelivery] = useState<ShownDelivery>();

  if (delivery) {
    return (
      <div className="ks-card ks-stack">
        <h3 className="ks-heading">Send this to the customer</h3>
        <p className="ks-text">They enter it while the date of their computer is right.</p>
        {delivery.notices
          .filter(({ code }) => code === 'secret-left-out')
          .map(({ message }) => (
            <Notice key={message} tone="warning">
              {message}
            </Notice>
          ))}
        <DeliveryView delivery={delivery} />
      </div>
    );
  }

  const offer = (label: string, issue: () => Promise<ShownDelivery>): ReactElement => (
    <Button busy={busy} onClick={() => run(() => issue().then(setDelivery).then(refresh))}>
      {label}
    </Button>
  );
  const action =
    cure.kind === 'fresh-license'
      ? offer('Issue a fresh license', () => api.upgrade({ id: cure.licenseId, secrets: 'same' }))
      : cure.kind === 'trial-extension' &&
        offer(`Extend the trial to ${cure.expires}`, () =>
          api.issue({ product: cure.product, machine: text, terms: { trial: true, expires: cure.expires } }),
        );
  return (
    <>
      <Notice tone="info" action={action}>
        {cure.message}
      </Notice>
      {notice}
    </>
  );
}
