import { Button, CopyButton, TextField } from '@keyseal/react';
import type { ReactElement } from 'react';
import type { ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { useTask } from '../parts/hooks.js';
import { savedTo } from '../words.js';

const MAILED = 'A draft is open. If your mail program cut the license short, paste it or attach the file.';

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
        <Button busy={busy} onClick={() => run(() => api.mailLicense(entry.id).then(() => MAILED))}>
          Mail…
        </Button>
      </div>
      {notice}
    </>
  );
}
