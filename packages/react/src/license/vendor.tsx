import type { Link } from '@keyseal/licensing/bridge';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import type { ButtonProps } from '../controls/button.js';
import { useAction } from '../controls/use-action.js';
import { useText } from '../strings/context.js';
import { classes } from '../theme/styles.js';
import { useSession } from './context.js';
import { offerFor } from './offer.js';

/** Opens one of the vendor's pages, where the product names it and the bridge can. */
export function LinkButton({ link, ...props }: ButtonProps & { link: Link }): ReactElement | null {
  const { bridge, product } = useSession();
  const { fill } = useText();
  const { run, busy, error } = useAction();
  const address = link === 'buy' ? product?.buyUrl : product?.serverUrl;
  if (!address || !bridge.openLink) return null;
  return (
    <>
      <Button
        icon="open"
        data-keyseal={link}
        busy={busy}
        onClick={() => run(() => bridge.openLink?.(link))}
        {...props}
      />
      {error && (
        <p role="alert" className="ks-error ks-own-line">
          {fill('noBrowser', { address })}
        </p>
      )}
    </>
  );
}

/** Buy or Renew, whichever fits the license. */
export function BuyButton({ upgrade, ...props }: ButtonProps & { upgrade?: boolean }): ReactElement | undefined {
  const { result } = useSession();
  const { strings } = useText();
  const offer = result && offerFor(result, upgrade);
  return (
    offer && (
      <LinkButton link="buy" {...props}>
        {strings[offer]}
      </LinkButton>
    )
  );
}

/** As text, since many people have no mail program for a link to open. */
export function SupportAddress({ className }: { className?: string }): ReactElement | null {
  const { product } = useSession();
  const { strings } = useText();
  if (!product?.supportEmail) return null;
  return (
    <p className={classes('ks-hint', className)} data-keyseal="support">
      {strings.supportAddress}{' '}
      <span className="ks-address" translate="no">
        {product.supportEmail}
      </span>
    </p>
  );
}
