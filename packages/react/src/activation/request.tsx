import { useEffect, useRef, useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { Button } from '../controls/button.js';
import { CopyButton } from '../controls/copy-button.js';
import { Dialog } from '../controls/dialog.js';
import { TextField } from '../controls/field.js';
import { Notice } from '../controls/notice.js';
import { useAction } from '../controls/use-action.js';
import { useSession } from '../license/context.js';
import { MailButton } from '../license/mail-button.js';
import { useText } from '../strings/context.js';
import { QrCode } from './qr-code.js';

/** The request is made only at a click, because its device key may bring up the system's keychain prompt. */
export function RequestButtons(): ReactElement {
  const { bridge } = useSession();
  const { strings, fill } = useText();
  const { run, error } = useAction();
  const [path, setPath] = useState<string>();
  const [request, setRequest] = useState<string>();
  const gaps = useGaps();
  const show = async (): Promise<void> => setRequest(await bridge.request());
  const retry = async (): Promise<void> => {
    setPath(undefined);
    await bridge.request();
  };
  return (
    <>
      <div className="ks-row" role="group" aria-label={strings.request}>
        <CopyButton data-keyseal="copy-request" onCopy={() => bridge.copy('request')}>
          {strings.copyRequest}
        </CopyButton>
        <MailButton what="request" />
        <Button icon="save" onClick={() => run(async () => setPath(await bridge.save('request')))}>
          {strings.save}
        </Button>
        <Button icon="qr" onClick={() => run(show)}>
          {strings.showRequest}
        </Button>
      </div>
      {error && <Notice tone="danger">{error}</Notice>}
      {!error && path && <Notice tone="success">{fill('saved', { path })}</Notice>}
      {gaps && !request && <GapsNotice gaps={gaps} onRetry={retry} />}
      {request && (
        <RequestDialog request={request} onClose={() => setRequest(undefined)}>
          {gaps && <GapsNotice gaps={gaps} onRetry={show} />}
        </RequestDialog>
      )}
    </>
  );
}

/** `closed` follows a request with gaps, which the user may have sent already. */
type Gaps = 'open' | 'closed' | undefined;

function useGaps(): Gaps {
  const { bridge } = useSession();
  const [gaps, setGaps] = useState<Gaps>();
  useEffect(
    () => bridge.onRequest?.(({ complete }) => setGaps((before) => (complete ? before && 'closed' : 'open'))),
    [bridge],
  );
  return gaps;
}

function GapsNotice({ gaps, onRetry }: { gaps: Gaps; onRetry(): Promise<void> }): ReactElement {
  const { strings } = useText();
  const { run, busy, error } = useAction();
  const place = useRef<HTMLDivElement>(null);
  // In a small window it would be below the fold.
  useEffect(() => void place.current?.scrollIntoView({ block: 'nearest' }), []);

  // The button goes when the retry succeeds, and the focus must stay in the dialog.
  const retryHere = (): void => run(() => onRetry().then(() => place.current?.focus()));
  const retry = (
    <Button data-keyseal="retry-request" busy={busy} onClick={retryHere}>
      {strings.retry}
    </Button>
  );
  return (
    <div ref={place} tabIndex={-1} data-keyseal="request-gaps">
      {gaps === 'open' ? (
        <Notice tone="warning" action={retry}>
          {error ?? strings.requestIncomplete}
        </Notice>
      ) : (
        <Notice tone="success">{strings.requestComplete}</Notice>
      )}
    </div>
  );
}

interface RequestDialogProps {
  request: string;
  children: ReactNode;
  onClose(): void;
}

function RequestDialog({ request, children, onClose }: RequestDialogProps): ReactElement {
  const { strings } = useText();
  const close = (
    <Button data-autofocus onClick={onClose}>
      {strings.close}
    </Button>
  );
  return (
    <Dialog title={strings.request} onClose={onClose} actions={close}>
      {children}
      <p className="ks-text">{strings.qrHint}</p>
      <QrCode text={request} label={strings.qrCode} />
      <TextField readOnly mono hideLabel label={strings.request} rows={3} value={request} />
    </Dialog>
  );
}
