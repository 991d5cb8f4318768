import type { SectionInfo } from '@keyseal/config';
import { Notice, TextField } from '@keyseal/react';
import { Checkbox, RadioGroup } from '@keyseal/react/issuing';
import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import type { Opener, Picked } from '../../api.js';
import { api } from '../bridge.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useLoaded } from '../parts/hooks.js';
import { FileInput, idOf, useNewPassword } from '../parts/inputs.js';
import { useFeatureSecret, useOpener, useSigningKey } from './choices.js';

interface EditProps {
  file: string;
  /** `copy` is the file to go on with, when the original was left alone. */
  onDone: (news: string, warnings: string[], copy?: Picked) => void;
  onClose: () => void;
}

export type SectionProps = EditProps & { section: SectionInfo };

const SCOPES = [
  ['whole', 'The whole file'],
  ['chosen', 'Chosen sections; users may edit the rest'],
] as const;

export function SignDialog({
  file,
  sections,
  signed,
  onDone,
  onClose,
}: EditProps & { sections: SectionInfo[]; signed?: string[] }): ReactElement {
  const key = useSigningKey();
  const [scope, setScope] = useState<'whole' | 'chosen'>(signed ? 'chosen' : 'whole');
  const [chosen, setChosen] = useState(signed ?? []);
  async function sign(): Promise<void> {
    if (scope === 'chosen' && chosen.length === 0) throw new Error('Choose at least one section.');
    const { sections: covered, files } = await api.signConfig({
      file,
      thumbprint: key.read(),
      sections: scope === 'whole' ? undefined : chosen,
    });
    onDone(
      `Signed ${covered?.join(', ') ?? 'the whole file'}.`,
      files.map((name) => `${name} is covered too, and must ship unchanged.`),
    );
  }
  return (
    <FormDialog title="Sign the file" submitLabel="Sign" onSubmit={sign} onClose={onClose}>
      {key.inputs}
      <RadioGroup label="Cover" options={SCOPES} value={scope} onChange={setScope} />
      {scope === 'chosen' &&
        sections.map(({ name }) => (
          <Checkbox
            key={name}
            label={name}
            checked={chosen.includes(name)}
            onChange={(on) => setChosen(on ? [...chosen, name] : chosen.filter((other) => other !== name))}
          />
        ))}
      <p className="ks-hint">Sign last: a later change to what is covered breaks the signature.</p>
    </FormDialog>
  );
}

const METHODS = [
  ['certificate', 'An RSA key'],
  ['passphrase', 'A passphrase'],
  ['secret', "A feature's secret"],
] as const;

export function ProtectDialog({ file, section, onDone, onClose }: SectionProps): ReactElement {
  const [kind, setKind] = useState<(typeof METHODS)[number][0]>('certificate');
  const [certificate, setCertificate] = useState<Picked>();
  const [dotnet, setDotnet] = useState(false);
  const [copy, setCopy] = useState(false);
  const passphrase = useNewPassword('Passphrase', 'The section cannot be read without it.');
  const secret = useFeatureSecret();
  const { value: warning, failure } = useLoaded(
    useCallback(
      async () => certificate && api.encryptionKeyWarning({ file, certificate: certificate.id }),
      [file, certificate],
    ),
  );

  function opener(): Opener {
    if (kind === 'certificate') return { kind, file: idOf(certificate, 'the public key'), dotnet };
    return kind === 'secret' ? { kind, name: secret.read() } : { kind, passphrase: passphrase.read() };
  }
  async function protect(): Promise<boolean> {
    const outcome = await api.protectSection({ file, section: section.name, opener: opener(), copy });
    if (outcome)
      onDone(`Protected ${section.name}${outcome.copy ? ' in this copy' : ''}.`, outcome.warnings, outcome.copy);
    return outcome !== undefined;
  }

  return (
    <FormDialog title={`Protect ${section.name}`} submitLabel="Protect" onSubmit={protect} onClose={onClose}>
      <RadioGroup label="Encrypt with" options={METHODS} value={kind} onChange={setKind} />
      {kind === 'certificate' && (
        <>
          <FileInput
            label="Certificate or public key"
            hint='Your app needs its private half. "keyseal secret keygen" makes such a pair.'
            kind="certificate"
            value={certificate}
            onChange={setCertificate}
          />
          {failure}
          {warning && <Notice tone="warning">{warning}</Notice>}
          <Checkbox
            label="In the form that .NET's RSA provider reads (not authenticated)"
            checked={dotnet}
            onChange={setDotnet}
          />
        </>
      )}
      {kind === 'passphrase' && passphrase.inputs}
      {kind === 'secret' && secret.inputs}
      <Checkbox label="Write a copy, and leave this file readable" checked={copy} onChange={setCopy} />
    </FormDialog>
  );
}

export function UnprotectDialog({ file, section, onDone, onClose }: SectionProps): ReactElement {
  const opener = useOpener(section.provider);
  async function unprotect(): Promise<void> {
    const { warnings } = await api.unprotectSection({ file, section: section.name, opener: opener.read()! });
    onDone(`${section.name} is readable again.`, warnings);
  }
  return (
    <FormDialog title={`Unprotect ${section.name}`} submitLabel="Unprotect" onSubmit={unprotect} onClose={onClose}>
      {opener.inputs}
    </FormDialog>
  );
}

export function ValueDialog({ file, section, onDone, onClose }: SectionProps): ReactElement {
  const opener = useOpener(section.provider);
  const [name, setName] = useState('');
  const [value, setValue] = useState('');
  async function save(): Promise<void> {
    const path = `${section.name}/${name.trim()}`;
    onDone(`Set ${path}.`, (await api.setConfigValue({ file, path, value, opener: opener.read() })).warnings);
  }
  return (
    <FormDialog title={`Add a value to ${section.name}`} submitLabel="Save value" onSubmit={save} onClose={onClose}>
      <TextField required label="Name" hint="A value of the same name is replaced." value={name} onChange={setName} />
      <TextField label="Value" autoComplete="off" value={value} onChange={setValue} />
      {opener.inputs}
    </FormDialog>
  );
}
