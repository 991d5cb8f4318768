import type { OrderName } from '@keyseal/desk';
import { Button, Notice } from '@keyseal/react';
import { useCallback, useLayoutEffect, useRef, useState } from 'react';
import type { ComponentType, ReactElement, ReactNode } from 'react';
import type { ResultOf, ShownOutcome } from '../../api.js';
import { api } from '../bridge.js';
import { nameOf, productOf, useDesk } from '../desk.js';
import { RevocationsDialog } from '../ledger/revocations.js';
import { MailList } from '../mail/list.js';
import { useDialog, useLoaded, useTask } from '../parts/hooks.js';
import { Card, Screen } from '../parts/layout.js';
import { Pager, usePager } from '../parts/pager.js';
import { AddComputerDialog } from './add-computer.js';
import { EditOrderDialog, UpgradeOrderDialog } from './edit.js';
import type { OrderDialogProps } from './edit.js';
import { OrderFacts } from './facts.js';
import { Outcome } from './outcome.js';
import { ProductKeyCard } from './product-key.js';
import {
  EndDialog,
  LiftLimitDialog,
  RefundDialog,
  RenameDialog,
  ReopenDialog,
  ResetMovesDialog,
  WHEN_REVOKED,
} from './questions.js';
import type { QuestionProps } from './questions.js';
import { RenewOrderDialog } from './renew.js';
import { SeatList } from './seats.js';
import { OrderBadge, seatsInUse } from './words.js';

type Shown = ResultOf<'showOrder'>;
type Variant = 'primary' | 'danger' | 'quiet';

export function OrderPage({ product, order }: OrderName): ReactElement {
  const desk = useDesk();
  const pager = usePager<number>('');
  const { after } = pager;
  const { value: shown, failure } = useLoaded(
    useCallback(() => api.showOrder({ product, order, after }), [product, order, after]),
  );
  // The link that led here is gone, and the list may have been scrolled far down.
  const top = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    top.current?.closest('main')?.scrollTo(0, 0);
    if (!document.activeElement?.closest('nav')) top.current?.focus({ preventScroll: true });
  }, []);
  return (
    <div ref={top} tabIndex={-1} className="order-page">
      {' '}
      <Screen
        title={`Order ${shown?.order ?? order}`}
        lead={
          shown && (
            <>
              <OrderBadge order={shown} /> {nameOf(desk, product)}
            </>
          )
        }
        actions={<Button onClick={() => desk.openOrder()}>All orders</Button>}
      >
        {failure}
        {shown && (
          <Content
            order={shown}
            pager={<Pager pager={pager} next={shown.next} labels={['Earlier seats', 'Later seats']} />}
          />
        )}
      </Screen>
    </div>
  );
}

/** Its licenses must not be sent once one has been revoked or replaced, or their customer erased. */
function isOvertaken({ ids, order: then }: ShownOutcome, now: Shown): boolean {
  if ((then.customer || then.email) && !now.customer && !now.email) return true;
  const signed = new Set(ids);
  return [...now.machines, ...now.others].some(({ license, history }) =>
    signed.has(license.id) ? license.state !== 'active' : history.some(({ licenseId }) => signed.has(licenseId)),
  );
}

function Content({ order, pager }: { order: Shown; pager: ReactNode }): ReactElement {
  const desk = useDesk();
  const product = productOf(desk, order.product);
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const [outcome, setOutcome] = useState<ShownOutcome>();
  const [freed, setFreed] = useState<string>();
  const { state, machines, others } = order;
  const name = { product: order.product, order: order.order };

  async function onDone(signed?: ShownOutcome): Promise<void> {
    setOutcome(signed);
    setFreed(undefined);
    await desk.refresh();
  }
  const onFreed = (computer: string): Promise<void> => onDone().then(() => setFreed(computer));
  const ask = (label: string, Question: ComponentType<QuestionProps>, variant?: Variant): ReactElement => (
    <Button variant={variant} onClick={() => open((onClose) => <Question {...{ order, onDone, onClose }} />)}>
      {label}
    </Button>
  );
  const change = (label: string, Form: ComponentType<OrderDialogProps>, variant?: Variant): ReactElement | undefined =>
    product && (
      <Button variant={variant} onClick={() => open((onClose) => <Form {...{ order, product, onDone, onClose }} />)}>
        {label}
      </Button>
    );
  const canRenew =
    Boolean(order.expires ?? order.length) ||
    machines.some(({ license }) => license.expires) ||
    Boolean(order.model?.expires);
  const publish = product && (
    <Button onClick={() => open((close) => <RevocationsDialog appName={order.product} onClose={close} />)}>
      Revocation list…
    </Button>
  );
  const reissue = (
    <Button busy={busy} onClick={() => run(() => api.reissueOrder(name).then(onDone))}>
      Issue new licenses
    </Button>
  );
  const revoked = [...machines, ...others].filter(({ license }) => license.state === 'revoked');

  return (
    <>
      <div className="ks-row">
        {state === 'active'
          ? change('Issue for a computer…', AddComputerDialog, 'primary')
          : product && ask('Reopen…', ReopenDialog)}
        {state !== 'refunded' && canRenew && change('Renew…', RenewOrderDialog)}
        {state === 'active' && change('Upgrade…', UpgradeOrderDialog)}
        {change('Edit…', EditOrderDialog)}
        <span className="ks-grow" />
        {state === 'active' && ask('End…', EndDialog, 'danger')}
        {state !== 'refunded' && ask('Refund…', RefundDialog, 'danger')}
      </div>
      {!product && (
        <Notice tone="warning">Its product is not here. Import the product file to edit it or issue for it.</Notice>
      )}
      {state !== 'active' && revoked.length > 0 && <Notice action={publish}>{WHEN_REVOKED}</Notice>}
      {product && machines.some(({ outdated }) => outdated) && (
        <Notice tone="warning" action={reissue}>
          The order has changed since some of its computers got their licenses.
        </Notice>
      )}
      {notice}
      {outcome && product && !isOvertaken(outcome, order) && (
        <Outcome product={product} outcome={outcome} onClose={() => setOutcome(undefined)} />
      )}
      <div className="order-cards">
        <Card title="What was sold" actions={ask('Correct number…', RenameDialog, 'quiet')}>
          <OrderFacts order={order} product={product} />
        </Card>
        <ProductKeyCard order={order} />
      </div>
      <Card
        title="Seats"
        lead={`In use: ${seatsInUse(order)}`}
        actions={
          <>
            {product?.serverUrl && state === 'active' && ask('Reset moves…', ResetMovesDialog, 'quiet')}
            {order.seats !== null && ask('Lift limit…', LiftLimitDialog, 'quiet')}
          </>
        }
      >
        {freed && (
          <Notice tone="success" action={publish}>
            The seat of {freed} is free, and its license is revoked.
          </Notice>
        )}
        {machines.length > 0 && <SeatList label="Seats" seats={machines} onFreed={onFreed} />}
        {others.length > 0 && (
          <>
            <h3 className="ks-label">Without a seat</h3>
            <SeatList label="Without a seat" seats={others} onFreed={onFreed} />
          </>
        )}
        {pager}
      </Card>
      <Card title="Mail">
        <MailList order={name} />
      </Card>
      {dialog}
    </>
  );
}
