import type { SeatRelease } from '@keyseal/licensing/model';
import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { Dialog } from '../controls/dialog.js';
import { LicenseText } from '../controls/license-text.js';
import { Notice } from '../controls/notice.js';
import { useText } from '../strings/context.js';
import { useSession } from './context.js';
import { MailButton } from './mail-button.js';
import { PortalCode } from './portal.js';

export function ReceiptDialog({ receipt, onClose }: { receipt: string; onClose(): void }): ReactElement {
  const { bridge, product } = useSession();
  const { strings } = useText();
  return (
    <Dialog title={strings.receiptTitle} onClose={onClose} actions={<Button onClick={onClose}>{strings.close}</Button>}>
      <SeatNews receipt={receipt} />
      <LicenseText
        label={strings.receipt}
        text={receipt}
        rows={product?.serverUrl ? 2 : 7}
        onCopy={() => bridge.copy('receipt')}
        onSave={() => bridge.save('receipt')}
      >
        <MailButton what="receipt" />
      </LicenseText>
    </Dialog>
  );
}

/** What became of the seat, and what is left for the customer to do. */
function SeatNews({ receipt }: { receipt: string }): ReactElement | null {
  const { bridge, product } = useSession();
  const { strings, fill } = useText();
  const serverUrl = product?.serverUrl;
  const [release, setRelease] = useState<SeatRelease>();

  useEffect(() => {
    Promise.resolve(bridge.seatRelease?.()).then(
      (found) => setRelease(found ?? 'manual'),
      () => setRelease('manual'),
    );
  }, [bridge]);

  if (!serverUrl || release === 'manual') return <p className="ks-text">{strings.receiptHint}</p>;
  if (!release) return null;
  if (release === 'freed') return <Notice tone="success">{strings.seatFreed}</Notice>;
  return (
    <PortalCode serverUrl={serverUrl} carried={{ receipt }}>
      <Notice tone="warning">{strings.seatPending}</Notice>
      <p className="ks-text">{fill('receiptToPortal', { address: serverUrl })}</p>
    </PortalCode>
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
