import { useState } from 'react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { ConfirmDialog } from '../controls/dialog.js';
import { Notice } from '../controls/notice.js';
import { useAction } from '../controls/use-action.js';
import { useText } from '../strings/context.js';
import { useSession } from './context.js';
import { LicenseInfo } from './license-info.js';
import { ReceiptDialog, ShowReceiptButton } from './receipt.js';
import { RefreshButton } from './renewal.js';
import { standingOf } from './standing.js';
import { BuyButton, LinkButton, SupportAddress } from './vendor.js';

/** The license of this computer, with Replace, Deactivate, the last receipt and the import of a revocation list. */
export function LicensePanel(): ReactElement | null {
  const { bridge, result, product, openDialog } = useSession();
  const text = useText();
  const { strings } = text;
  const importing = useAction();
  const [listNumber, setListNumber] = useState<number>();
  const [confirming, setConfirming] = useState(false);
  const [receipt, setReceipt] = useState<string>();
  if (!result || !product) return null;

  const { license, upcoming } = result;
  const { tone, message } = standingOf(result, text, product);
  const bought = license && !license.terms.trial;
  const importList = (): void => importing.run(async () => setListNumber(await bridge.importRevocationList()));
  const showReceipt = (made: string): void => {
    setConfirming(false);
    setReceipt(made);
  };

  return (
    <div className="ks ks-stack" lang={text.language} data-keyseal="panel">
      <Notice tone={tone}>{message}</Notice>
      {upcoming && result.messageId !== 'kept-for-later' && (
        <Notice tone="info" data-keyseal="upcoming">
          {text.fill('upcomingNotice', { starts: text.date(upcoming.starts) })}
        </Notice>
      )}
      {license && <LicenseInfo product={product} license={license} />}
      <div className="ks-row">
        <BuyButton />
        <RefreshButton />
        <Button icon="key" data-keyseal="replace" onClick={() => openDialog('activate')}>
          {bought ? strings.replaceLicense : strings.enterLicense}
        </Button>
        {bought && result.reason !== 'wrong-machine' && (
          <Button onClick={() => setConfirming(true)}>{strings.deactivate}</Button>
        )}
        {bought && (
          <LinkButton link="portal" variant="quiet">
            {strings.manage}
          </LinkButton>
        )}
        <Button variant="quiet" busy={importing.busy} onClick={importList}>
          {strings.importList}
        </Button>
        <ShowReceiptButton />
      </div>
      {importing.error && <Notice tone="danger">{importing.error}</Notice>}
      {!importing.error && listNumber !== undefined && (
        <Notice>{text.fill('listImported', { number: listNumber })}</Notice>
      )}
      <SupportAddress />
      {confirming && <DeactivateDialog onDone={showReceipt} onCancel={() => setConfirming(false)} />}
      {receipt && <ReceiptDialog receipt={receipt} onClose={() => setReceipt(undefined)} />}
    </div>
  );
}

function DeactivateDialog({ onDone, onCancel }: { onDone(receipt: string): void; onCancel(): void }): ReactElement {
  const { bridge, product } = useSession();
  const { strings } = useText();
  const { run, busy, error } = useAction();
  return (
    <ConfirmDialog
      danger
      busy={busy}
      title={strings.deactivateTitle}
      confirmLabel={strings.deactivateConfirm}
      onConfirm={() => run(async () => onDone(await bridge.deactivate()))}
      onCancel={onCancel}
    >
      <p className="ks-text">{product?.serverUrl ? strings.deactivateOnline : strings.deactivateWarning}</p>
      {error && <Notice tone="danger">{error}</Notice>}
    </ConfirmDialog>
  );
}
