import { Button, Icon } from '@keyseal/react';
import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import { api, bridge, setUnlocker } from '../bridge.js';
import type { Locked } from '../bridge.js';
import { activeKeyOf, useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog } from '../parts/hooks.js';
import { Password, Select, useNewPassword } from '../parts/inputs.js';
import { counted, keyName } from '../words.js';

interface UnlockProps {
  onUnlocked?: () => void;
  onClose: () => void;
}

/** Asks for the password or the PIN whenever a call needs one. */
export function UnlockPrompt(): ReactElement | undefined {
  const { refresh, keyring } = useDesk();
  const [waiting, setWaiting] = useState<Array<{ what: Locked; isNew: boolean; answer(unlocked: boolean): void }>>([]);
  const isNew = keyring.state === 'new';
  useEffect(() => {
    setUnlocker((what) => new Promise((answer) => setWaiting((others) => [...others, { what, isNew, answer }])));
    return () => setUnlocker(undefined);
  }, [isNew]);

  const [first] = waiting;
  if (!first) return undefined;
  const answer = (unlocked: boolean): void => {
    setWaiting((current) => current.filter((call) => !waiting.includes(call)));
    void refresh();
    for (const call of waiting) call.answer(unlocked);
  };
  const Prompt = first.what === 'token' ? TokenDialog : first.isNew ? PasswordDialog : UnlockDialog;
  return <Prompt onUnlocked={() => answer(true)} onClose={() => answer(false)} />;
}

function UnlockDialog({ onUnlocked, onClose }: UnlockProps): ReactElement {
  const [password, setPassword] = useState('');
  return (
    <FormDialog
      title="Unlock your keys"
      submitLabel="Unlock"
      onClose={onClose}
      onSubmit={() => api.unlock(password).then(onUnlocked)}
    >
      <Password
        label="Keyring password"
        hint="It is the password of your first key, unless you have changed it."
        value={password}
        onChange={setPassword}
      />
    </FormDialog>
  );
}

function TokenDialog({ onUnlocked, onClose }: UnlockProps): ReactElement {
  const desk = useDesk();
  const keys = desk.keyring.keys.filter((key) => key.token && !key.unlocked);
  const likely = keys.find((key) => key === activeKeyOf(desk, desk.product?.appName ?? '')) ?? keys[0];
  const [thumbprint, setThumbprint] = useState(likely?.thumbprint ?? '');
  const [pin, setPin] = useState('');
  const options = keys.map((key) => [key.thumbprint, `${keyName(key)} on ${key.token?.label}`] as const);
  return (
    <FormDialog
      title="Unlock the token"
      submitLabel="Unlock"
      onClose={onClose}
      onSubmit={() => api.unlockToken({ thumbprint, pin }).then(onUnlocked)}
    >
      <Select label="Key" options={options} value={thumbprint} onChange={setThumbprint} />
      <Password
        data-autofocus
        label="PIN"
        hint="A token blocks itself after a few wrong tries."
        value={pin}
        onChange={setPin}
      />
    </FormDialog>
  );
}

export function PasswordDialog({ onUnlocked, onClose }: UnlockProps): ReactElement {
  const password = useNewPassword(
    'New keyring password',
    'It encrypts your keys and secrets on this computer. It cannot be recovered.',
  );
  return (
    <FormDialog
      title="Set the keyring password"
      submitLabel="Set password"
      onClose={onClose}
      onSubmit={() => api.setPassword(password.read()).then(onUnlocked)}
    >
      {password.inputs}
    </FormDialog>
  );
}

/** Whether a key can sign, and the button that changes it. */
export function LockStatus(): ReactElement | undefined {
  const { keyring, preferences, refresh } = useDesk();
  const [dialog, open] = useDialog();
  const [idle, setIdle] = useState(false);
  useEffect(() => bridge.onLocked((reason) => setIdle(reason === 'idle')), []);

  const unlocked = keyring.state === 'unlocked' || keyring.keys.some((key) => key.unlocked);
  if (keyring.state === 'new' && !unlocked) return undefined;
  const unlock = (): void => open((close) => <UnlockDialog onUnlocked={() => void refresh()} onClose={close} />);
  const locked = idle
    ? `Locked after ${counted(preferences.idleLockMinutes, 'minute')} without signing`
    : 'Keys locked';
  return (
    <div className="lock-status">
      <span role="status">
        <Icon name={unlocked ? 'key' : 'lock'} />
        {unlocked ? 'Keys unlocked' : locked}
      </span>
      <Button onClick={unlocked ? () => void api.lock() : unlock}>{unlocked ? 'Lock' : 'Unlock…'}</Button>
      {dialog}
    </div>
  );
}
