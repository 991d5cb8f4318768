import { productName } from '@keyseal/licensing/model';
import type { ProductDefinition, Reason } from '@keyseal/licensing/model';
import { useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { Button } from '../controls/button.js';
import { ConfirmDialog, Dialog } from '../controls/dialog.js';
import { Notice } from '../controls/notice.js';
import { useSession } from '../license/context.js';
import { ShowReceiptButton } from '../license/receipt.js';
import { RefreshButton } from '../license/renewal.js';
import { standingOf } from '../license/standing.js';
import { BuyButton } from '../license/vendor.js';
import { useText } from '../strings/context.js';
import { classes, useStyles } from '../theme/styles.js';
import { LicenseBox } from './license-box.js';
import { Machine } from './machine.js';
import { ACTIVATION_STYLES } from './styles.js';
import { useLicenseEntry } from './use-license-entry.js';

const REFRESH_HELPS: readonly Reason[] = ['expired', 'version-not-covered', 'clock-rolled-back'];

interface ActivationFormProps {
  product: ProductDefinition;
  size: 'fill' | undefined;
  onAccepted(): void;
  onClose(): void;
}

export function ActivationForm({ product, size, onAccepted, onClose }: ActivationFormProps): ReactElement {
  useStyles(ACTIVATION_STYLES);
  const { result, valid, license, openDialog } = useSession();
  const { strings, fill } = useText();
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
      {!valid && !kept && <Standing onValid={onAccepted} />}
      {product.serverUrl ? (
        <>
          <div className="ks-stack ks-way">
            <h3 className="ks-heading">{strings.keyStep}</h3>
            <LicenseBox online entry={entry} />
          </div>
          <div className="ks-stack ks-way">
            <h3 className="ks-heading">{strings.otherWay}</h3>
            <Machine />
          </div>
        </>
      ) : (
        <>
          <Step number={1} title={strings.sendStep}>
            <Machine />
          </Step>
          <Step number={2} title={strings.pasteStep}>
            <LicenseBox online={false} entry={entry} />
          </Step>
        </>
      )}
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

/** Why the license that is here does not work. */
function Standing({ onValid }: { onValid(): void }): ReactElement | null {
  const { result, product } = useSession();
  const text = useText();
  if (!result || result.reason === 'not-activated' || result.status === 'undefined') return null;
  return (
    <Notice tone="warning" data-keyseal="standing">
      <div className="ks-row">
        <div className="ks-grow">{standingOf(result, text, product).message}</div>
        {REFRESH_HELPS.includes(result.reason) && <RefreshButton onValid={onValid} />}
      </div>
    </Notice>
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
