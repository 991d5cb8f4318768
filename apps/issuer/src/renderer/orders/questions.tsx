// The short dialogs of an order's page.
import { TextField } from '@keyseal/react';
import { Checkbox } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { counted } from '../words.js';
import type { OrderDialogProps } from './edit.js';

export type QuestionProps = Omit<OrderDialogProps, 'product'>;

export const WHEN_REVOKED =
  'A revoked license works until its app hears of that, from your server or from a revocation list.';

export function EndDialog({ order: { product, order }, onDone, onClose }: QuestionProps): ReactElement {
  const [revoke, setRevoke] = useState(false);
  const end = (): Promise<void> => api.endOrder({ product, order, revoke }).then(() => onDone());
  return (
    <FormDialog
      danger
      size="wide"
      title={`End order ${order}?`}
      submitLabel="End order"
      onSubmit={end}
      onClose={onClose}
    >
      <p className="ks-text">
        It takes no new computer. Its licenses run until they expire, and those without an expiry go on working. You can
        reopen it later.
      </p>
      <Checkbox label="Revoke its licenses now" checked={revoke} onChange={setRevoke} />
      {revoke && <p className="ks-hint">{WHEN_REVOKED}</p>}
    </FormDialog>
  );
}

export function RefundDialog({ order: { product, order, used }, onDone, onClose }: QuestionProps): ReactElement {
  const refund = (): Promise<void> => api.refundOrder({ product, order }).then(() => onDone());
  return (
    <FormDialog
      danger
      title={`Refund order ${order}?`}
      submitLabel="Mark as refunded"
      onSubmit={refund}
      onClose={onClose}
    >
      <p className="ks-text">
        All its licenses are revoked{used > 0 && `, on ${counted(used, 'computer')}`}, and it takes no new computer.{' '}
        {WHEN_REVOKED}
      </p>
      <p className="ks-text">This moves no money: pay the customer back in your shop.</p>
    </FormDialog>
  );
}

export function ReopenDialog({ order: { product, order }, onDone, onClose }: QuestionProps): ReactElement {
  const reopen = (): Promise<void> => api.reopenOrder({ product, order }).then(onDone);
  return (
    <FormDialog title={`Reopen order ${order}?`} submitLabel="Reopen" onSubmit={reopen} onClose={onClose}>
      <p className="ks-text">It takes computers again. Those whose licenses were revoked with it get new ones.</p>
    </FormDialog>
  );
}

export function LiftLimitDialog({ order: { product, order }, onDone, onClose }: QuestionProps): ReactElement {
  const { openOrder } = useDesk();
  async function lift(): Promise<void> {
    // An order that was nothing but a limit goes with it.
    openOrder(await api.liftOrderLimit({ product, order }));
    await onDone();
  }
  return (
    <FormDialog danger title={`Lift the limit of ${order}?`} submitLabel="Lift limit" onSubmit={lift} onClose={onClose}>
      <p className="ks-text">
        Its licenses stay, and any number of computers can get one, also with its product key. Edit sets a limit again.
      </p>
    </FormDialog>
  );
}

export function ResetMovesDialog({ order: { product, order }, onClose }: QuestionProps): ReactElement {
  const reset = (): Promise<number> => api.resetMoves({ product, order });
  return (
    <FormDialog title={`Reset the moves of ${order}?`} submitLabel="Reset moves" onSubmit={reset} onClose={onClose}>
      <p className="ks-text">
        Without a receipt, customers can move a seat by themselves only a few times a year. This gives every seat of the
        order all its moves again.
      </p>
    </FormDialog>
  );
}

export function RenameDialog({ order: { product, order }, onDone, onClose }: QuestionProps): ReactElement {
  const { openOrder } = useDesk();
  const [to, setTo] = useState(order);
  async function rename(): Promise<void> {
    openOrder(await api.renameOrder({ product, order, to }));
    await onDone();
  }
  return (
    <FormDialog title="Correct the order's number" submitLabel="Correct" onSubmit={rename} onClose={onClose}>
      <TextField
        required
        label="Order number or name"
        hint="Its licenses and its product key stay. If licenses got this number by a slip, give the order that was meant, and they join it."
        value={to}
        onChange={setTo}
      />
    </FormDialog>
  );
}
