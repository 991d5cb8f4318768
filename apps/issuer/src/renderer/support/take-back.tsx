import type { ReceiptCheck } from '@keyseal/desk';
import type { IssueNotice } from '@keyseal/licensing/model';
import { Button, Notice } from '@keyseal/react';
import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useLoaded } from '../parts/hooks.js';

interface TakeBackProps {
  receipt: string;
  check: ReceiptCheck;
}

/** Accepts a receipt, and then keeps showing what that left behind. */
export function TakeBack(props: TakeBackProps): ReactElement {
  const [dialog, open] = useDialog();
  const [notices, setNotices] = useState<IssueNotice[]>();
  const confirm = (): void => open((close) => <TakeBackDialog {...props} onTaken={setNotices} onClose={close} />);
  return (
    <>
      {props.check.entry.state === 'active' && (
        <div>
          <Button onClick={confirm}>Take the license back…</Button>
        </div>
      )}
      {notices && <Notice tone="success">The license is taken back.</Notice>}
      <Warnings notices={notices} />
      {dialog}
    </>
  );
}

type DialogProps = TakeBackProps & { onTaken: (notices: IssueNotice[]) => void; onClose: () => void };

function TakeBackDialog({ receipt, check, onTaken, onClose }: DialogProps): ReactElement {
  const { refresh } = useDesk();
  const { value: foreseen } = useLoaded(useCallback(() => api.checkReceipt(receipt), [receipt]));
  const force = check.verdict !== 'proven';
  async function accept(): Promise<void> {
    onTaken((await api.acceptReceipt({ receipt, force })).notices);
    await refresh();
  }
  return (
    <FormDialog
      danger={force}
      title="Take the license back?"
      submitLabel={force ? 'Take back anyway' : 'Take back'}
      onSubmit={accept}
      onClose={onClose}
    >
      <Notice tone={force ? 'warning' : 'success'}>{check.message}</Notice>
      <p className="ks-text">
        The ledger marks the license as returned, and its seat is free again. A single license and those before it go on
        the next revocation list. You can still transfer it later.
      </p>
      <Warnings notices={foreseen?.notices} />
    </FormDialog>
  );
}

function Warnings({ notices = [] }: { notices?: IssueNotice[] }): ReactElement[] {
  return notices.map(({ code, message }) => (
    <Notice key={code} tone="warning">
      {message}
    </Notice>
  ));
}
