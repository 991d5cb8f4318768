import { Notice } from '@keyseal/react';
import { Checkbox, MachineInput } from '@keyseal/react/issuing';
import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useMove } from '../issue/move.js';
import { PasteBox } from '../parts/drop.js';
import { FormDialog } from '../parts/form-dialog.js';
import type { AmendProps } from './amend.js';
import { useLoaded } from '../parts/hooks.js';

interface Verdict {
  proven: boolean;
  message: string;
}

export function TransferDialog({ entry, onIssued, onClose }: AmendProps): ReactElement {
  const { id, product } = entry;
  const [typed, setTyped] = useState('');
  const [typedMachine, setMachine] = useState('');
  const [forced, setForced] = useState(false);
  // A whole mail may hold both texts, and serves in either box.
  const [inReceiptBox, inMachineBox] = [useMove(typed), useMove(typedMachine)];
  const machine = typedMachine || (inReceiptBox ? typed : '');
  const receipt = typed.trim() || (inMachineBox?.entry.id === id ? typedMachine : undefined);
  const { value: verdict } = useLoaded(useCallback(() => judge(receipt, id), [receipt, id]));
  const readMachine = useCallback((text: string) => api.readMachine({ product, machine: text }), [product]);
  const needsProof = entry.state === 'active';
  const force = forced && !verdict?.proven;

  return (
    <FormDialog
      size="wide"
      title="Transfer the license"
      submitLabel="Transfer"
      onSubmit={() => api.transfer({ id, machine, receipt, force }).then(onIssued)}
      onClose={onClose}
    >
      {needsProof && (
        <PasteBox
          label="Receipt from the old computer"
          hint="The customer gets it by choosing Deactivate there. A mail that also holds the new request fills both boxes."
          rows={3}
          value={typed}
          onChange={setTyped}
        />
      )}
      {verdict && <Notice tone={verdict.proven ? 'success' : 'warning'}>{verdict.message}</Notice>}
      <MachineInput
        label="UID or activation request of the new computer"
        value={machine}
        onChange={setMachine}
        readMachine={readMachine}
      />
      {needsProof && !verdict?.proven && (
        <Checkbox
          label="Force it without proof, as for a dead computer. The old license is revoked."
          checked={forced}
          onChange={setForced}
        />
      )}
    </FormDialog>
  );
}

async function judge(receipt: string | undefined, id: string): Promise<Verdict | undefined> {
  if (!receipt) return undefined;
  try {
    const { entry, verdict, message } = await api.checkReceipt(receipt);
    return entry.id === id
      ? { proven: verdict === 'proven', message }
      : { proven: false, message: 'The receipt is for another license.' };
  } catch (error) {
    return { proven: false, message: (error as Error).message };
  }
}
