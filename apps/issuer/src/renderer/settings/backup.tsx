import { Button } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { Picked, ResultOf } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useTask } from '../parts/hooks.js';
import type { News } from '../parts/hooks.js';
import { FileInput, idOf } from '../parts/inputs.js';
import { Card } from '../parts/layout.js';
import { counted } from '../words.js';

export function BackupCard(): ReactElement {
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const backUp = (): Promise<News> =>
    api.backUp().then((saved) => saved && `Backed up ${counted(saved.licenses, 'license')} to ${saved.path}`);
  return (
    <Card
      title="Backup"
      lead="One file with the ledger, the products, and your keys and secrets under the keyring's password."
    >
      <div className="ks-row">
        <Button icon="save" busy={busy} onClick={() => run(backUp)}>
          Back up…
        </Button>
        <Button
          onClick={() =>
            open((close) => <RestoreDialog onRestored={(result) => run(() => restoreNews(result))} onClose={close} />)
          }
        >
          Restore…
        </Button>
      </div>
      {notice}
      {dialog}
    </Card>
  );
}

function restoreNews({ added, products, keyringSetAside, differences }: ResultOf<'restore'>): News {
  const text = `Restored ${counted(added, 'license')} and ${counted(products, 'product')}.`;
  if (differences) return { tone: 'warning', text: [text, ...differences].join(' ') };
  if (!keyringSetAside) return text;
  return {
    tone: 'warning',
    text: `${text} The backup has another keyring than yours, which stays in use. The backup's is in ${keyringSetAside}`,
  };
}

export function RestoreDialog({
  onRestored,
  onClose,
}: {
  onRestored: (result: ResultOf<'restore'>) => void;
  onClose: () => void;
}): ReactElement {
  const { refresh } = useDesk();
  const [file, setFile] = useState<Picked>();
  async function restore(): Promise<void> {
    const result = await api.restore(idOf(file, 'the backup'));
    await refresh();
    onRestored(result);
  }
  return (
    <FormDialog title="Restore a backup" submitLabel="Restore" onSubmit={restore} onClose={onClose}>
      <p className="ks-text">It adds what the backup has and this computer lacks. Nothing here is deleted or undone.</p>
      <FileInput label="Backup file" kind="backup" value={file} onChange={setFile} />
    </FormDialog>
  );
}
