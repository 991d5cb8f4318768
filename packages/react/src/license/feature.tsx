import type { EmbeddedFeature } from '@keyseal/licensing/model';
import type { ReactElement, ReactNode } from 'react';
import { Button } from '../controls/button.js';
import { Notice } from '../controls/notice.js';
import { useText } from '../strings/context.js';
import { useSession } from './context.js';
import { UncheckedNotice, useUnchecked } from './unchecked.js';
import { BuyButton } from './vendor.js';

export interface FeatureProps {
  /** A boolean field of the product. Without it, any valid license or the trial will do. */
  name?: EmbeddedFeature;
  children?: ReactNode;
  /** Shown while the feature is locked. Default: a notice with a button that opens the dialog. */
  fallback?: ReactNode;
}

/**
 * Shows its children when the license grants a feature. Until the first check is done it shows nothing,
 * so a paying customer never sees a lock.
 *
 * @example
 * <Feature name="Export"><ExportButton /></Feature>
 */
export function Feature({ name, children, fallback = <Locked /> }: FeatureProps): ReactElement | null {
  const { loading, valid, has } = useSession();
  if (loading) return null;
  return <>{(name === undefined ? valid : has(name)) ? children : fallback}</>;
}

export function Locked(): ReactElement {
  const { license, openDialog } = useSession();
  const { strings, language } = useText();
  if (useUnchecked()) return <UncheckedNotice />;
  const missing = license?.terms.trial ? strings.featureNotInTrial : strings.featureNotIncluded;
  const action = (
    <div className="ks-row ks-notice-actions">
      <BuyButton upgrade />{' '}
      <Button variant="primary" icon="key" data-keyseal="open" onClick={() => openDialog('activate')}>
        {strings.enterLicense}
      </Button>
    </div>
  );
  return (
    <Notice icon="lock" lang={language} data-keyseal="locked" action={action}>
      {license ? missing : strings.featureLocked}
    </Notice>
  );
}
