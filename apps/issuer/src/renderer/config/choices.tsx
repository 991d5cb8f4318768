import type { SectionInfo } from '@keyseal/config';
import type { SecretName } from '@keyseal/desk';
import { fieldLabel } from '@keyseal/licensing/model';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { Opener, Picked } from '../../api.js';
import { activeKeyOf, nameOf, productOf, useDesk } from '../desk.js';
import { FileInput, idOf, Password, Select } from '../parts/inputs.js';
import { keyName } from '../words.js';

/** Controls for a dialog, and what they say. `read` throws when something is missing. */
export interface Choice<Value> {
  inputs: ReactElement | undefined;
  read(): Value;
}

export function useSigningKey(): Choice<string> {
  const desk = useDesk();
  const { keys } = desk.keyring;
  const [thumbprint, setThumbprint] = useState((activeKeyOf(desk, desk.product?.appName ?? '') ?? keys[0])?.thumbprint);
  const options = keys.map((key) => [key.thumbprint, keyName(key)] as const);
  const missing = 'You have no key yet. Add one under Keys.';
  return {
    inputs: thumbprint ? (
      <Select
        label="Sign with"
        hint="Your app checks it with this key's certificate."
        options={options}
        value={thumbprint}
        onChange={setThumbprint}
      />
    ) : (
      <p className="ks-text">{missing}</p>
    ),
    read: () => thumbprint ?? refuse(missing),
  };
}

export function useFeatureSecret(): Choice<SecretName> {
  const desk = useDesk();
  const [index, setIndex] = useState('0');
  const options = desk.secrets.map(({ product, feature }, place) => {
    const field = productOf(desk, product)?.fields[feature];
    return [String(place), `${nameOf(desk, product)}: ${field ? fieldLabel(feature, field) : feature}`] as const;
  });
  const missing = 'No feature has a secret yet. Attach one under Products.';
  return {
    inputs:
      options.length > 0 ? (
        <Select
          label="Feature"
          hint="Only a license with this feature opens it."
          options={options}
          value={index}
          onChange={setIndex}
        />
      ) : (
        <p className="ks-text">{missing}</p>
      ),
    read() {
      const { product, feature } = desk.secrets[Number(index)] ?? refuse(missing);
      return { product, feature };
    },
  };
}

export function protectionOf({ provider = '', scope }: SectionInfo): { kind?: Opener['kind']; name: string } {
  if (scope) return { kind: 'system', name: scope === 'machine' ? 'One computer' : 'One user account' };
  if (/rsa/i.test(provider)) return { kind: 'key', name: 'RSA key' };
  if (/passphrase/i.test(provider)) return { kind: 'passphrase', name: 'Passphrase' };
  return /secret/i.test(provider) ? { kind: 'secret', name: "Feature's secret" } : { name: provider };
}

/** Asks for whatever opens a section; for a plain one, nothing. */
export function useOpener(section: SectionInfo): Choice<Opener | undefined> {
  const secret = useFeatureSecret();
  const [file, setFile] = useState<Picked>();
  const [password, setPassword] = useState('');
  if (section.provider === undefined) return { inputs: undefined, read: () => undefined };
  // .NET lets a vendor name an RSA provider anything, so an unknown name is tried as one.
  const { kind = 'key' } = protectionOf(section);
  if (kind === 'system') {
    const where = section.scope === 'machine' ? 'on the computer where' : 'for the user account with which';
    return {
      inputs: <p className="ks-text">The section needs no key, but it opens only {where} it was protected.</p>,
      // The section keeps its own scope and form.
      read: () => ({ kind, machine: false, dotnet: false }),
    };
  }
  if (kind === 'secret') return { inputs: secret.inputs, read: () => ({ kind, name: secret.read() }) };
  if (kind === 'passphrase') {
    return {
      inputs: <Password required label="Passphrase" value={password} onChange={setPassword} />,
      read: () => ({ kind, passphrase: password }),
    };
  }
  return {
    inputs: (
      <>
        <FileInput
          label="Private key"
          hint="The one that the section was encrypted for."
          kind="key"
          value={file}
          onChange={setFile}
        />
        <Password
          label="Password of the key file"
          hint="Leave it empty if the file has none."
          value={password}
          onChange={setPassword}
        />
      </>
    ),
    read: () => ({ kind: 'key', file: idOf(file, 'the private key'), password }),
  };
}

function refuse(message: string): never {
  throw new Error(message);
}
