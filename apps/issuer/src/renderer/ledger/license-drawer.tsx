import type { LedgerEntry, LicensePage } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Button, Dialog, LicenseInfo, Notice } from '@keyseal/react';
import { IssueNotices } from '@keyseal/react/issuing';
import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import type { ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { nameOf, productOf, useDesk } from '../desk.js';
import { DeliveryView } from '../issue/delivery.js';
import { useDialog, useLoaded, useTask } from '../parts/hooks.js';
import { Facts } from '../parts/layout.js';
import { CustomerLink, OrderLink } from '../parts/links.js';
import { holderOf } from '../words.js';
import { RenewDialog, RevokeDialog, UpgradeDialog } from './amend.js';
import { StateBadge } from './entries.js';
import { History } from './history.js';
import { RevocationsDialog } from './revocations.js';
import { TransferDialog } from './transfer.js';

/** A license's page, over whatever page led to it. */
export function LicenseDrawer({ id, onClose }: { id: string; onClose: () => void }): ReactElement | undefined {
  const { value: page, failure } = useLoaded(useCallback(() => api.show(id), [id]));
  if (!page && !failure) return undefined;
  return (
    <Dialog
      className="drawer"
      onMouseDown={(event) => event.target === event.currentTarget && event.nativeEvent.offsetX < 0 && onClose()}
      title={page ? holderOf(page.entry) : 'License'}
      onClose={onClose}
      actions={
        <Button data-autofocus onClick={onClose}>
          Close
        </Button>
      }
    >
      {failure}
      {page && <Actions {...page} />}
      {page && <Details {...page} />}
    </Dialog>
  );
}

function Actions({ entry, chain }: LicensePage): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const [delivery, setDelivery] = useState<ShownDelivery>();
  const product = productOf(desk, entry.product);
  const newest = chain.at(-1) ?? entry;
  const { state } = entry;
  const hasSuccessor = newest.id !== entry.id && newest.state === 'active';

  async function deliver(next: ShownDelivery): Promise<void> {
    setDelivery(next);
    desk.openLicense(next.entry.id);
    await desk.refresh();
  }
  const amend = (label: string, Form: typeof RenewDialog): ReactElement | undefined =>
    product && (
      <Button
        onClick={() => open((close) => <Form entry={entry} product={product} onIssued={deliver} onClose={close} />)}
      >
        {label}
      </Button>
    );
  const publish = (
    <Button onClick={() => open((close) => <RevocationsDialog appName={entry.product} onClose={close} />)}>
      Revocation list…
    </Button>
  );

  return (
    <>
      <div className="ks-row">
        <StateBadge entry={entry} />
        <span className="ks-muted">{nameOf(desk, entry.product)}</span>
      </div>
      <div className="ks-row">
        {state === 'active' && (
          <>
            <Button busy={busy} onClick={() => run(() => api.resend(entry.id).then(deliver))}>
              Resend
            </Button>
            {(entry.expires ?? entry.terms.updatesUntil) && amend('Renew…', RenewDialog)}
            {amend('Upgrade…', UpgradeDialog)}
          </>
        )}
        {entry.uid && (state === 'active' || state === 'returned') && amend('Transfer…', TransferDialog)}
        {state !== 'revoked' && (
          <Button
            variant="danger"
            onClick={() => open((close) => <RevokeDialog entry={entry} hasSuccessor={hasSuccessor} onClose={close} />)}
          >
            Revoke…
          </Button>
        )}
      </div>
      {notice}
      {!product && (
        <Notice tone="warning">
          Its product is not here. Import the product file to renew, upgrade or transfer it.
        </Notice>
      )}
      {newest.id !== entry.id && (
        <Notice action={<Button onClick={() => desk.openLicense(newest.id)}>Open the newest</Button>}>
          A newer license has taken its place.
          {state === 'revoked' && hasSuccessor && ' That one is not revoked, and keeps working.'}
        </Notice>
      )}
      {state === 'revoked' && product && (
        <Notice action={publish}>It works until a revocation list that names it reaches its computer.</Notice>
      )}
      {state === 'active' && delivery?.entry.id === entry.id && (
        <div className="ks-card ks-stack">
          <h3 className="ks-heading">Send this to the customer</h3>
          <IssueNotices product={product ?? standIn(entry)} notices={delivery.notices} />
          <DeliveryView delivery={delivery} />
        </div>
      )}
      {dialog}
    </>
  );
}

function Details({ entry, history, customerKey }: LicensePage): ReactElement {
  const product = productOf(useDesk(), entry.product) ?? standIn(entry);
  // The vendor also sees the fields that the customer's panel hides.
  const fields = Object.fromEntries(
    Object.entries(product.fields).map(([name, field]) => [name, { ...field, showInInfo: true }]),
  );
  return (
    <>
      <LicenseInfo product={{ ...product, fields }} license={{ ...entry, licenseClass: product.licenseClass }} />
      <h3 className="ks-label">Record</h3>
      <Facts
        rows={[
          [
            'Customer',
            customerKey && (
              <CustomerLink customerKey={customerKey}>
                {[entry.customer, entry.email].filter(Boolean).join(', ') || 'Erased'}
              </CustomerLink>
            ),
          ],
          [
            'Order',
            entry.order && (
              <>
                <OrderLink product={entry.product} order={entry.order} />
                {entry.holdsSeat && ', holds a seat'}
              </>
            ),
          ],
          ['Edition', entry.edition],
          [
            'Bound by',
            entry.fromRequest
              ? 'Activation request: judged by its fingerprint'
              : entry.uid
                ? 'UID alone'
                : 'Nothing: any computer',
          ],
          [
            'Secrets',
            entry.secretFeatures.length > 0 &&
              `${entry.secretFeatures.join(', ')}, ${entry.fromRequest ? 'sealed' : 'unsealed'}`,
          ],
          ['Signing key', entry.thumbprint && <span className="ks-mono">{entry.thumbprint}</span>],
        ]}
      />
      <h3 className="ks-label">History</h3>
      <History history={history} />
    </>
  );
}

/** Shows the fields of a license whose product has been removed. */
function standIn({ product, fields }: LedgerEntry): ProductDefinition {
  return {
    appName: product,
    licenseClass: '',
    fields: Object.fromEntries(Object.keys(fields).map((name) => [name, { type: 'string' }])),
  };
}
