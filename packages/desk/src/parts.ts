import type { Certificates } from './keyring/certificates.js';
import type { Vault } from './keyring/vault.js';
import type { Products } from './products/products.js';
import type { Store } from './storage/store.js';

/** What the desk's services work with. */
export interface Parts {
  home: string;
  store: Store;
  vault: Vault;
  products: Products;
  certificates: Certificates;
}
