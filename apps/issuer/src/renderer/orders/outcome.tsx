import type { ProductDefinition } from '@keyseal/licensing/model';
import { Button, Notice } from '@keyseal/react';
import { IssueNotices } from '@keyseal/react/issuing';
import type { ReactElement } from 'react';
import type { ShownOutcome } from '../../api.js';
import { api } from '../bridge.js';
import { DeliveryView } from '../issue/delivery.js';
import { IssuedFacts } from '../issue/summary.js';
import { MailLicensesButton } from '../mail/buttons.js';
import { useTask } from '../parts/hooks.js';
import { Card } from '../parts/layout.js';
import { LicenseLink } from '../parts/links.js';
import { counted, expiryOf, savedTo } from '../words.js';

interface OutcomeProps {
  product: ProductDefinition;
  outcome: ShownOutcome;
  onClose: () => void;
}

/** What a change to an order has signed, and the ways to get that to the customer. */
export function Outcome({ product, outcome: { ids, deliveries, failures }, onClose }: OutcomeProps): ReactElement {
  const [first] = deliveries;
  const notices = [
    ...new Map(deliveries.flatMap((sent) => sent.notices.map((notice) => [notice.code, notice]))).values(),
  ];
  const failed = failures.map(({ license, message }) => (
    <Notice key={license.id} tone="danger">
      <LicenseLink id={license.id}>{license.uid || 'The volume license'}</LicenseLink> keeps its old license. {message}
    </Notice>
  ));
  if (!first) {
    return failures.length > 0 ? (
      <>{failed}</>
    ) : (
      <Notice tone="success">The order is saved. No computer needed a new license.</Notice>
    );
  }
  return (
    <Card
      title="Send this to the customer"
      lead={ids.length > 1 && `${counted(ids.length, 'new license')}, recorded in the ledger.`}
      actions={
        <Button variant="quiet" onClick={onClose}>
          Done
        </Button>
      }
    >
      {failed}
      <IssueNotices product={product} notices={notices} />
      {ids.length === 1 ? (
        <div className="two-columns">
          <IssuedFacts product={product} license={first.entry} />
          <div className="ks-stack">
            <DeliveryView key={first.entry.id} delivery={first} />
          </div>
        </div>
      ) : (
        <>
          <ul className="problems" aria-label="New licenses">
            {deliveries.map(({ entry }) => (
              <li key={entry.id}>
                <LicenseLink id={entry.id}>{entry.uid || 'Volume license'}</LicenseLink>
                {entry.edition && ` · ${entry.edition}`} · Expires: {expiryOf(entry)}
              </li>
            ))}
            {ids.length > deliveries.length && <li>{counted(ids.length - deliveries.length, 'more license')}</li>}
          </ul>
          <SendAll key={first.entry.id} ids={ids} />
        </>
      )}
    </Card>
  );
}

function SendAll({ ids }: { ids: string[] }): ReactElement {
  const { run, busy, notice } = useTask();
  return (
    <>
      <div className="ks-row">
        <MailLicensesButton ids={ids} />
        <Button busy={busy} onClick={() => run(() => api.saveLicenses(ids).then(savedTo))}>
          Save all…
        </Button>
      </div>
      {notice}
    </>
  );
}
