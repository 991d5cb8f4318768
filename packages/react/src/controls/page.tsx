import type { HTMLAttributes, ReactElement } from 'react';
import { classes, useStyles } from '../theme/styles.js';

/** Gives a whole window the controls' font and colours. Inside it, your CSS can read tokens such as `var(--ks-accent)`. */
export function Page({ className, ...rest }: HTMLAttributes<HTMLDivElement>): ReactElement {
  useStyles();
  return <div className={classes('ks ks-page', className)} {...rest} />;
}
