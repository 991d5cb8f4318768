import type { Customer } from '@keyseal/desk';
import type { BridgeError } from '@keyseal/electron/shell';
import { Notice, TextField } from '@keyseal/react';
import { Checkbox, MailField } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';

export function CorrectDialog({ customer, onClose }: { customer: Customer; onClose: () => void }): ReactElement {
  const desk = useDesk();
  const [{ name, email }, setTyped] = useState({ name: customer.name, email: customer.email });
  const [clash, setClash] = useState<{ message: string; merge: boolean }>();
  function type(change: Partial<Pick<Customer, 'name' | 'email'>>): void {
    setTyped({ name, email, ...change });
    setClash(undefined);
  }

  async function save(): Promise<false | undefined> {
    try {
      const change = { name: name === customer.name ? undefined : name, email, merge: clash?.merge };
      desk.openCustomer((await api.correctCustomer({ key: customer.key, ...change })).key);
    } catch (error) {
      const { code, message } = error as BridgeError;
      if (code !== 'customer-exists') throw error;
      setClash({ message, merge: false });
      return false;
    }
    await desk.refresh();
    return undefined;
  }

  return (
    <FormDialog
      title="Correct the customer"
      submitLabel={clash?.merge ? 'Merge' : 'Save'}
      onSubmit={save}
      onClose={onClose}
    >
      <p className="ks-text">
        Their orders, the ledger, later licenses and later mail use the new name and address. A license that they
        already have goes on working unchanged.
      </p>
      <TextField label="Name" value={name} onChange={(text) => type({ name: text })} />
      <MailField label="Email" accepted={customer.email} value={email} onChange={(text) => type({ email: text })} />
      {clash && (
        <>
          <Notice tone="warning">{clash.message}</Notice>
          <Checkbox
            label="They are the same. Merge them for good."
            checked={clash.merge}
            onChange={(merge) => setClash({ ...clash, merge })}
          />
        </>
      )}
    </FormDialog>
  );
}
