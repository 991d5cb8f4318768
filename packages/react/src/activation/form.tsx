import { productName } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { useEffect, useId, useRef, useState } from 'react';
import type { KeyboardEvent, ReactElement, ReactNode } from 'react';
import { Button } from '../controls/button.js';
import { ConfirmDialog, Dialog } from '../controls/dialog.js';
import { TextField } from '../controls/field.js';
import { Notice } from '../controls/notice.js';
import { useSession } from '../license/context.js';
import { ShowReceiptButton } from '../license/receipt.js';
import { BuyButton, SupportAddress } from '../license/vendor.js';
import { useText } from '../strings/context.js';
import { classes, useStyles } from '../theme/styles.js';
import { Machine } from './machine.js';
import { ACTIVATION_STYLES } from './styles.js';
import { useLicenseEntry } from './use-license-entry.js';
import type { LicenseEntry } from './use-license-entry.js';

interface ActivationFormProps {
  product: ProductDefinition;
  size: 'fill' | undefined;
  onAccepted(): void;
  onClose(): void;
}

export function ActivationForm({ product, size, onAccepted, onClose }: ActivationFormProps): ReactElement {
  useStyles(ACTIVATION_STYLES);
  const { result, valid, license, openDialog } = useSession();
  const { strings, fill, explainResult } = useText();
  const entry = useLicenseEntry(onAccepted);
  const [confirming, setConfirming] = useState(false);
  const replacing = license && !license.terms.trial;
  const kept = entry.refusal?.kept === true;
  // With a working license and nothing typed, there is nothing to lose.
  const cancel = (): void => ((valid || kept) && !entry.text.trim() ? onClose() : setConfirming(true));

  const actions = (
    <>
      <div className="ks-row ks-grow">
        <BuyButton />
        {!valid && result?.license && (
          <Button variant="quiet" onClick={() => openDialog('license')}>
            {strings.licenseTitle}
          </Button>
        )}
        <ShowReceiptButton />
      </div>
      <Button data-keyseal="cancel" variant={kept ? 'primary' : undefined} onClick={cancel}>
        {kept ? strings.done : strings.cancel}
      </Button>
      <Button data-keyseal="activate" variant={kept ? undefined : 'primary'} busy={entry.busy} onClick={entry.submit}>
        {strings.activate}
      </Button>
    </>
  );

  return (
    <Dialog
      data-keyseal="form"
      title={fill(replacing ? 'replaceTitle' : 'activateTitle', { product: productName(product) })}
      size={size}
      className={classes(entry.dropping && 'ks-dropping')}
      actions={actions}
      onClose={cancel}
      {...entry.dropHandlers}
    >
      {replacing && <p className="ks-muted">{strings.replaceHint}</p>}
      {result && !valid && !kept && result.reason !== 'not-activated' && result.status !== 'undefined' && (
        <Notice tone="warning" data-keyseal="standing">
          {explainResult(result)}
        </Notice>
      )}
      <Step number={1} title={strings.sendStep}>
        <Machine />
      </Step>
      <Step number={2} title={strings.pasteStep}>
        <LicenseBox entry={entry} />
      </Step>
      {confirming && (
        <ConfirmDialog
          title={strings.cancelTitle}
          confirmLabel={strings.cancelConfirm}
          cancelLabel={strings.cancelBack}
          onConfirm={onClose}
          onCancel={() => setConfirming(false)}
        >
          {valid ? strings.cancelUnchanged : strings.cancelLocked}
        </ConfirmDialog>
      )}
    </Dialog>
  );
}

function Step({ number, title, children }: { number: number; title: string; children: ReactNode }): ReactElement {
  return (
    <div className="ks-step">
      <span className="ks-step-number" aria-hidden="true">
        {number}
      </span>
      <div className="ks-stack">
        <h3 className="ks-heading">{title}</h3>
        {children}
      </div>
    </div>
  );
}

function LicenseBox({ entry }: { entry: LicenseEntry }): ReactElement {
  const { strings } = useText();
  const { refusal } = entry;
  const refusalId = useId();
  const end = useRef<HTMLDivElement>(null);

  // In a small window the reason would be below the fold.
  useEffect(() => {
    if (refusal?.message) end.current?.scrollIntoView({ block: 'nearest' });
  }, [refusal?.message]);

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
        label={strings.license}
        placeholder={strings.licensePlaceholder}
        rows={4}
        value={entry.text}
        aria-invalid={refusal && !refusal.kept ? true : undefined}
        aria-describedby={refusal && refusalId}
        onChange={entry.type}
        onKeyDown={submitOnEnter}
      />
      {refusal && (
        <Notice
          id={refusalId}
          tone={refusal.kept ? 'success' : 'danger'}
          data-keyseal="refusal"
          data-reason={refusal.reason}
          action={refusal.reason === 'hardware-unreadable' && <Button onClick={entry.retry}>{strings.retry}</Button>}
        >
          {refusal.message}
        </Notice>
      )}
      <div ref={end} className="ks-row ks-spread">
        <Button icon="file" busy={entry.busy} onClick={entry.openFile}>
          {strings.openFile}
        </Button>
        <SupportAddress />
      </div>
    </>
  );
}
