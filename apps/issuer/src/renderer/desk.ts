import type { KeyInfo } from '@keyseal/desk';
import { productName } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { createContext, useContext } from 'react';
import type { DeskState } from '../api.js';
import type { Places } from './shell/use-places.js';

export interface DeskContextValue extends DeskState, Places {
  /** Goes up whenever the data folder or the ledger may have changed. */
  revision: number;
  refresh(): Promise<void>;
  /** The product last chosen on any page. A page that can hold unfinished work takes `useOwnProduct`. */
  product: ProductDefinition | undefined;
  chooseProduct(appName: string): void;
}

export const DeskContext = createContext<DeskContextValue | undefined>(undefined);

export function useDesk(): DeskContextValue {
  return useContext(DeskContext)!;
}

export function activeKeyOf({ keyring }: DeskState, appName: string): KeyInfo | undefined {
  return keyring.keys.find(({ products }) => products.some((use) => use.product === appName && use.state === 'active'));
}

export function productOf({ products }: DeskState, appName: string): ProductDefinition | undefined {
  return products.find((product) => product.appName === appName);
}

/** The ledger outlives a removed product. */
export function nameOf(state: DeskState, appName: string): string {
  return productName(productOf(state, appName) ?? { appName });
}
