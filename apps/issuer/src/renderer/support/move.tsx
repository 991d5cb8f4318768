import { IssueNotices } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { Move, ShownDelivery } from '../../api.js';
import { productOf, useDesk } from '../desk.js';
import { DeliveryView } from '../issue/delivery.js';
import { MoveDialog, MoveOffer, useMove } from '../issue/move.js';
import { IssuedFacts } from '../issue/summary.js';
import { useDialog } from '../parts/hooks.js';
import { Card } from '../parts/layout.js';

/** Offers the transfer that a mail asks for, and then shows its license. */
export function MoveCard({ mail }: { mail: string }): ReactElement {
  const desk = useDesk();
  const move = useMove(mail);
  const [dialog, open] = useDialog();
  const [delivery, setDelivery] = useState<ShownDelivery>();
  const product = delivery && productOf(desk, delivery.entry.product);

  function onIssued(moved: ShownDelivery): Promise<void> {
    setDelivery(moved);
    return desk.refresh();
  }
  const transfer = (asked: Move): void =>
    open((onClose) => <MoveDialog move={asked} {...{ mail, onIssued, onClose }} />);
  return (
    <>
      {delivery && product ? (
        <Card title="Transferred. Send this to the customer">
          <IssueNotices product={product} notices={delivery.notices} />
          <div className="two-columns">
            <IssuedFacts product={product} license={delivery.entry} />
            <div className="ks-stack">
              <DeliveryView delivery={delivery} />
            </div>
          </div>
        </Card>
      ) : (
        <MoveOffer move={move} onTransfer={transfer} />
      )}
      {dialog}
    </>
  );
}
