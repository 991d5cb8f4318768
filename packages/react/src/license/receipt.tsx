import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { Dialog } from '../controls/dialog.js';
import { LicenseText } from '../controls/license-text.js';
import { useText } from '../strings/context.js';
import { useSession } from './context.js';
import { MailButton } from './mail-button.js';

export function ReceiptDialog({ receipt, onClose }: { receipt: string; onClose(): void }): ReactElement {
  const { bridge } = useSession();
  const { strings } = useText();
  return (
    <Dialog title={strings.receiptTitle} onClose={onClose} actions={<Button onClick={onClose}>{strings.close}</Button>}>
      <p className="ks-text">{strings.receiptHint}</p>
      <LicenseText
        label={strings.receipt}
        text={receipt}
        rows={7}
        onCopy={() => bridge.copy('receipt')}
        onSave={() => bridge.save('receipt')}
      >
        <MailButton what="receipt" />
      </LicenseText>
    </Dialog>
  );
}

/** Shows the last receipt again, if there is one. */
export function ShowReceiptButton(): ReactElement | null {
  const { bridge, result } = useSession();
  const { strings } = useText();
  const [receipt, setReceipt] = useState<string>();
  const [shown, setShown] = useState(false);

  useEffect(() => {
    bridge.lastReceipt().then(setReceipt, () => setReceipt(undefined));
  }, [bridge, result]);

  if (!receipt) return null;
  return (
    <>
      <Button variant="quiet" onClick={() => setShown(true)}>
        {strings.showReceipt}
      </Button>
      {shown && <ReceiptDialog receipt={receipt} onClose={() => setShown(false)} />}
    </>
  );
}
