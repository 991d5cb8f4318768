import { productName } from '@keyseal/licensing/model';
import { useEffect, useLayoutEffect, useRef, useState } from 'react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { Dialog } from '../controls/dialog.js';
import { useSession } from '../license/context.js';
import { LicensePanel } from '../license/panel.js';
import { RetryButton, useUnchecked } from '../license/unchecked.js';
import { SupportAddress } from '../license/vendor.js';
import { useText } from '../strings/context.js';
import { ActivationForm } from './form.js';

export interface ActivationDialogProps {
  /** When it opens by itself after the first check. Default: `unlicensed`. */
  openAtStart?: 'unlicensed' | 'always' | 'never';
  /** Fills the window, for a window that holds nothing else. */
  fill?: boolean;
  onClose?: () => void;
}

/**
 * The activation form and the license panel, in a modal dialog. Render it once inside `LicenseProvider`;
 * `useLicense().openDialog`, `LicenseButton`, `LicenseBanner` and `Feature` open it.
 */
export function ActivationDialog({ openAtStart = 'unlicensed', ...props }: ActivationDialogProps): ReactElement {
  const { loading, valid, result, view, openDialog } = useSession();
  const started = useRef(false);

  useLayoutEffect(() => {
    if (loading || started.current) return;
    started.current = true;
    if (openAtStart === 'always' || (openAtStart === 'unlicensed' && !valid)) openDialog();
  }, [loading, valid, openAtStart, openDialog]);

  // The marker tells @keyseal/testing the state in any language.
  return (
    <>
      <span hidden data-keyseal="state" data-reason={loading ? undefined : (result?.reason ?? 'error')} />
      {view && !loading && <OpenDialog {...props} />}
    </>
  );
}

function OpenDialog({ fill: fillsWindow, onClose }: ActivationDialogProps): ReactElement {
  const { view, valid, product, openDialog, closeDialog } = useSession();
  const { strings, fill } = useText();
  const unchecked = useUnchecked();
  const [accepted, setAccepted] = useState(false);
  // A retry that finds the license good leads to the license, not to a form that asks for one.
  const [retrying, setRetrying] = useState(unchecked !== undefined);
  const size = fillsWindow ? 'fill' : undefined;

  useEffect(() => {
    if (!retrying || unchecked) return;
    setRetrying(false);
    openDialog();
  }, [retrying, unchecked, openDialog]);

  function close(): void {
    closeDialog();
    onClose?.();
  }

  function showAccepted(): void {
    setAccepted(true);
    openDialog('license');
  }

  // Hardware that stays unreadable can still take a volume license.
  function enterAnother(): void {
    setRetrying(false);
    openDialog('activate');
  }

  if (retrying || !product) {
    const actions = (
      <>
        {product && (
          <Button variant="quiet" onClick={enterAnother}>
            {strings.enterLicense}
          </Button>
        )}
        <Button onClick={close}>{strings.close}</Button>
        <RetryButton data-autofocus variant="primary" />
      </>
    );
    return (
      <Dialog key="unchecked" title={strings.uncheckedTitle} size={size ?? 'small'} actions={actions} onClose={close}>
        <p className="ks-text">{unchecked}</p>
        <SupportAddress />
      </Dialog>
    );
  }
  if (view === 'activate') {
    return <ActivationForm product={product} size={size} onAccepted={showAccepted} onClose={close} />;
  }
  const done = (
    <Button data-autofocus data-keyseal="done" variant="primary" onClick={close}>
      {accepted ? strings.done : strings.close}
    </Button>
  );
  const title = accepted && valid ? fill('activated', { product: productName(product) }) : strings.licenseTitle;
  return (
    <Dialog key="license" title={title} size={size} actions={done} onClose={close}>
      <LicensePanel />
    </Dialog>
  );
}
