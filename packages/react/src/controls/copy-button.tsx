import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import { useText } from '../strings/context.js';
import { Button } from './button.js';
import type { ButtonProps } from './button.js';
import { useAction } from './use-action.js';

const CONFIRMATION_MS = 2000;

export interface CopyButtonProps extends Omit<ButtonProps, 'onCopy' | 'onClick'> {
  /** Writes to the clipboard; in a sandboxed window, through the main process. */
  onCopy: () => unknown;
}

/** Says "Copied" for a moment, to screen readers too. */
export function CopyButton({ onCopy, children, ...rest }: CopyButtonProps): ReactElement {
  const { strings } = useText();
  const { run, error } = useAction();
  const [copied, setCopied] = useState(false);

  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), CONFIRMATION_MS);
    return () => clearTimeout(timer);
  }, [copied]);

  async function copy(): Promise<void> {
    await onCopy();
    setCopied(true);
  }

  // Both texts take up room, so that the button keeps its width.
  return (
    <>
      <Button icon={copied ? 'check' : 'copy'} onClick={() => run(copy)} {...rest}>
        <span className="ks-swap" data-swapped={copied}>
          <span>{children ?? strings.copy}</span>
          <span aria-hidden="true">{strings.copied}</span>
        </span>
      </Button>
      <span aria-live="polite" className={error ? 'ks ks-error' : 'ks-hidden'}>
        {error ?? (copied && strings.copied)}
      </span>
    </>
  );
}
