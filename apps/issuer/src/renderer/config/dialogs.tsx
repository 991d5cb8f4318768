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
  /** The file, and a further folder that it may read from. */
  target: { file: string; folder?: string };
  /** `copy` is the file to go on with, when the original was left alone. */
  onDone: (news: string, warnings: string[], copy?: Picked) => void;
  onClose: () => void;
}

export type SectionProps = EditProps & { section: SectionInfo; hasDpapi: boolean };

const SCOPES = [
  ['whole', 'The whole file'],
  ['chosen', 'Chosen sections; users may edit the rest'],
] as const;

export function SignDialog({
  target,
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
    const {
      sections: covered,
      files,
      absentFiles = [],
    } = await api.signConfig({
      ...target,
      thumbprint: key.read(),
      sections: scope === 'whole' ? undefined : chosen,
    });
    onDone(
      `Signed ${covered?.join(', ') ?? 'the whole file'}.`,
      files.map((name) =>
        absentFiles.includes(name)
          ? `${name} is absent, and must stay so. To let users add it, sign only other sections.`
          : `${name} is covered too, and must ship unchanged.`,
      ),
    );
  }
  return (
    <FormDialog title="Sign the file" submitLabel="Sign" onSubmit={sign} onClose={onClose}>
      {key.inputs}
      <RadioGroup label="Cover" options={SCOPES} value={scope} onChange={setScope} />
      {scope === 'chosen' &&
        [...new Set([...sections.map(({ name }) => name), ...(signed ?? [])])].map((name) => (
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
  ['system', 'Windows, for this computer only'],
] as const;

const WINDOWS_SCOPES = [
  ['machine', 'Every account, as a service or a web site needs'],
  ['user', 'Only my account'],
] as const;

export function ProtectDialog({ target, section, hasDpapi, onDone, onClose }: SectionProps): ReactElement {
  const { file } = target;
  const [kind, setKind] = useState<(typeof METHODS)[number][0]>('certificate');
  const [scope, setScope] = useState<(typeof WINDOWS_SCOPES)[number][0]>('machine');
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
    if (kind === 'system') return { kind, machine: scope === 'machine', dotnet };
    return kind === 'secret' ? { kind, name: secret.read() } : { kind, passphrase: passphrase.read() };
  }
  async function protect(): Promise<boolean> {
    const outcome = await api.protectSection({ ...target, section: section.name, opener: opener(), copy });
    if (outcome)
      onDone(`Protected ${section.name}${outcome.copy ? ' in this copy' : ''}.`, outcome.warnings, outcome.copy);
    return outcome !== undefined;
  }

  return (
    <FormDialog title={`Protect ${section.name}`} submitLabel="Protect" onSubmit={protect} onClose={onClose}>
      <RadioGroup
        label="Encrypt with"
        options={METHODS.filter(([method]) => hasDpapi || method !== 'system')}
        value={kind}
        onChange={setKind}
      />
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
        </>
      )}
      {kind === 'system' && (
        <>
          <RadioGroup label="Who can read it" options={WINDOWS_SCOPES} value={scope} onChange={setScope} />
          <p className="ks-hint">No other computer can open the section, so do not ship this file.</p>
        </>
      )}
      {(kind === 'certificate' || kind === 'system') && (
        <Checkbox label="In the form that .NET Framework reads" checked={dotnet} onChange={setDotnet} />
      )}
      {kind === 'certificate' && dotnet && (
        <p className="ks-hint">
          .NET Core and .NET 5 and later cannot read this form. It does not reveal tampering, so sign the file too.
        </p>
      )}
      {kind === 'passphrase' && passphrase.inputs}
      {kind === 'secret' && secret.inputs}
      <Checkbox label="Write a copy, and leave this file readable" checked={copy} onChange={setCopy} />
    </FormDialog>
  );
}

export function UnprotectDialog({ target, section, onDone, onClose }: SectionProps): ReactElement {
  const opener = useOpener(section);
  async function unprotect(): Promise<void> {
    const { warnings } = await api.unprotectSection({ ...target, section: section.name, opener: opener.read()! });
    onDone(`${section.name} is readable again.`, warnings);
  }
  return (
    <FormDialog title={`Unprotect ${section.name}`} submitLabel="Unprotect" onSubmit={unprotect} onClose={onClose}>
      {opener.inputs}
    </FormDialog>
  );
}

export function ValueDialog({ target, section, onDone, onClose }: SectionProps): ReactElement {
  const opener = useOpener(section);
  const [name, setName] = useState('');
  const [value, setValue] = useState('');
  async function save(): Promise<void> {
    const path = `${section.name}/${name.trim()}`;
    onDone(`Set ${path}.`, (await api.setConfigValue({ ...target, path, value, opener: opener.read() })).warnings);
  }
  return (
    <FormDialog title={`Add a value to ${section.name}`} submitLabel="Save value" onSubmit={save} onClose={onClose}>
      <TextField required label="Name" hint="A value of the same name is replaced." value={name} onChange={setName} />
      <TextField label="Value" autoComplete="off" value={value} onChange={setValue} />
      {opener.inputs}
    </FormDialog>
  );
}
