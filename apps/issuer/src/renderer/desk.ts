import type { KeyInfo } from '@keyseal/desk';
import { productName } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { createContext, useContext } from 'react';
import type { DeskState } from '../api.js';
import type { PageName } from './shell/pages.js';

export interface DeskContextValue extends DeskState {
  /** Goes up whenever the data folder or the ledger may have changed. */
  revision: number;
  refresh(): Promise<void>;
  /** The product that Issue, Batch and Products are on. */
  product: ProductDefinition | undefined;
  chooseProduct(appName: string): void;
  go(page: PageName): void;
  openLicense(id: string): void;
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
