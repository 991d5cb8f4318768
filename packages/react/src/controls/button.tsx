import type { ButtonHTMLAttributes, ReactElement } from 'react';
import { classes, useStyles } from '../theme/styles.js';
import { Icon } from './icon.js';
import type { IconName } from './icon.js';

export interface ButtonProps extends ButtonHTMLAttributes<HTMLButtonElement> {
  variant?: 'primary' | 'danger' | 'quiet';
  icon?: IconName;
  /** Ignores clicks but, unlike `disabled`, keeps the keyboard's focus. */
  busy?: boolean;
}

export function Button({ variant, icon, busy, className, children, onClick, ...rest }: ButtonProps): ReactElement {
  useStyles();
  return (
    <button
      type="button"
      className={classes('ks ks-button', variant && `ks-button-${variant}`, className)}
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
