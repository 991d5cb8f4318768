import type { LicensingBridge, ShownLicense, ShownResult } from '@keyseal/licensing/bridge';
import { KeysealError } from '@keyseal/licensing/model';
import type { EmbeddedFeature, ProductDefinition } from '@keyseal/licensing/model';
import { createContext, useContext } from 'react';

export type DialogView = 'activate' | 'license';

export interface LicenseStatus {
  /** True until the first check is done. Show nothing as locked until then. */
  loading: boolean;
  valid: boolean;
  /** The license in force; undefined while there is no valid one. */
  license: ShownLicense | undefined;
  result: ShownResult | undefined;
  product: ProductDefinition | undefined;
  /** Why there is no result, such as a page that `trustPage` does not let in. */
  error: unknown;
  /** For what the page shows. The gate that counts is `licensing.require` in the main process. */
  has(feature: EmbeddedFeature): boolean;
  /** Opens `ActivationDialog`: by default on the license if it is valid, else on the activation form. */
  openDialog(view?: DialogView): void;
  /** Checks again, as after `hardware-unreadable`. */
  refresh(): Promise<void>;
}

export interface LicenseSession extends LicenseStatus {
  bridge: LicensingBridge;
  view: DialogView | undefined;
  closeDialog(): void;
}

export const SessionContext = createContext<LicenseSession | undefined>(undefined);

export function useSession(): LicenseSession {
  const session = useContext(SessionContext);
  if (session) return session;
  throw new KeysealError('no-provider', 'This control needs a <LicenseProvider> around it.');
}

/**
 * The license as it is now. The component is drawn again at an activation, an expiry or a revocation.
 *
 * @example
 * const { has, openDialog } = useLicense();
 * return <button onClick={() => (has('Export') ? runExport() : openDialog('activate'))}>Export</button>;
 */
export function useLicense(): LicenseStatus {
  return useSession();
}
