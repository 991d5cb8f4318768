import type { NotRenewed, RenewalOutcome } from '@keyseal/desk';
import { Button, Dialog, Notice } from '@keyseal/react';
import type { ReactElement } from 'react';
import { MailLicensesButton } from '../mail/buttons.js';
import { counted, numeral } from '../words.js';

const MOST_NAMED = 200;

export interface RenewalResultProps {
  outcome: RenewalOutcome;
  /** Why the rest of a stopped run could not begin. */
  error?: string;
  onResume: () => void;
  onClose: () => void;
}

export function RenewalResult({ outcome, error, onResume, onClose }: RenewalResultProps): ReactElement {
  const { renewed, skipped, failed, notices, left, stopped } = outcome;
  const actions = (
    <>
      <Button data-autofocus onClick={onClose}>
        Close
      </Button>
      {renewed.length > 0 && (
        <MailLicensesButton once variant="primary" ids={renewed}>
          Mail the new licenses…
        </MailLicensesButton>
      )}
    </>
  );
  return (
    <Dialog
      title={`Renewed ${counted(renewed.length, 'license')}`}
      className="dialog-wide"
      onClose={onClose}
      actions={actions}
    >
      {renewed.length > 0 && (
        <p className="ks-text">
          The new licenses are at the top of the unfiltered ledger. Each customer needs theirs, unless their app fetches
          it from your server.
        </p>
      )}
      {left > 0 && (
        <Notice
          tone={stopped || error ? 'danger' : 'warning'}
          action={<Button onClick={onResume}>Renew the rest</Button>}
        >
          It stopped with {counted(left, 'license')} to go. {error ?? stopped?.message}
        </Notice>
      )}
      {notices.slice(0, 5).map((notice) => (
        <Notice key={notice} tone="warning">
          {notice}
        </Notice>
      ))}
      {failed.length > 0 && <Notice tone="danger">{counted(failed.length, 'license')} could not be renewed.</Notice>}
      <LeftOut open title="Failed" items={failed} />
      <LeftOut title="Unchanged" items={skipped} />
    </Dialog>
  );
}

/** Licenses by the reason for which they are not renewed. */
export function LeftOut({
  title,
  items,
  open,
}: {
  title: string;
  items: readonly NotRenewed[];
  open?: boolean;
}): ReactElement | undefined {
  if (items.length === 0) return undefined;
  const byReason = new Map<string, string[]>();
  for (const { id, customer, message } of items) {
    const name = `${customer || 'Volume license'} (${id.slice(0, 8)})`;
    if (!byReason.get(message)?.push(name)) byReason.set(message, [name]);
  }
  return (
    <details className="more" open={open}>
      <summary>
        {title}: {counted(items.length, 'license')}
      </summary>
      <ul className="problems scrolls ks-focusable" aria-label={title} tabIndex={0}>
        {[...byReason].slice(0, MOST_NAMED).map(([message, names]) => (
          <li key={message}>
            {message}
            <div className="ks-hint">
              {names.slice(0, MOST_NAMED).join(', ')}
              {names.length > MOST_NAMED && ` and ${numeral(names.length - MOST_NAMED)} more`}
            </div>
          </li>
        ))}
      </ul>
    </details>
  );
}
