import { useEffect, useId, useRef } from 'react';
import type { KeyboardEvent, ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { TextField } from '../controls/field.js';
import { Notice } from '../controls/notice.js';
import { LinkButton, SupportAddress } from '../license/vendor.js';
import { useText } from '../strings/context.js';
import { Computers } from './computers.js';
import { ShowRequestButton } from './request.js';
import type { LicenseEntry, Refusal } from './use-license-entry.js';

/** The one box, for a license or a product key. `online` is for a product with a server. */
export function LicenseBox({ entry, online }: { entry: LicenseEntry; online: boolean }): ReactElement {
  const { strings } = useText();
  const { refusal } = entry;
  const refusalId = useId();

  function submitOnEnter(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
    event.preventDefault();
    if (!entry.busy) entry.submit();
  }

  return (
    <>
      <TextField
        mono
        hideLabel
        data-autofocus
        data-keyseal="license"
        className={online ? 'ks-key-box' : undefined}
        label={online ? strings.keyOrLicense : strings.license}
        placeholder={online ? strings.keyPlaceholder : strings.licensePlaceholder}
        rows={online ? 2 : 4}
        value={entry.text}
        aria-invalid={refusal && !refusal.kept && refusal.reason !== 'not-activated' ? true : undefined}
        aria-describedby={refusal && refusalId}
        onChange={entry.type}
        onKeyDown={submitOnEnter}
      />
      {online && entry.busy && <Notice data-keyseal="waiting">{strings.waiting}</Notice>}
      {refusal && <RefusalNotice id={refusalId} refusal={refusal} entry={entry} />}
      <div className="ks-row">
        <Button icon="file" busy={entry.busy} onClick={entry.openFile}>
          {strings.openFile}
        </Button>
        <LinkButton link="portal" variant="quiet">
          {strings.lostKey}
        </LinkButton>
        <SupportAddress className="ks-end" />
      </div>
    </>
  );
}

function RefusalNotice({ id, refusal, entry }: { id: string; refusal: Refusal; entry: LicenseEntry }): ReactElement {
  const { strings } = useText();
  const { reason, messageId, message, kept, computers = [], movesLeft } = refusal;
  const place = useRef<HTMLDivElement>(null);

  useEffect(() => {
    const dialog = place.current?.closest('dialog');
    // The button that was pressed may have gone with the last refusal.
    if (!dialog?.matches(':focus-within')) dialog?.querySelector('textarea')?.focus();
    // In a small window the reason would be below the fold. Its scroll margin brings the next step along.
    place.current?.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }, [message]);

  return (
    <div ref={place} className="ks-stack">
      <Notice
        id={id}
        className="ks-refusal"
        tone={kept ? 'success' : 'danger'}
        data-keyseal="refusal"
        data-reason={reason}
        data-message={messageId}
        action={reason === 'hardware-unreadable' && <Button onClick={entry.retry}>{strings.retry}</Button>}
      >
        {message}
      </Notice>
      {(messageId === 'server-unreachable' || messageId === 'server-fault') && (
        <div className="ks-row">
          <ShowRequestButton data-keyseal="other-device">{strings.otherDevice}</ShowRequestButton>
        </div>
      )}
      {computers.length > 0 && <Computers computers={computers} movesLeft={movesLeft} onMove={entry.move} />}
    </div>
  );
}
