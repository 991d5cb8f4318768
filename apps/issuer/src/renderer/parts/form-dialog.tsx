import { Button, Dialog, Notice, useAction } from '@keyseal/react';
import { ignoreEnter } from '@keyseal/react/issuing';
import { useEffect, useId, useRef } from 'react';
import type { FormEvent, KeyboardEvent, ReactElement, ReactNode } from 'react';
import { isShortcut } from '../shell/shortcuts.js';

export interface FormDialogProps {
  title: string;
  submitLabel: string;
  /** The dialog closes once this resolves, unless with `false`. A rejection is shown. */
  onSubmit: () => Promise<unknown>;
  onClose: () => void;
  danger?: boolean;
  size?: 'medium' | 'wide' | 'large';
  children: ReactNode;
}

/**
 * A dialog with one job. Enter submits a small one; a wider one has boxes still to come, and takes Ctrl+Enter. The focus
 * starts on its first control, or on Cancel. A dangerous one always starts on Cancel, and a stray Enter confirms nothing.
 */
export function FormDialog({
  title,
  submitLabel,
  onSubmit,
  onClose,
  danger,
  size = 'medium',
  children,
}: FormDialogProps): ReactElement {
  const id = useId();
  const { run, busy, error, clear } = useAction();
  const failure = useRef<HTMLDivElement>(null);
  useEffect(() => void failure.current?.scrollIntoView({ block: 'nearest' }), [error]);

  function submit(event: FormEvent): void {
    event.preventDefault();
    if (!busy) run(async () => (await onSubmit()) !== false && onClose());
  }

  function onKeyDown(event: KeyboardEvent<HTMLFormElement>): void {
    if (event.defaultPrevented) return;
    if (isShortcut(event.nativeEvent, 'generate')) {
      event.preventDefault();
      event.currentTarget.requestSubmit();
    } else if (danger || size !== 'medium' || event.repeat) ignoreEnter(event);
  }

  // Work that has begun cannot be called back, so its outcome must still have a place to show.
  const close = (): void => (busy ? undefined : onClose());
  const actions = (
    <>
      <Button data-autofocus={danger || undefined} busy={busy} onClick={close}>
        Cancel
      </Button>
      <Button type="submit" form={id} variant={danger ? 'danger' : 'primary'} busy={busy}>
        {busy && <span className="spinner" />}
        {submitLabel}
      </Button>
    </>
  );
  return (
    <Dialog title={title} className={`dialog-${size}`} onClose={close} actions={actions}>
      <form id={id} className="ks-stack" onSubmit={submit} onChange={clear} onKeyDown={onKeyDown}>
        {children}
      </form>
      {error && (
        <div ref={failure}>
          <Notice tone="danger">{error}</Notice>
        </div>
      )}
    </Dialog>
  );
}
