import type { Customer, Erasure } from '@keyseal/desk';
import { Button, Dialog, Notice } from '@keyseal/react';
import { Checkbox } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useTask } from '../parts/hooks.js';
import { counted } from '../words.js';
import { labelOf } from './words.js';

export function EraseDialog({ customer, onClose }: { customer: Customer; onClose: () => void }): ReactElement {
  const desk = useDesk();
  const [sure, setSure] = useState(false);
  const [erasure, setErasure] = useState<Erasure>();
  const { run, busy, notice } = useTask();

  async function erase(): Promise<false> {
    if (!sure) throw new Error('Tick the box first.');
    setErasure(await api.eraseCustomer(customer.key));
    return false;
  }
  if (!erasure) {
    return (
      <FormDialog danger title={`Erase ${labelOf(customer)}?`} submitLabel="Erase" onSubmit={erase} onClose={onClose}>
        <p className="ks-text">
          Their name, address, notes, computer names, text fields and license texts are removed from{' '}
          {counted(customer.orderCount, 'order')}, {counted(customer.licenseCount, 'license')} and their mail. You can
          no longer mail them. If they asked for a copy, export it first.
        </p>
        <p className="ks-text">
          Ids, dates and seat counts stay, and their licenses go on working. With a very large ledger this takes a few
          minutes.
        </p>
        <Checkbox
          label="I understand that no backup brings it back into this ledger"
          checked={sure}
          onChange={setSure}
        />
      </FormDialog>
    );
  }

  const { key, orders, licenses, renamedOrders, remains, complete } = erasure;
  function finish(): void {
    onClose();
    desk.openCustomer(key);
    void desk.refresh();
  }
  const actions = (
    <>
      {!complete && (
        <Button busy={busy} onClick={() => run(() => api.eraseCustomer(key).then(setErasure))}>
          Erase again
        </Button>
      )}
      <Button data-autofocus variant="primary" onClick={finish}>
        Close
      </Button>
    </>
  );
  return (
    <Dialog title="The customer is erased" className="dialog-medium" onClose={finish} actions={actions}>
      <p className="ks-text">
        {counted(orders, 'order')} and {counted(licenses, 'license')} stay, without personal data.
        {renamedOrders.length > 0 && ` Order numbers that named them are now ${renamedOrders.join(', ')}.`}
      </p>
      {remains.map((text) => (
        <Notice key={text} tone="warning">
          {text}
        </Notice>
      ))}
      {notice}
    </Dialog>
  );
}
