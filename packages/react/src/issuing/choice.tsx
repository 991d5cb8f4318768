import { useId } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { useStyles } from '../theme/styles.js';
import { ISSUING_STYLES } from './styles.js';

export interface CheckboxProps {
  label: ReactNode;
  /** Keeps the label for screen readers only. */
  hideLabel?: boolean;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function Checkbox({ label, hideLabel, checked, onChange }: CheckboxProps): ReactElement {
  useStyles(ISSUING_STYLES);
  return (
    <label className="ks ks-choice">
      <input type="checkbox" className="ks-focusable" checked={checked} onChange={() => onChange(!checked)} />
      <span className={hideLabel ? 'ks-hidden' : undefined}>{label}</span>
    </label>
  );
}

export interface RadioGroupProps<Value extends string> {
  label: string;
  options: ReadonlyArray<readonly [value: Value, label: string]>;
  value: Value;
  onChange: (value: Value) => void;
}

export function RadioGroup<Value extends string>(props: RadioGroupProps<Value>): ReactElement {
  useStyles(ISSUING_STYLES);
  const name = useId();
  return (
    <fieldset className="ks ks-group">
      <legend>{props.label}</legend>
      <div className="ks-choices">
        {props.options.map(([value, label]) => (
          <label key={value} className="ks-choice">
            <input
              type="radio"
              className="ks-focusable"
              name={name}
              checked={value === props.value}
              onChange={() => props.onChange(value)}
            />
            {label}
          </label>
        ))}
      </div>
    </fieldset>
  );
}
