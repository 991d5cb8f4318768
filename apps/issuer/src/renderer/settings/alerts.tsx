import type { ProductCopy } from '@keyseal/desk';
import { productName } from '@keyseal/licensing/model';
import { Button, Dialog, Notice } from '@keyseal/react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { nameOf, useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useLoaded, useTask } from '../parts/hooks.js';
import type { PageName } from '../shell/pages.js';
import { dayOf } from '../words.js';
import { Sentences } from './restore.js';
import { ConnectDialog } from './storage.js';

/** What waits for the vendor, above every page. */
export function DeskAlerts({ page }: { page: PageName }): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const { clock, copyOf, productCopies = [], unfinishedBatches = [] } = useLoaded(api.alerts).value ?? {};
  const connect = (): void =>
    open((close) => <ConnectDialog canCopy={false} onConnected={() => void desk.refresh()} onClose={close} />);
  const goOnAlone = (): void =>
    open((close) => (
      <FormDialog
        title="Go on without the team's ledger?"
        submitLabel="Go on alone"
        onSubmit={() => api.connectLedger().then(desk.refresh)}
        onClose={close}
      >
        <p className="ks-text">Do that only if nobody issues from the team's ledger any more.</p>
      </FormDialog>
    ));
  const ledgerActions = (
    <div className="ks-row">
      <Button onClick={connect}>Connect…</Button>
      <Button variant="quiet" onClick={goOnAlone}>
        Go on alone…
      </Button>
    </div>
  );
  return (
    <>
      {clock && (
        <Notice tone="warning" className="desk-failure">
          {clock}
        </Notice>
      )}
      {copyOf && (
        <Notice tone="warning" className="desk-failure" action={ledgerActions}>
          This is a private copy of the team's ledger ({copyOf.replace(/^\w+:\/\//, '')}), so a seat can be sold twice.
        </Notice>
      )}
      {productCopies.map((copy) => (
        <Notice
          key={copy.id}
          tone="warning"
          className="desk-failure"
          action={
            <Button onClick={() => open((close) => <VersionDialog copy={copy} onClose={close} />)}>Compare…</Button>
          }
        >
          There is another version of {productName(copy.product)}, from {copy.savedBy || 'a backup'}. Choose one.
        </Notice>
      ))}
      {unfinishedBatches.map(({ id, name, product, out, startedAt }) => (
        <Notice
          key={id}
          tone="warning"
          className="desk-failure"
          action={
            <div className="ks-row">
              {page !== 'Batch' && <Button onClick={() => desk.go('Batch')}>Go to Batch</Button>}
              <Button variant="quiet" onClick={() => void api.forgetBatch(id).then(desk.refresh)}>
                Dismiss
              </Button>
            </div>
          }
        >
          The batch {name} of {nameOf(desk, product)}, begun on {dayOf(startedAt)}, did not finish. Run that sheet again
          for the rest. Its files are in {out}
        </Notice>
      ))}
      {dialog}
    </>
  );
}

function VersionDialog({ copy, onClose }: { copy: ProductCopy; onClose: () => void }): ReactElement {
  const { refresh } = useDesk();
  const { run, busy, notice } = useTask();
  const settle = (take: boolean): void =>
    run(() => api.settleProduct({ id: copy.id, take }).then(refresh).then(onClose));
  const actions = (
    <>
      <Button onClick={onClose}>Later</Button>
      <Button busy={busy} onClick={() => settle(true)}>
        Use the other version
      </Button>
      <Button variant="primary" busy={busy} onClick={() => settle(false)}>
        Keep the saved product
      </Button>
    </>
  );
  return (
    <Dialog
      title={`Two versions of ${productName(copy.product)}`}
      className="dialog-wide"
      onClose={onClose}
      actions={actions}
    >
      <p className="ks-text">
        Licenses are issued from the saved product. The other version is from {copy.savedBy || 'a backup'},{' '}
        {dayOf(copy.savedAt)}. Your choice holds for everyone who shares this ledger.
      </p>
      <Sentences title="How they differ" sentences={copy.differences} />
      {notice}
    </Dialog>
  );
}
