import { useEffect, useRef, useState } from 'react';
import type { InputHTMLAttributes, ReactElement, ReactNode } from 'react';
import { Field } from '../controls/field.js';
import { addressSlip, dateSlip } from './slips.js';

export const DATE_INPUT = { type: 'date', max: '9999-12-31' } as const;

/** @internal */
export interface CheckedFieldProps extends Omit<InputHTMLAttributes<HTMLInputElement>, 'onChange' | 'value'> {
  label: string;
  hideLabel?: boolean;
  hint?: ReactNode;
  value: string;
  onChange?: (value: string) => void;
  /** A value that passes as it is, because it is on record already. */
  accepted?: string;
}

/**
 * A date box that refuses a year such as 0028. `what` names the date in the message, as in "expiry date".
 * @internal
 */
export function DateField({ what = 'date', ...props }: CheckedFieldProps & { what?: string }): ReactElement {
  return <CheckedField {...DATE_INPUT} {...props} slip={dateSlip(props.value, what)} />;
}

/**
 * A box for one mail address, which refuses what is none.
 * @internal
 */
export function MailField(props: CheckedFieldProps): ReactElement {
  return <CheckedField inputMode="email" {...props} slip={addressSlip(props.value)} />;
}

/**
 * Holds its form back while the value is wrong. It says why once the typing is over, since half a year is wrong too.
 * @internal
 */
export function CheckedField(props: CheckedFieldProps & { slip: string | undefined; error?: string }): ReactElement {
  const { label, hideLabel, hint, onChange, accepted, slip, error: otherError, ...rest } = props;
  const input = useRef<HTMLInputElement>(null);
  const [typing, setTyping] = useState(false);
  const [unfinished, setUnfinished] = useState(false);
  const fault = props.value === accepted ? undefined : slip;
  useEffect(() => input.current?.setCustomValidity(fault ?? ''), [fault]);

  function stopTyping(): void {
    setTyping(false);
    // A date with a part missing reads as empty, which for an expiry would mean never.
    setUnfinished(input.current?.validity.badInput ?? false);
  }
  const error =
    fault ?? otherError ?? (unfinished && !props.value && 'The date is incomplete. Finish it, or clear it.');
  return (
    <Field label={label} hideLabel={hideLabel} hint={hint} error={!typing && error}>
      {(control) => (
        <input
          ref={input}
          spellCheck={false}
          {...control}
          {...rest}
          onBlur={() => afterClick(stopTyping)}
          onInvalid={stopTyping}
          onChange={({ target }) => {
            setTyping(true);
            onChange?.(target.value);
          }}
        />
      )}
    </Field>
  );
}

/** A message that appears under a pressed pointer would move its target away, and the click would be lost. */
function afterClick(show: () => void): void {
  if (document.querySelector(':active')) addEventListener('pointerup', () => setTimeout(show), { once: true });
  else show();
}
