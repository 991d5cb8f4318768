import { useState } from 'react';
import type { ReactElement } from 'react';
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
  return (
    <>
      <p className="ks-hint">{strings.requestHint}</p>
      <div className="ks-row" role="group" aria-label={strings.request}>
        <CopyButton data-keyseal="copy-request" onCopy={() => bridge.copy('request')}>
          {strings.copyRequest}
        </CopyButton>
        <MailButton what="request" />
        <Button icon="save" onClick={() => run(async () => setPath(await bridge.save('request')))}>
          {strings.save}
        </Button>
        <Button icon="qr" onClick={() => run(async () => setRequest(await bridge.request()))}>
          {strings.showRequest}
        </Button>
      </div>
      {error && <Notice tone="danger">{error}</Notice>}
      {!error && path && <Notice tone="success">{fill('saved', { path })}</Notice>}
      {request && <RequestDialog request={request} onClose={() => setRequest(undefined)} />}
    </>
  );
}

function RequestDialog({ request, onClose }: { request: string; onClose(): void }): ReactElement {
  const { strings } = useText();
  const close = (
    <Button data-autofocus onClick={onClose}>
      {strings.close}
    </Button>
  );
  return (
    <Dialog title={strings.request} onClose={onClose} actions={close}>
      <p className="ks-text">{strings.qrHint}</p>
      <QrCode text={request} label={strings.qrCode} />
      <TextField readOnly mono hideLabel label={strings.request} rows={3} value={request} />
    </Dialog>
  );
}
