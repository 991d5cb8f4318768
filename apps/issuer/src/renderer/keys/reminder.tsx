import type { KeyInfo } from '@keyseal/desk';
import { Button, Notice } from '@keyseal/react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog } from '../parts/hooks.js';
import { keyName } from '../words.js';

export function lacksBackup({ token, backedUpAt }: KeyInfo): boolean {
  return !token && !backedUpAt;
}

/** In the sidebar, for as long as a key that signs has no copy. */
export function BackupReminder(): ReactElement | undefined {
  const { keyring, go } = useDesk();
  const signs = ({ products }: KeyInfo): boolean =>
    products.length === 0 || products.some(({ state }) => state === 'active');
  if (!keyring.keys.some((key) => lacksBackup(key) && signs(key))) return undefined;
  return (
    <Button icon="warning" className="backup-reminder" onClick={() => go('Keys')}>
      No key backup
    </Button>
  );
}

export function BackupWarning({ info }: { info: KeyInfo }): ReactElement {
  const { refresh } = useDesk();
  const [dialog, open] = useDialog();
  const confirm = (): void =>
    open((close) => (
      <FormDialog
        title={`Do you have a copy of ${keyName(info)}?`}
        submitLabel="I have a copy"
        onSubmit={() => api.noteKeyBackup(info.thumbprint).then(refresh)}
        onClose={close}
      >
        <p className="ks-text">
          That is a PFX file or a backup of this desk, kept off this computer, whose password you know. The certificate
          is no copy of the key.
        </p>
      </FormDialog>
    ));
  return (
    <>
      <Notice tone="warning" action={<Button onClick={confirm}>I have a copy…</Button>}>
        This key has no backup. If this computer fails, the apps that you have shipped will accept no new license.
      </Notice>
      {dialog}
    </>
  );
}
