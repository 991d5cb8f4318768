import type { SecretName } from '@keyseal/desk';
import { Notice } from '@keyseal/react';
import { RadioGroup } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { Picked } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { FileInput, idOf } from '../parts/inputs.js';

const SOURCES = [
  ['random', 'Make a random one'],
  ['file', 'Read it from a file'],
  ['none', 'Remove it'],
] as const;

interface SecretDialogProps {
  name: SecretName;
  label: string;
  isSet: boolean;
  onClose: () => void;
}

export function SecretDialog({ name, label, isSet, onClose }: SecretDialogProps): ReactElement {
  const { refresh } = useDesk();
  const [source, setSource] = useState<(typeof SOURCES)[number][0]>(isSet ? 'file' : 'random');
  const [file, setFile] = useState<Picked>();

  async function save(): Promise<void> {
    if (source === 'none') await api.removeSecret(name);
    else await api.setSecret({ ...name, file: source === 'file' ? idOf(file, 'the file') : undefined });
    await refresh();
  }

  const action = !isSet ? 'Attach secret' : source === 'none' ? 'Remove secret' : 'Replace secret';
  return (
    <FormDialog danger={isSet} title={`Secret of ${label}`} submitLabel={action} onSubmit={save} onClose={onClose}>
      <p className="ks-text">
        Only licenses with this feature carry its secret. Seal an asset or a section with it under Configuration, and
        patching out the license check leaves nothing to run.
      </p>
      <RadioGroup label="Secret" options={SOURCES.slice(0, isSet ? 3 : 2)} value={source} onChange={setSource} />
      {source === 'random' && (
        <p className="ks-hint">
          It stays in the keyring and is never shown. If your build needs the secret too, use a file.
        </p>
      )}
      {source === 'file' && <FileInput label="File with the secret" kind="secret" value={file} onChange={setFile} />}
      <Notice tone={isSet ? 'warning' : 'info'}>
        {isSet
          ? 'The present secret is deleted. New licenses will not open what it sealed, and issued ones will not open what a new secret seals.'
          : 'Licenses that you have already issued lack it. Upgrade them before you ship anything sealed.'}
      </Notice>
    </FormDialog>
  );
}
