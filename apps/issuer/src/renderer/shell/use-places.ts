import { useMemo, useState } from 'react';
import type { LedgerView } from '../ledger/view.js';
import type { PageName } from './pages.js';

export interface OrderName {
  product: string;
  order: string;
}

/** The ways from any page to another, and to one order, customer or license. */
export interface Places {
  /** Shows a page as it was left. For the page that is shown already, it goes back to its list. */
  go(page: PageName): void;
  /** Without an argument, these two show the list. */
  openOrder(name?: OrderName): void;
  openCustomer(customerKey?: string): void;
  /** Goes to the Ledger, with only these filters set. */
  openLedger(view: Partial<LedgerView>): void;
  wantedLedger?: Partial<LedgerView>;
  /** Opens over the page. Without an argument, it closes. */
  openLicense(id?: string): void;
  /** Goes to the Issue page, and asks it for a new form. `licenseStarts` counts these calls. */
  startLicense(): void;
  licenseStarts?: number;
  shownOrder?: OrderName;
  shownCustomer?: string;
}

interface Place extends Pick<Places, 'wantedLedger' | 'shownOrder' | 'shownCustomer' | 'licenseStarts'> {
  page?: PageName | 'first-run';
  licenseId?: string;
}

const LISTS: Record<string, Place> = { Orders: { shownOrder: undefined }, Customers: { shownCustomer: undefined } };

export function usePlaces(): Place & Places & { startFirstRun(): void } {
  const [place, setPlace] = useState<Place>({});
  const ways = useMemo(() => {
    const move = (next: Place): void => setPlace((last) => ({ ...last, licenseId: undefined, ...next }));
    return {
      go: (page: PageName) =>
        setPlace((last) => ({ ...last, ...(last.page === page && LISTS[page]), page, licenseId: undefined })),
      openOrder: (name?: OrderName) =>
        move({ page: 'Orders', shownOrder: name && { product: name.product, order: name.order } }),
      openCustomer: (shownCustomer?: string) => move({ page: 'Customers', shownCustomer }),
      openLedger: (view: Partial<LedgerView>) => move({ page: 'Ledger', wantedLedger: { ...view } }),
      openLicense: (licenseId?: string) => move({ licenseId }),
      startLicense: () =>
        setPlace((last) => ({ ...last, page: 'Issue', licenseStarts: (last.licenseStarts ?? 0) + 1 })),
      startFirstRun: () => move({ page: 'first-run' }),
    };
  }, []);
  return { ...place, ...ways };
}
