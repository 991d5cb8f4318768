import { uidCheckCode } from '@keyseal/licensing/model';
import { useCallback, useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { CopyButton } from '../controls/copy-button.js';
import { Notice } from '../controls/notice.js';
import { useSession } from '../license/context.js';
import { useText } from '../strings/context.js';
import { RequestButtons } from './request.js';

/** What the vendor needs of this computer: its activation request, or else its UID. */
export function Machine(): ReactElement {
  const { bridge } = useSession();
  const { strings, explainError } = useText();
  const [{ uid, error }, setReading] = useState<{ uid?: string; error?: unknown }>({});

  const read = useCallback(() => {
    bridge.uid().then(
      (found) => setReading({ uid: found }),
      (cause: unknown) => setReading({ error: cause }),
    );
  }, [bridge]);
  useEffect(read, [read]);

  if (error) {
    const retry = (
      <Button data-keyseal="retry" onClick={read}>
        {strings.retry}
      </Button>
    );
    return (
      <Notice tone="warning" data-keyseal="unreadable" action={retry}>
        {explainError(error)}
      </Notice>
    );
  }
  return (
    <>
      <RequestButtons />
      <p className="ks-hint">{strings.requestHint}</p>
      <div className="ks-uid-box" role="group" aria-label={strings.uidOfComputer} aria-busy={!uid}>
        <div className="ks-hint">{strings.uidOfComputer}</div>
        <div className="ks-row ks-spread">
          <div className="ks-uid" translate="no" data-keyseal="uid">
            {uid}
          </div>
          <CopyButton data-keyseal="copy-uid" onCopy={() => bridge.copy('uid')}>
            {strings.copyUid}
          </CopyButton>
        </div>
        <div className="ks-hint">
          {uid ? `${strings.checkCode} ` : strings.reading}
          <span className="ks-check-code" translate="no" data-keyseal="check-code">
            {uid && uidCheckCode(uid)}
          </span>
          {uid && ` · ${strings.checkCodeHint}`}
        </div>
      </div>
    </>
  );
}
