import { uidCheckCode } from '@keyseal/licensing/model';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { TextField } from '../controls/field.js';
import { useText } from '../strings/context.js';
import { useStyles } from '../theme/styles.js';
import { ISSUING_STYLES } from './styles.js';
import { useAnswer } from './use-answer.js';

const UNFINISHED_UID = /^\s*\w{1,7}(\W+\w{1,7}){0,2}\W*$/;

export interface MachineReading {
  uid: string;
  fromRequest: boolean;
}

export interface MachineInputProps {
  label?: string;
  value: string;
  onChange: (value: string) => void;
  /** Reads a UID or an activation request, or rejects with what is wrong. Keep the function stable. */
  readMachine: (text: string) => Promise<MachineReading>;
}

/** One box for a UID or an activation request, which shows the check code as the vendor types. */
export function MachineInput({ label, value, onChange, readMachine }: MachineInputProps): ReactElement {
  useStyles(ISSUING_STYLES);
  const { explainError } = useText();
  const [typing, setTyping] = useState(false);
  const { value: machine, error } = useAnswer(value.trim() || undefined, readMachine);
  const hint = machine ? (
    <>
      {machine.fromRequest && `Activation request of ${machine.uid}. `}
      Check code <span className="ks-code">{uidCheckCode(machine.uid)}</span>. The customer sees the same code.
    </>
  ) : (
    'Paste what the customer sent, or type the four groups of the UID.'
  );
  return (
    <TextField
      required
      mono
      rows={2}
      label={label ?? 'UID or activation request'}
      hint={<span aria-live="polite">{hint}</span>}
      error={error !== undefined && !(typing && UNFINISHED_UID.test(value)) && explainError(error)}
      value={value}
      onChange={onChange}
      onFocus={() => setTyping(true)}
      onBlur={() => setTyping(false)}
    />
  );
}
