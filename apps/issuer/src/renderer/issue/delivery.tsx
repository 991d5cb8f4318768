import { Button, CopyButton, TextField } from '@keyseal/react';
import type { ReactElement } from 'react';
import type { ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { MailLicensesButton } from '../mail/buttons.js';
import { useTask } from '../parts/hooks.js';
import { savedTo } from '../words.js';

/** A license, and the ways to get it to the customer. */
export function DeliveryView({ delivery: { entry, text } }: { delivery: ShownDelivery }): ReactElement {
  const { run, busy, notice } = useTask();
  return (
    <>
      {text === undefined ? (
        <p className="ks-muted">The text is not shown, because it holds a secret unsealed. Copy, save or mail it.</p>
      ) : (
        <TextField readOnly mono hideLabel label="License text" rows={5} value={text} />
      )}
      <div className="ks-row">
        <CopyButton autoFocus data-autofocus variant="primary" onCopy={() => api.copyLicense(entry.id)} />
        <Button busy={busy} onClick={() => run(() => api.saveLicense(entry.id).then(savedTo))}>
          Save…
        </Button>
        <MailLicensesButton ids={[entry.id]} />
      </div>
      {notice}
    </>
  );
}
