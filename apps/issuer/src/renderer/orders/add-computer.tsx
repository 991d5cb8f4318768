import { Notice } from '@keyseal/react';
import { Checkbox, IssueNotices, MachineInput } from '@keyseal/react/issuing';
import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import type { ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { canTransfer, MoveSummary, useMove } from '../issue/move.js';
import { grantsNothing } from '../issue/questions.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useLoaded, useSettled } from '../parts/hooks.js';
import { orderDraft } from './draft.js';
import type { OrderDialogProps } from './edit.js';
import { aboutOrder, hasExpired, termOf } from './words.js';

/** Issues for an order, which knows all but the computer. */
export function AddComputerDialog({ order, product, onDone, onClose }: OrderDialogProps): ReactElement {
  const [machine, setMachine] = useState('');
  const [unsealedSecrets, setUnsealed] = useState(false);
  const { appName } = product;
  const name = order.order;
  const readMachine = useCallback((text: string) => api.readMachine({ product: appName, machine: text }), [appName]);
  const settled = useSettled(machine);
  const { value: notices = [] } = useLoaded(
    useCallback(
      () => api.readNotices({ product: appName, order: name, machine: settled, unsealedSecrets }),
      [appName, name, settled, unsealedSecrets],
    ),
  );
  const move = useMove(machine);
  const moves = canTransfer(move) && move.verdict === 'proven';

  async function deliver(): Promise<ShownDelivery> {
    // Asked again, since a quick click can come before the box has been read.
    const asked = await api.readMove(machine);
    if (!canTransfer(asked)) return api.issue({ product: appName, order: name, machine, unsealedSecrets });
    return api.transfer({ id: asked.entry.id, machine, receipt: machine });
  }
  async function issue(): Promise<void> {
    const delivery = await deliver();
    await onDone({ order, ids: [delivery.entry.id], deliveries: [delivery], failures: [] });
  }
  return (
    <FormDialog
      size="wide"
      title={`Issue for order ${name}`}
      submitLabel={moves ? 'Transfer' : 'Generate license'}
      onSubmit={issue}
      onClose={onClose}
    >
      <p className="ks-muted wrap">{aboutOrder(order)}</p>
      {hasExpired(order) && (
        <Notice tone="warning">
          The order expired on {termOf(order)}, so this license would not work. Renew the order first.
        </Notice>
      )}
      {grantsNothing(product, orderDraft(product, order).license) && (
        <Notice tone="warning">
          This order names no edition and no feature, so neither will the license. Edit the order first.
        </Notice>
      )}
      <MachineInput value={machine} onChange={setMachine} readMachine={readMachine} />
      {canTransfer(move) ? <MoveSummary move={move} /> : <IssueNotices product={product} notices={notices} />}
      {(unsealedSecrets || notices.some(({ code }) => code === 'secret-left-out')) && (
        <Checkbox label="Include the secret unsealed" checked={unsealedSecrets} onChange={setUnsealed} />
      )}
    </FormDialog>
  );
}
