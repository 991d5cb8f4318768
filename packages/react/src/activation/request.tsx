import { useEffect, useRef, useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { Button } from '../controls/button.js';
import type { ButtonProps } from '../controls/button.js';
import { CopyButton } from '../controls/copy-button.js';
import { Dialog } from '../controls/dialog.js';
import { TextField } from '../controls/field.js';
import { Notice } from '../controls/notice.js';
import { useAction } from '../controls/use-action.js';
import { useSession } from '../license/context.js';
import { MailButton } from '../license/mail-button.js';
import { PortalCode } from '../license/portal.js';
import { LinkButton } from '../license/vendor.js';
import { useText } from '../strings/context.js';
import { QrCode } from './qr-code.js';

/** The request is made only at a click, because its device key may bring up the system's keychain prompt. */
export function RequestButtons(): ReactElement {
  const { bridge } = useSession();
  const { strings } = useText();
  const gaps = useGaps();
  const [shown, setShown] = useState(false);
  // A file that was saved before holds the old request.
  const [retries, setRetries] = useState(0);
  const retry = async (): Promise<void> => {
    setRetries(retries + 1);
    await bridge.request();
  };
  return (
    <>
      <div className="ks-row" role="group" aria-label={strings.request}>
        <CopyButton data-keyseal="copy-request" onCopy={() => bridge.copy('request')}>
          {strings.copyRequest}
        </CopyButton>
        <MailButton what="request" />
        <SaveButton key={retries} />
        <ShowRequestButton onToggled={setShown}>{strings.showRequest}</ShowRequestButton>
      </div>
      {gaps && !shown && <GapsNotice gaps={gaps} onRetry={retry} />}
    </>
  );
}

function SaveButton(): ReactElement {
  const { bridge } = useSession();
  const { strings, fill } = useText();
  const { run, error } = useAction();
  const [path, setPath] = useState<string>();
  return (
    <>
      <Button icon="save" onClick={() => run(async () => setPath(await bridge.save('request')))}>
        {strings.save}
      </Button>
      {(error ?? path) && (
        <Notice tone={error ? 'danger' : 'success'} className="ks-own-line">
          {error ?? fill('saved', { path: path ?? '' })}
        </Notice>
      )}
    </>
  );
}

interface Carried {
  request: string;
  receipt?: string;
}

/** Shows the request as a QR code. */
export function ShowRequestButton({
  onToggled,
  ...props
}: ButtonProps & { onToggled?(shown: boolean): void }): ReactElement {
  const { bridge } = useSession();
  const { run, error } = useAction();
  const gaps = useGaps();
  const [carried, setCarried] = useState<Carried>();

  function toggle(next?: Carried): void {
    setCarried(next);
    onToggled?.(next !== undefined);
  }

  async function show(): Promise<void> {
    // Until the server has that receipt, it would hand out the license that this computer gave up.
    const receipt = (await bridge.seatRelease?.()) === 'pending' ? await bridge.lastReceipt() : undefined;
    toggle({ request: await bridge.request(), receipt });
  }

  return (
    <>
      <Button icon="qr" onClick={() => run(show)} {...props} />
      {error && (
        <Notice tone="danger" className="ks-own-line">
          {error}
        </Notice>
      )}
      {carried && (
        <RequestDialog carried={carried} onClose={() => toggle()}>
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
  carried: Carried;
  children: ReactNode;
  onClose(): void;
}

function RequestDialog({ carried, children, onClose }: RequestDialogProps): ReactElement {
  const serverUrl = useSession().product?.serverUrl;
  const { strings, fill } = useText();
  const { request } = carried;
  const close = (
    <Button data-autofocus onClick={onClose}>
      {strings.close}
    </Button>
  );
  if (serverUrl) {
    return (
      <Dialog title={strings.otherDeviceTitle} onClose={onClose} actions={close}>
        {children}
        <PortalCode serverUrl={serverUrl} carried={carried}>
          <p className="ks-text">{strings.portalSteps}</p>
          <p className="ks-hint">{fill('portalByFile', { address: serverUrl })}</p>
          <div className="ks-row">
            <SaveButton />
            <LinkButton link="portal-with-request">{strings.openPortal}</LinkButton>
          </div>
        </PortalCode>
      </Dialog>
    );
  }
  return (
    <Dialog title={strings.request} onClose={onClose} actions={close}>
      {children}
      <p className="ks-text">{strings.qrHint}</p>
      <QrCode text={request} label={strings.qrCode} />
      <TextField readOnly mono hideLabel label={strings.request} rows={3} value={request} />
    </Dialog>
  );
}
