import { useId, useLayoutEffect, useRef } from 'react';
import type { DialogHTMLAttributes, KeyboardEvent, ReactElement, ReactNode } from 'react';
import { useText } from '../strings/context.js';
import { classes, useStyles } from '../theme/styles.js';
import { Button } from './button.js';

export interface DialogProps extends Omit<DialogHTMLAttributes<HTMLDialogElement>, 'onClose' | 'open'> {
  title: string;
  /** Called on Escape. The dialog stays until you stop rendering it. */
  onClose: () => void;
  /** The buttons at the foot. */
  actions?: ReactNode;
  size?: 'small' | 'fill';
}

const FOCUSABLE = 'button, input, select, textarea, summary, a[href], [tabindex="0"]';

/** A modal dialog, open while it is rendered. The focus starts on the element with `data-autofocus`, and returns after. */
export function Dialog({ title, onClose, actions, size, className, children, ...rest }: DialogProps): ReactElement {
  useStyles();
  const titleId = useId();
  const ref = useRef<HTMLDialogElement>(null);

  useLayoutEffect(() => {
    const dialog = ref.current;
    const opener = focusedElement();
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>('[data-autofocus]')?.focus({ preventScroll: true });
    return () => {
      // A question on top of this dialog closes later, and until then nothing outside it can take the focus.
      dialog?.querySelectorAll('dialog').forEach((inner) => inner.close());
      dialog?.close();
      opener?.focus();
    };
  }, []);

  function onKeyDown(event: KeyboardEvent<HTMLDialogElement>): void {
    if (event.nativeEvent.isComposing || (event.key !== 'Escape' && event.key !== 'Tab')) return;
    event.stopPropagation();
    if (event.key === 'Tab') return wrapFocus(event);
    // Left to the browser, a second Escape closes the dialog without asking.
    event.preventDefault();
    onClose();
  }

  return (
    <dialog
      ref={ref}
      tabIndex={-1}
      lang={useText().language}
      aria-labelledby={titleId}
      className={classes('ks ks-dialog', size && `ks-dialog-${size}`, className)}
      onKeyDown={onKeyDown}
      onCancel={(event) => {
        if (event.target !== event.currentTarget) return;
        event.preventDefault();
        onClose();
      }}
      {...rest}
    >
      <h2 id={titleId} className="ks-dialog-title">
        {title}
      </h2>
      <div className="ks-dialog-body ks-stack">{children}</div>
      {actions && <div className="ks-dialog-actions ks-row">{actions}</div>}
    </dialog>
  );
}

/** Looks into shadow roots, where the document sees only their hosts. */
function focusedElement(root: DocumentOrShadowRoot = document): HTMLElement | null {
  const element = root.activeElement as HTMLElement | null;
  return (element?.shadowRoot && focusedElement(element.shadowRoot)) ?? element;
}

function wrapFocus(event: KeyboardEvent<HTMLDialogElement>): void {
  const stops = [...event.currentTarget.querySelectorAll<HTMLElement>(FOCUSABLE)].filter(
    (element) => !element.matches(':disabled') && element.checkVisibility(),
  );
  if (event.shiftKey) stops.reverse();
  if (focusedElement() !== stops.at(-1)) return;
  event.preventDefault();
  stops[0]?.focus();
}

export interface ConfirmDialogProps {
  title: string;
  children: ReactNode;
  confirmLabel: string;
  cancelLabel?: string;
  /** For a step that cannot be undone. */
  danger?: boolean;
  busy?: boolean;
  onConfirm: () => void;
  onCancel: () => void;
}

/** A question with two answers. Escape and the first focus go to the harmless one. */
export function ConfirmDialog(props: ConfirmDialogProps): ReactElement {
  const { strings } = useText();
  const { title, children, confirmLabel, cancelLabel = strings.cancel, danger, busy, onConfirm, onCancel } = props;
  const bodyId = useId();
  const actions = (
    <>
      <Button data-autofocus data-keyseal="back" onClick={onCancel}>
        {cancelLabel}
      </Button>
      <Button data-keyseal="confirm" variant={danger ? 'danger' : 'primary'} busy={busy} onClick={onConfirm}>
        {confirmLabel}
      </Button>
    </>
  );
  return (
    <Dialog
      role="alertdialog"
      aria-describedby={bodyId}
      size="small"
      title={title}
      onClose={onCancel}
      actions={actions}
    >
      <div id={bodyId} className="ks-stack">
        {children}
      </div>
    </Dialog>
  );
}
