import type { ReactElement, ReactNode, SyntheticEvent } from 'react';
import { createPortal } from 'react-dom';

const keep = (event: SyntheticEvent): void => event.stopPropagation();

/** Lets a dialog with a form open from inside another form, which then hears nothing of it. */
export function Overlay({ children }: { children: ReactNode }): ReactElement {
  return createPortal(
    <div onSubmit={keep} onChange={keep} onKeyDown={keep} onPaste={keep}>
      {children}
    </div>,
    document.body,
  );
}
