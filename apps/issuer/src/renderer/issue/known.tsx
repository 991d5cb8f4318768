import type { KnownComputer } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Button } from '@keyseal/react';
import { useCallback } from 'react';
import type { ReactElement } from 'react';
import type { ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { RenewDialog } from '../ledger/amend.js';
import { StateBadge } from '../ledger/entries.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useLoaded, useSettled, useTask } from '../parts/hooks.js';
import type { OpenDialog } from '../parts/hooks.js';
import { LicenseLink, OrderLink } from '../parts/links.js';
import { aboutLicense, holderOf } from '../words.js';
import type { Deed } from './form-state.js';

const SHOWN = 3;

const REPAIRS: Record<NonNullable<KnownComputer['repair']>, string> = {
  'changed-part': 'A part of the computer has changed. Repair gives it a license for its present hardware.',
  'uid-only': 'That license was made from a UID. Repair makes it from this request, so it outlasts a changed part.',
  'new-device-key': 'The app there has a new device key, as after a reinstall. Repair seals the license to it.',
};

interface KnownProps {
  product: ProductDefinition;
  machine: string;
  /** Dialogs open outside the issue form, since one form cannot hold another. */
  open: OpenDialog;
  onDone: (deed: Deed, delivery: ShownDelivery) => Promise<void>;
}

/** What the ledger has for a pasted computer, and what to do instead of selling it a second license. */
export function KnownLicenses(props: KnownProps): ReactElement | undefined {
  const { appName } = props.product;
  const machine = useSettled(props.machine);
  // A text that is no computer has its error under the box.
  const { value } = useLoaded(
    useCallback(
      async () => ({ machine, known: machine.trim() ? await api.recognise({ product: appName, machine }) : [] }),
      [appName, machine],
    ),
  );
  const known = value?.machine === props.machine ? value.known.slice(0, SHOWN) : [];
  if (known.length === 0) return undefined;
  return (
    <section className="known-computer" aria-label="Known computer">
      <h2 className="ks-heading" aria-live="polite">
        {known.some(({ match }) => match === 'same')
          ? 'This computer is in the ledger'
          : 'This may be a computer from the ledger'}
      </h2>
      {known.map((found) => (
        <Known key={found.license.id} found={found} {...props} />
      ))}
    </section>
  );
}

function Known({ found, product, machine, open, onDone }: KnownProps & { found: KnownComputer }): ReactElement {
  const { license, match, repair } = found;
  const { run, busy, notice } = useTask();
  const resend = (): void => run(async () => onDone('Ready to resend', await api.resend(license.id)));
  const renew = (): void =>
    open((close) => (
      <RenewDialog entry={license} product={product} onIssued={(next) => onDone('Renewed', next)} onClose={close} />
    ));
  const mend = (): void =>
    open((close) => (
      <FormDialog
        title="Repair the license?"
        submitLabel="Repair"
        onSubmit={async () => onDone('Repaired', await api.repair({ id: license.id, machine }))}
        onClose={close}
      >
        <p className="ks-text wrap">
          {holderOf(license)} gets a new license on the same seat: {aboutLicense(license)}. It needs no receipt, and
          nothing is revoked.
        </p>
        {match !== 'same' && (
          <p className="ks-text">
            Only some of the hardware is the same. If this is a second computer, issue it a license of its own instead.
          </p>
        )}
      </FormDialog>
    ));
  const isActive = license.state === 'active';
  return (
    <>
      <p className="ks-text wrap">
        <StateBadge entry={license} /> <LicenseLink id={license.id}>{holderOf(license)}</LicenseLink>:{' '}
        {aboutLicense(license)}
        {license.order && (
          <>
            , order <OrderLink product={license.product} order={license.order} />
          </>
        )}
      </p>
      {isActive && repair && <p className="ks-hint">{REPAIRS[repair]}</p>}
      {isActive && (
        <div className="ks-row">
          {repair && <Button onClick={mend}>Repair…</Button>}
          {match === 'same' && (
            <Button busy={busy} onClick={resend}>
              Resend
            </Button>
          )}
          {match === 'same' && (license.expires ?? license.terms.updatesUntil) && (
            <Button onClick={renew}>Renew…</Button>
          )}
        </div>
      )}
      {notice}
    </>
  );
}
