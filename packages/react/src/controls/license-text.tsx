import { useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { useText } from '../strings/context.js';
import { Button } from './button.js';
import { CopyButton } from './copy-button.js';
import { TextField } from './field.js';
import { Notice } from './notice.js';
import { useAction } from './use-action.js';

export interface LicenseTextProps {
  label: string;
  text: string;
  hint?: ReactNode;
  rows?: number;
  onCopy: (text: string) => unknown;
  /** Resolves to the saved file's path, or to undefined when the user cancels. */
  onSave?: (text: string) => Promise<string | undefined>;
  /** More buttons. */
  children?: ReactNode;
}

/** A license, request or receipt to hand on: read-only text with Copy and Save. */
export function LicenseText({ label, text, hint, rows = 5, onCopy, onSave, children }: LicenseTextProps): ReactElement {
  const { strings, fill } = useText();
  const { run, busy, error } = useAction();
  const [saved, setSaved] = useState<{ text: string; path: string | undefined }>();
  const save = (): void => run(async () => setSaved({ text, path: await onSave?.(text) }));
  return (
    <div className="ks ks-stack">
      <TextField readOnly mono label={label} hint={hint} rows={rows} value={text} />
      <div className="ks-row">
        <CopyButton onCopy={() => onCopy(text)} />
        {onSave && (
          <Button icon="save" busy={busy} onClick={save}>
            {strings.save}
          </Button>
        )}
        {children}
      </div>
      {error && <Notice tone="danger">{error}</Notice>}
      {!error && saved?.path && saved.text === text && (
        <Notice tone="success">{fill('saved', { path: saved.path })}</Notice>
      )}
    </div>
  );
}
