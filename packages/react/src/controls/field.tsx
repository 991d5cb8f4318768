import { useId } from 'react';
import type { InputHTMLAttributes, ReactElement, ReactNode, TextareaHTMLAttributes } from 'react';
import { classes, useStyles } from '../theme/styles.js';

interface Labelled {
  label: string;
  /** Keeps the label for screen readers only. */
  hideLabel?: boolean;
  hint?: ReactNode;
  error?: ReactNode;
}

interface ControlProps {
  id: string;
  className: string;
  'aria-describedby': string | undefined;
  'aria-invalid': true | undefined;
}

export interface FieldProps extends Labelled {
  /** Draws the control, such as a `select`, with these props spread on it. */
  children: (control: ControlProps) => ReactNode;
}

/** A label, a hint and an error around any control. */
export function Field({ label, hideLabel, hint, error, children }: FieldProps): ReactElement {
  useStyles();
  const id = useId();
  return (
    <div className="ks ks-field">
      <label className={hideLabel ? 'ks-hidden' : 'ks-label'} htmlFor={id}>
        {label}
      </label>
      {children({
        id,
        className: 'ks-input',
        'aria-describedby': classes(!!hint && `${id}-hint`, !!error && `${id}-error`) || undefined,
        'aria-invalid': error ? true : undefined,
      })}
      {hint && (
        <div id={`${id}-hint`} className="ks-hint">
          {hint}
        </div>
      )}
      {error && (
        <div id={`${id}-error`} className="ks-error" role="alert">
          {error}
        </div>
      )}
    </div>
  );
}

type NativeProps = InputHTMLAttributes<HTMLElement> & TextareaHTMLAttributes<HTMLElement>;

export interface TextFieldProps extends Labelled, Omit<NativeProps, 'onChange' | 'value' | 'children'> {
  value: string;
  onChange?: (value: string) => void;
  /** For codes and keys. */
  mono?: boolean;
}

/** A one-line text box; with `rows`, a text area. */
export function TextField(props: TextFieldProps): ReactElement {
  const { label, hideLabel, hint, error, mono, onChange, className, ...rest } = props;
  const Control = rest.rows ? 'textarea' : 'input';
  return (
    <Field label={label} hideLabel={hideLabel} hint={hint} error={error}>
      {(control) => (
        <Control
          spellCheck={false}
          {...control}
          {...rest}
          className={classes(control.className, mono && 'ks-mono', className)}
          onChange={(event) => onChange?.(event.target.value)}
        />
      )}
    </Field>
  );
}
