import { Badge, Button, Notice } from '@keyseal/react';
import { Checkbox } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useLoaded, useTask } from '../parts/hooks.js';
import { Password } from '../parts/inputs.js';
import { Card, Facts } from '../parts/layout.js';
import { counted } from '../words.js';

const checkLedger = (): Promise<boolean> => api.checkLedger().then(() => true);

export function StorageCard(): ReactElement {
  const { home, refresh } = useDesk();
  const [dialog, open] = useDialog();
  const { run, notice } = useTask();
  const { value: place } = useLoaded(api.ledgerPlace);
  const { value: reachable, failure } = useLoaded(checkLedger);
  const report = (news: string): void => run(() => refresh().then(() => news));
  const disconnect = (): void =>
    open((close) => (
      <FormDialog
        title="Go back to the embedded ledger?"
        submitLabel="Disconnect"
        onSubmit={() => api.connectLedger().then(() => report('The embedded ledger is in use.'))}
        onClose={close}
      >
        <p className="ks-text">
          Licenses that were issued into PostgreSQL stay there. To bring them along, back up first and restore
          afterwards.
        </p>
      </FormDialog>
    ));

  return (
    <Card
      title="Storage"
      lead="A team can share one ledger on PostgreSQL, with its products and certificates. Private keys never go into the database."
      actions={reachable && <Badge tone="success">Working</Badge>}
    >
      <Facts
        rows={[
          ['Data folder', home],
          [
            'Ledger',
            place &&
              (place.kind === 'sqlite' ? 'Embedded, in the data folder' : `PostgreSQL, ${serverOf(place.location)}`),
          ],
        ]}
      />
      {failure}
      {place?.source === 'environment' ? (
        <Notice>The variable KEYSEAL_LEDGER chooses the database. Unset it to choose here.</Notice>
      ) : (
        <div className="ks-row">
          <Button
            onClick={() =>
              open((close) => <ConnectDialog canCopy={reachable === true} onConnected={report} onClose={close} />)
            }
          >
            {place?.kind === 'sqlite' ? 'Use PostgreSQL…' : 'Change the URL…'}
          </Button>
          {place?.kind !== 'sqlite' && <Button onClick={disconnect}>Disconnect…</Button>}
        </div>
      )}
      {notice}
      {dialog}
    </Card>
  );
}

function serverOf(location: string): string {
  return location.replace(/^\w+:\/\//, '');
}

export function ConnectDialog({
  canCopy,
  onConnected,
  onClose,
}: {
  canCopy: boolean;
  onConnected: (news: string) => void;
  onClose: () => void;
}): ReactElement {
  const [url, setUrl] = useState('');
  const [copy, setCopy] = useState(canCopy);
  async function connect(): Promise<void> {
    if (copy) return onConnected(`Moved ${counted((await api.moveLedger(url)).added, 'license')} to PostgreSQL.`);
    await api.connectLedger(url);
    onConnected('The PostgreSQL ledger is in use.');
  }
  return (
    <FormDialog
      title="Use PostgreSQL"
      submitLabel={copy ? 'Move the ledger' : 'Connect'}
      onSubmit={connect}
      onClose={onClose}
    >
      <Password
        required
        label="Connection URL"
        hint="As postgres://user:password@host:5432/database. It is not shown again."
        value={url}
        onChange={setUrl}
      />
      {canCopy && <Checkbox label="Copy the present ledger into it" checked={copy} onChange={setCopy} />}
    </FormDialog>
  );
}
