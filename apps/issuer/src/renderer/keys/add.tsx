import type { TokenKeyChoice } from '@keyseal/desk';
import type { BridgeError } from '@keyseal/electron/shell';
import { productName } from '@keyseal/licensing/model';
import { Notice, TextField } from '@keyseal/react';
import { Checkbox, RadioGroup } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import type { Picked } from '../../api.js';
import { api } from '../bridge.js';
import { activeKeyOf, useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog } from '../parts/hooks.js';
import { FileInput, idOf, Password, Select, useNewPassword } from '../parts/inputs.js';
import { Option } from '../parts/option.js';
import { keyName, keySize } from '../words.js';

type Closing = { onClose: () => void };

const ALGORITHMS = [
  ['rsa', 'RSA 3072: works everywhere'],
  ['ecdsa-p256', 'ECDSA P-256: shorter licenses'],
] as const;

export function AddKeyChoices(): ReactElement {
  const [dialog, open] = useDialog();
  return (
    <div className="options">
      <Option icon="key" title="Create a key" onClick={() => open((close) => <CreateKey onClose={close} />)}>
        Makes a new key and its certificate.
      </Option>
      <Option icon="file" title="Open a key file" onClick={() => open((close) => <ImportKey onClose={close} />)}>
        A PFX that you have, such as QLicense's LicenseSign.pfx.
      </Option>
      <Option icon="lock" title="Use a hardware token" onClick={() => open((close) => <TokenKey onClose={close} />)}>
        A PKCS#11 key, which never leaves its token.
      </Option>
      {dialog}
    </div>
  );
}

/** The products that a new key will sign for; at first, those that have no key. */
function useAssignment(): [string[], ReactNode] {
  const desk = useDesk();
  const [chosen, setChosen] = useState(
    desk.products.map(({ appName }) => appName).filter((name) => !activeKeyOf(desk, name)),
  );
  const inputs = desk.products.length > 0 && (
    <fieldset className="ks-group">
      <legend>Sign with it for</legend>
      <div className="ks-choices">
        {desk.products.map((product) => (
          <Checkbox
            key={product.appName}
            label={productName(product)}
            checked={chosen.includes(product.appName)}
            onChange={(on) =>
              setChosen(on ? [...chosen, product.appName] : chosen.filter((name) => name !== product.appName))
            }
          />
        ))}
      </div>
    </fieldset>
  );
  const rotation = chosen.some((name) => activeKeyOf(desk, name)) && <RotationNotice />;
  return [
    chosen,
    <>
      {inputs}
      {rotation}
    </>,
  ];
}

export function RotationNotice(): ReactElement {
  return (
    <Notice tone="warning">
      Apps accept this key's licenses only once they ship its certificate. A key that signed before is retired, and its
      licenses keep working.
    </Notice>
  );
}

function CreateKey({ onClose }: Closing): ReactElement {
  const { keyring, refresh, products: known } = useDesk();
  const [name, setName] = useState('');
  const [algorithm, setAlgorithm] = useState<(typeof ALGORITHMS)[number][0]>('rsa');
  const [products, assignment] = useAssignment();
  const password = useNewPassword('Password', 'It encrypts your keys on this computer. It cannot be recovered.');
  const isFirst = keyring.state === 'new';
  const create = (): Promise<void> =>
    api.createKey({ name, algorithm, products, password: isFirst ? password.read() : undefined }).then(refresh);
  return (
    <FormDialog title="Create a key" submitLabel="Create key" onSubmit={create} onClose={onClose}>
      <TextField
        required
        label="Name"
        hint="Your company's, for example. It goes on the certificate."
        value={name}
        onChange={setName}
      />
      <RadioGroup label="Kind" options={ALGORITHMS} value={algorithm} onChange={setAlgorithm} />
      {algorithm !== 'rsa' && (known.length === 0 || known.some(({ qlicense }) => qlicense)) && (
        <Notice tone="warning">QLicense apps cannot read licenses that an ECDSA key signed.</Notice>
      )}
      {isFirst && password.inputs}
      {assignment}
    </FormDialog>
  );
}

function ImportKey({ onClose }: Closing): ReactElement {
  const { keyring, refresh } = useDesk();
  const [file, setFile] = useState<Picked>();
  const [password, setPassword] = useState('');
  const [thumbprint, setThumbprint] = useState<string>();
  const [products, assignment] = useAssignment();

  async function add(): Promise<void> {
    try {
      await api.importKey({
        file: idOf(file, 'the key file'),
        password,
        thumbprint: thumbprint || undefined,
        products,
      });
    } catch (error) {
      if ((error as BridgeError).code === 'several-keys') setThumbprint('');
      throw error;
    }
    await refresh();
  }

  const hint = `Leave it empty if the file has none.${keyring.state === 'new' ? ' From now on it also unlocks your keys here.' : ''}`;
  return (
    <FormDialog title="Open a key file" submitLabel="Open key" onSubmit={add} onClose={onClose}>
      <FileInput label="Key file" hint="PFX, PEM or RSAKeyValue XML." kind="key" value={file} onChange={setFile} />
      <Password label="Password of the file" hint={hint} value={password} onChange={setPassword} />
      {thumbprint !== undefined && (
        <TextField mono label="Thumbprint of the key to use" value={thumbprint} onChange={setThumbprint} />
      )}
      {assignment}
    </FormDialog>
  );
}

function TokenKey({ onClose }: Closing): ReactElement {
  const { refresh } = useDesk();
  const [library, setLibrary] = useState<Picked>();
  const [token, setToken] = useState('');
  const [pin, setPin] = useState('');
  const [found, setFound] = useState<TokenKeyChoice[]>();
  const [thumbprint, setThumbprint] = useState('');
  const [products, assignment] = useAssignment();

  async function next(): Promise<boolean> {
    const login = { library: idOf(library, "the token's library"), token: token.trim() || undefined, pin };
    if (found)
      return api
        .addTokenKey({ ...login, thumbprint, products })
        .then(refresh)
        .then(() => true);
    const keys = await api.listTokenKeys(login);
    if (!keys[0]) throw new Error("The token has no RSA or P-256 signing key. Make one with the token's own tool.");
    setFound(keys);
    setThumbprint(keys[0].thumbprint);
    return false;
  }

  const options = found?.map((key) => [key.thumbprint, `${keyName(key)}, ${keySize(key)}`] as const);
  return (
    <FormDialog
      title="Use a hardware token"
      submitLabel={found ? 'Add key' : 'Find keys'}
      onSubmit={next}
      onClose={onClose}
    >
      <FileInput
        label="PKCS#11 library"
        hint="It comes with the token's driver."
        kind="library"
        value={library}
        onChange={setLibrary}
      />
      <TextField
        label="Token label"
        hint="Needed only when several are plugged in."
        value={token}
        onChange={setToken}
      />
      <Password required label="PIN" hint="It is never stored." value={pin} onChange={setPin} />
      {options && <Select label="Key" options={options} value={thumbprint} onChange={setThumbprint} />}
      {options && assignment}
    </FormDialog>
  );
}
