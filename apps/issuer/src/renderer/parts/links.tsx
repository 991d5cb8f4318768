import type { ReactElement, ReactNode } from 'react';
import { useDesk } from '../desk.js';
import type { OrderName } from '../shell/use-places.js';

/** A button that reads as a link. */
export function Link({ onClick, children }: { onClick: () => void; children: ReactNode }): ReactElement {
  return (
    <button type="button" className="link ks-focusable" onClick={onClick}>
      {children}
    </button>
  );
}

export function OrderLink({ product, order }: OrderName): ReactElement {
  const { openOrder } = useDesk();
  return <Link onClick={() => openOrder({ product, order })}>{order}</Link>;
}

export function CustomerLink({ customerKey, children }: { customerKey: string; children: ReactNode }): ReactElement {
  const { openCustomer } = useDesk();
  return <Link onClick={() => openCustomer(customerKey)}>{children}</Link>;
}

export function LicenseLink({ id, children }: { id: string; children: ReactNode }): ReactElement {
  const { openLicense } = useDesk();
  return <Link onClick={() => openLicense(id)}>{children}</Link>;
}
