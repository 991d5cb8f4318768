import type { SecretName, SecretVersion } from '@keyseal/desk';
import { Badge, Button, Notice } from '@keyseal/react';
import { RadioGroup } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { Picked } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useTask } from '../parts/hooks.js';
import { FileInput, idOf } from '../parts/inputs.js';
import { Table } from '../parts/layout.js';
import { dayOf } from '../words.js';

const SOURCES = [
  ['random', 'Make a random one'],
  ['file', 'Read it from a file'],
] as const;

interface SecretProps {
  name: SecretName;
  label: string;
  onClose: () => void;
}

export function SecretDialog({ name, label, onClose }: SecretProps): ReactElement {
  const { refresh, secrets } = useDesk();
  const { versions = [] } =
    secrets.find(({ product, feature }) => product === name.product && feature === name.feature) ?? {};
  const isSet = versions.length > 0;
  const [source, setSource] = useState<(typeof SOURCES)[number][0]>(isSet ? 'file' : 'random');
  const [{ file, chosen }, setChoice] = useState<{ file?: Picked; chosen?: string }>({});
  const { run, notice } = useTask();
  const choose = (picked: Picked): void =>
    run(async () => {
      setChoice({});
      setChoice({ file: picked, chosen: await api.secretFingerprint(picked.id) });
    });

  async function save(): Promise<void> {
    await api.setSecret({ ...name, file: source === 'file' ? idOf(file, 'the file') : undefined });
    await refresh();
  }

  const [dialog, open] = useDialog();
  const remove = (fingerprint?: string): void =>
    open((close) => (
      <RemoveSecret
        name={name}
        label={label}
        fingerprint={fingerprint}
        isOnly={versions.length === 1}
        onClose={close}
      />
    ));

  const isKnown = versions.some(({ fingerprint }) => fingerprint === chosen);
  return (
    <>
      {' '}
      <FormDialog
        title={`Secret of ${label}`}
        submitLabel={isSet ? 'Add secret' : 'Attach secret'}
        onSubmit={save}
        onClose={onClose}
      >
        <p className="ks-text">
          Only licenses with this feature carry its secret. Seal an asset or a section with it under Configuration, and
          patching out the license check leaves nothing to run.
        </p>
        {isSet && <Versions versions={versions} onRemove={remove} />}
        <RadioGroup
          label={isSet ? 'A further secret' : 'Secret'}
          options={SOURCES}
          value={source}
          onChange={setSource}
        />
        {source === 'random' && (
          <p className="ks-hint">
            It stays in the keyring and is never shown. If your build needs the secret too, use a file.
          </p>
        )}
        {source === 'file' && <FileInput label="File with the secret" kind="secret" value={file} onChange={choose} />}
        {source === 'file' && notice}
        {source === 'file' && chosen && (
          <p className="ks-text" role="status">
            Its fingerprint is <span className="ks-mono">{chosen}</span>.{' '}
            {isKnown ? 'The feature has this secret already.' : isSet && 'It differs from those above.'}
          </p>
        )}
        <Notice tone={isSet ? 'warning' : 'info'}>
          {isSet
            ? 'It becomes the newest, which seals from now on. The others are kept, and licenses carry them all. Those that you have already issued lack it until you renew or upgrade them.'
            : 'Licenses that you have already issued lack it. Upgrade them before you ship anything sealed.'}
        </Notice>
      </FormDialog>
      {dialog}
    </>
  );
}

function Versions({
  versions,
  onRemove,
}: {
  versions: SecretVersion[];
  onRemove: (fingerprint?: string) => void;
}): ReactElement {
  return (
    <Table label="Secrets" columns={['Fingerprint', 'Added', '']}>
      {versions.map(({ fingerprint, addedAt }, index) => (
        <tr key={fingerprint ?? index}>
          <th scope="row">
            <span className="ks-mono">{fingerprint ?? 'Unlock your keys to see it'}</span>{' '}
            {index === 0 && versions.length > 1 && <Badge tone="success">Newest</Badge>}
          </th>
          <td>{addedAt && dayOf(addedAt)}</td>
          <td className="row-actions">
            <Button variant="quiet" className="small" onClick={() => onRemove(fingerprint)}>
              Remove…
            </Button>
          </td>
        </tr>
      ))}
    </Table>
  );
}

function RemoveSecret({
  name,
  label,
  fingerprint,
  isOnly,
  onClose,
}: SecretProps & { fingerprint?: string; isOnly: boolean }): ReactElement {
  const { refresh } = useDesk();
  async function remove(): Promise<void> {
    if (!isOnly && !fingerprint) throw new Error('Unlock your keys first, to see which secret this is.');
    await api.removeSecret({ ...name, fingerprint: isOnly ? undefined : fingerprint });
    await refresh();
  }
  return (
    <FormDialog
      danger
      title={`Remove ${fingerprint ?? 'the secret'}?`}
      submitLabel="Remove secret"
      onSubmit={remove}
      onClose={onClose}
    >
      <p className="ks-text">
        It is deleted for good. In every version of your app that was sealed with it, {label} will stop running for each
        customer who gets a new or renewed license. Remove it only if nobody uses such a version.
      </p>
    </FormDialog>
  );
}
