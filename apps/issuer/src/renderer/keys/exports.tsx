import type { KeyInfo } from '@keyseal/desk';
import { Button } from '@keyseal/react';
import { Checkbox } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useTask } from '../parts/hooks.js';
import { useNewPassword } from '../parts/inputs.js';
import { savedTo } from '../words.js';

/** Exports a key's certificate, or a backup of the key. `children` are more buttons. */
export function KeyExports({ info, children }: { info: KeyInfo; children?: ReactNode }): ReactElement {
  const { refresh } = useDesk();
  const { run, busy, notice } = useTask();
  const [dialog, open] = useDialog();
  const backUp = (): void =>
    open((close) => (
      <BackUpKey
        thumbprint={info.thumbprint}
        onSaved={(path) => run(() => refresh().then(() => savedTo(path)))}
        onClose={close}
      />
    ));
  return (
    <>
      <div className="ks-row">
        <Button icon="save" busy={busy} onClick={() => run(() => api.exportCertificate(info.thumbprint).then(savedTo))}>
          Export certificate…
        </Button>
        {!info.token && (
          <Button icon="key" onClick={backUp}>
            Back up key…
          </Button>
        )}
        {children}
      </div>
      {notice}
      {dialog}
    </>
  );
}

function BackUpKey(props: { thumbprint: string; onSaved: (path: string) => void; onClose: () => void }): ReactElement {
  const password = useNewPassword(
    'Password for the file',
    'Whoever has the file and this password can issue your licenses.',
  );
  const [legacy, setLegacy] = useState(false);

  async function save(): Promise<boolean> {
    const path = await api.exportPfx({ thumbprint: props.thumbprint, password: password.read(), legacy });
    if (path) props.onSaved(path);
    return path !== undefined;
  }

  return (
    <FormDialog title="Back up the key as a PFX file" submitLabel="Save…" onSubmit={save} onClose={props.onClose}>
      {password.inputs}
      <Checkbox
        label="Old .NET must open it, as QLicense's own tool does (weaker encryption)"
        checked={legacy}
        onChange={setLegacy}
      />
    </FormDialog>
  );
}
