import type { Seat } from '@keyseal/desk';
import { uidCheckCode } from '@keyseal/licensing/model';
import { Badge, Button, TextField } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { StateBadge } from '../ledger/entries.js';
import { History } from '../ledger/history.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog } from '../parts/hooks.js';
import { LicenseLink } from '../parts/links.js';
import { counted, expiryOf } from '../words.js';
import { WHEN_REVOKED } from './questions.js';

interface SeatListProps {
  label: string;
  seats: readonly Seat[];
  onFreed: (computer: string) => Promise<void>;
}

export function SeatList({ label, seats, onFreed }: SeatListProps): ReactElement {
  const [dialog, open] = useDialog();
  return (
    <>
      <ul className="seat-list" aria-label={label}>
        {seats.map((seat) => {
          const { id, name, uid, license, outdated, history } = seat;
          const facts = [
            name && uid,
            uid && `Check code ${uidCheckCode(uid)}`,
            license.edition,
            `Expires: ${expiryOf(license)}`,
          ];
          return (
            <li key={id}>
              <div className="ks-row">
                <span className="ks-grow wrap">
                  <LicenseLink id={license.id}>{computerName(seat)}</LicenseLink>
                </span>
                {outdated && <Badge tone="warning">Behind the order</Badge>}
                <StateBadge entry={license} />
                {license.holdsSeat && (
                  <Button
                    variant="quiet"
                    onClick={() => open((close) => <FreeSeatDialog seat={seat} onFreed={onFreed} onClose={close} />)}
                  >
                    Free seat…
                  </Button>
                )}
              </div>
              <p className="ks-hint wrap">{facts.filter(Boolean).join(' · ')}</p>
              <details className="more">
                <summary className="ks-focusable">History: {counted(history.length, 'step')}</summary>
                <History history={history} />
              </details>
            </li>
          );
        })}
      </ul>
      {dialog}
    </>
  );
}

function computerName({ name, uid }: Seat): string {
  return name || uid || 'Volume license';
}

function FreeSeatDialog({
  seat,
  onFreed,
  onClose,
}: Pick<SeatListProps, 'onFreed'> & { seat: Seat; onClose: () => void }): ReactElement {
  const [reason, setReason] = useState('');
  const free = (): Promise<void> =>
    api.freeSeat({ id: seat.license.id, reason }).then(() => onFreed(computerName(seat)));
  return (
    <FormDialog danger title="Free this seat?" submitLabel="Free seat" onSubmit={free} onClose={onClose}>
      <p className="ks-text wrap">
        The license of {computerName(seat)} {seat.license.state === 'revoked' ? 'stays' : 'is'} revoked, and another
        computer can take its seat. {WHEN_REVOKED}
      </p>
      <TextField
        label="Reason"
        hint="For the history. The customer does not see it."
        value={reason}
        onChange={setReason}
      />
    </FormDialog>
  );
}
