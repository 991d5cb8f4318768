import { Button } from '@keyseal/react';
import type { ReactElement } from 'react';
import type { ResultOf } from '../../api.js';
import { api } from '../bridge.js';
import { useDialog, useTask } from '../parts/hooks.js';
import type { News } from '../parts/hooks.js';
import { Card } from '../parts/layout.js';
import { counted } from '../words.js';
import { RestoreDialog } from './restore.js';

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
  const aside =
    keyringSetAside &&
    `The backup has another keyring than yours, which stays in use. The backup's is in ${keyringSetAside}`;
  const open = [...(differences ?? []), ...(aside ? [aside] : [])];
  return open.length > 0 ? { tone: 'warning', text: [text, ...open].join(' ') } : text;
}
