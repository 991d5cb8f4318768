import type { KeyInfo } from '@keyseal/desk';
import { Badge, Button, Notice } from '@keyseal/react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { nameOf, useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useTask } from '../parts/hooks.js';
import { Card, Facts, Screen } from '../parts/layout.js';
import { PasswordDialog } from '../shell/unlock.js';
import { dayOf, keyName, keySize } from '../words.js';
import { AddKeyChoices, RotationNotice } from './add.js';
import { KeyExports } from './exports.js';
import { BackupWarning, lacksBackup } from './reminder.js';

export function KeysPage(): ReactElement {
  const { keyring, refresh } = useDesk();
  const [dialog, open] = useDialog();
  const { run, notice } = useTask();
  const changed = (): void => run(() => refresh().then(() => 'The keyring has its new password.'));
  const change = keyring.state !== 'new' && (
    <Button onClick={() => open((close) => <PasswordDialog onUnlocked={changed} onClose={close} />)}>
      Change password…
    </Button>
  );
  return (
    <Screen
      title="Keys"
      lead="Each product signs with one active key. Keys are encrypted on this computer."
      actions={change}
    >
      {notice}
      {keyring.emptyPassword && (
        <Notice tone="warning">
          The keyring's password is empty, so whoever can read the data folder can sign. Change it.
        </Notice>
      )}
      {keyring.keys.map((info) => (
        <KeyCard key={info.thumbprint} info={info} />
      ))}
      <Card
        title="Add a key"
        lead={
          keyring.keys.length > 0 &&
          'To rotate: add a key, ship its certificate beside the old one, then make it active.'
        }
      >
        <AddKeyChoices />
      </Card>
      {dialog}
    </Screen>
  );
}

function KeyCard({ info }: { info: KeyInfo }): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const { thumbprint } = info;
  const confirm = (title: string, label: string, body: ReactElement, work: () => Promise<void>): void =>
    open((close) => (
      <FormDialog
        danger={label !== 'Make active'}
        title={title}
        submitLabel={label}
        onSubmit={() => work().then(desk.refresh)}
        onClose={close}
      >
        {body}
      </FormDialog>
    ));
  const activate = (product: string): void =>
    confirm(`Sign ${nameOf(desk, product)} with this key?`, 'Make active', <RotationNotice />, () =>
      api.activateKey({ thumbprint, product }),
    );
  const retire = (product: string): void =>
    confirm(
      `Retire this key for ${nameOf(desk, product)}?`,
      'Retire',
      <p className="ks-text">
        Its licenses keep working. You can issue no more for this product until a key is active again.
      </p>,
      () => api.retireKey({ thumbprint, product }),
    );
  const drop = (): void =>
    confirm(
      `Drop ${keyName(info)}?`,
      'Drop key',
      <p className="ks-text">
        The key is deleted from this keyring for good. If it was stolen, also ship an update without its certificate:
        that ends every license it signed, so reissue your customers' first.
      </p>,
      () => api.removeKey(thumbprint),
    );

  // A removed product still holds on to its key, until that is retired.
  const appNames = new Set([
    ...desk.products.map(({ appName }) => appName),
    ...info.products.map(({ product }) => product),
  ]);
  const uses = [...appNames].map((appName) => {
    const state = info.products.find(({ product }) => product === appName)?.state;
    const use = (
      <div className="ks-row ks-spread">
        <Badge tone={state === 'active' ? 'success' : 'neutral'}>
          {state === 'active' ? 'Active' : state ? 'Retired' : 'Not used'}
        </Badge>
        <Button variant="quiet" className="small" onClick={() => (state === 'active' ? retire : activate)(appName)}>
          {state === 'active' ? 'Retire…' : 'Make active…'}
        </Button>
      </div>
    );
    return [nameOf(desk, appName), use] as const;
  });
  const place = info.token ? `, on the token ${info.token.label}` : '';
  return (
    <Card title={info.name || 'Unnamed key'} lead={`${keySize(info)}${place}. Added ${dayOf(info.addedAt)}.`}>
      <Facts rows={[['Thumbprint', <span className="ks-mono">{thumbprint}</span>], ...uses]} />
      {lacksBackup(info) && <BackupWarning info={info} />}
      <KeyExports info={info}>
        {!info.products.some(({ state }) => state === 'active') && (
          <Button variant="danger" onClick={drop}>
            Drop…
          </Button>
        )}
      </KeyExports>
      {dialog}
    </Card>
  );
}
