import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { Notice } from '../controls/notice.js';
import { useText } from '../strings/context.js';
import { useSession } from './context.js';
import { standingOf } from './standing.js';
import { UncheckedNotice, useUnchecked } from './unchecked.js';
import { BuyButton } from './vendor.js';

export interface LicenseBannerProps {
  /** How many days before an expiry it appears. Default: 14. */
  warningDays?: number;
  className?: string;
}

/** One line for a trial, a coming expiry, the grace days, or a license that has stopped working. Otherwise nothing. */
export function LicenseBanner({ warningDays, className }: LicenseBannerProps): ReactElement | null {
  const { result, product, openDialog } = useSession();
  const text = useText();
  if (useUnchecked()) return <UncheckedNotice className={className} data-keyseal="banner" />;
  if (!result || result.reason === 'not-activated') return null;
  const { tone, message } = standingOf(result, text, product, warningDays);
  if (tone === 'success') return null;
  // That customer has paid, and needs only the key again.
  const isReleased = result.messageId === 'seat-released';
  const action = (
    <div className="ks-row ks-notice-actions">
      <BuyButton variant={isReleased ? undefined : 'primary'} />
      <Button variant={isReleased ? 'primary' : undefined} data-keyseal="open" onClick={() => openDialog('activate')}>
        {text.strings.enterLicense}
      </Button>
    </div>
  );
  return (
    <Notice tone={tone} lang={text.language} className={className} data-keyseal="banner" action={action}>
      {message}
    </Notice>
  );
}
