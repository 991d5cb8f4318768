import type { HTMLAttributes, ReactElement, ReactNode } from 'react';
import { classes, useStyles } from '../theme/styles.js';
import { Icon } from './icon.js';
import type { IconName } from './icon.js';

export type Tone = 'info' | 'success' | 'warning' | 'danger';

export interface NoticeProps extends HTMLAttributes<HTMLDivElement> {
  tone?: Tone;
  /** Default: that of the tone. */
  icon?: IconName;
  /** A button at the end of the line. */
  action?: ReactNode;
}

/** A message that screen readers announce; at once when its tone is `danger`. */
export function Notice({
  tone = 'info',
  icon = tone,
  action,
  className,
  children,
  ...rest
}: NoticeProps): ReactElement {
  useStyles();
  return (
    <div
      role={tone === 'danger' ? 'alert' : 'status'}
      className={classes(`ks ks-notice ks-tone-${tone}`, className)}
      {...rest}
    >
      <Icon name={icon} />
      <div className="ks-grow">{children}</div>
      {action}
    </div>
  );
}

export function Badge({ tone = 'neutral', children }: { tone?: Tone | 'neutral'; children: ReactNode }): ReactElement {
  useStyles();
  return <span className={`ks ks-badge ks-tone-${tone}`}>{children}</span>;
}
