import { portalUrl } from '@keyseal/licensing/model';
import type { ReactElement, ReactNode } from 'react';
import { QrCode } from '../activation/qr-code.js';
import { ACTIVATION_STYLES } from '../activation/styles.js';
import { useText } from '../strings/context.js';
import { useStyles } from '../theme/styles.js';

interface PortalCodeProps {
  serverUrl: string;
  carried: { request?: string; receipt?: string };
  /** Stands beside the code. */
  children: ReactNode;
}

/** A QR code that opens the portal with a request or a receipt filled in. */
export function PortalCode({ serverUrl, carried, children }: PortalCodeProps): ReactElement {
  useStyles(ACTIVATION_STYLES);
  const { strings } = useText();
  return (
    <div className="ks-row ks-portal">
      <QrCode text={portalUrl(serverUrl, carried)} label={strings.portalCode} />
      <div className="ks-stack">{children}</div>
    </div>
  );
}
