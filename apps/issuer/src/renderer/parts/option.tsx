import { Icon } from '@keyseal/react';
import type { IconName } from '@keyseal/react';
import { useId } from 'react';
import type { ReactElement } from 'react';

interface OptionProps {
  icon: IconName;
  title: string;
  children: string;
  onClick: () => void;
}

/** One of a few ways to go on, as a large button that explains itself. */
export function Option({ icon, title, children, onClick }: OptionProps): ReactElement {
  const id = useId();
  return (
    <div className="option">
      <Icon name={icon} />
      <button type="button" aria-describedby={id} onClick={onClick}>
        {title}
      </button>
      <span id={id} className="ks-hint">
        {children}
      </span>
    </div>
  );
}
