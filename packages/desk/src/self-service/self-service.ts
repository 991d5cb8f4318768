import type { ActivationCall, RefreshAnswer, RefreshCall } from '@keyseal/licensing/issuing';
import { activeKey } from '../keyring/file.js';
import { requireOrder } from '../orders/rows.js';
import type { OrderName, OrderRecord } from '../orders/types.js';
import type { Parts } from '../parts.js';
import { shortenCheckpoints } from '../storage/sqlite.js';
import { Activations } from './activation.js';
import { deactivate } from './deactivation.js';
import { Lookups } from './lookups.js';
import { resetMoves } from './moves.js';
import { Portal } from './portal.js';
import { refresh } from './refresh.js';
import { putOrder } from './shop.js';
import type { Deactivated, HandedLicense, MoveRules, ShopOrder } from './types.js';

/** What customers and shops do with nobody at the desk. */
export class SelfService {
  readonly portal: Portal;
  private readonly lookups: Lookups;
  private readonly activations: Activations;

  /** @internal */
  constructor(private readonly parts: Parts) {
    this.lookups = new Lookups(parts);
    this.activations = new Activations(parts, this.lookups);
    this.portal = new Portal(parts, this.lookups);
  }

  activate(call: ActivationCall, rules: MoveRules = {}): Promise<HandedLicense> {
    return this.activations.activate(call, rules);
  }

  refresh(call: RefreshCall): Promise<RefreshAnswer> {
    return refresh(this.parts, this.lookups, call);
  }

  deactivate(receipt: string): Promise<Deactivated> {
    return deactivate(this.parts.store, receipt);
  }

  putOrder(name: string, order: ShopOrder): Promise<OrderRecord & { productKey: string }> {
    return putOrder(this.parts, name, order);
  }

  /** Gives every seat of an order all its moves again. Returns how many were used. Throws `unknown-order`. */
  resetMoves(name: OrderName): Promise<number> {
    return this.parts.store.write(async ({ db }) => resetMoves(db, await requireOrder(db, name)));
  }

  /** Throws unless the ledger answers. */
  async checkLedger(): Promise<void> {
    await this.parts.store.read(({ db }) => db.selectFrom('ledger_version').select('version').execute());
  }

  /**
   * Opens every product's active key now, so that a wrong password shows at once, and ends the keyring's idle time.
   * Returns the `appName` of each product, by whether it can be signed for.
   */
  async openKeys(): Promise<{ ready: string[]; keyless: string[] }> {
    const { vault, products } = this.parts;
    vault.serve();
    await this.parts.store.read(shortenCheckpoints);
    const content = vault.file.read();
    if (content.secrets.length > 0 || content.keys.some(({ token }) => !token)) await vault.open();
    const found = { ready: [] as string[], keyless: [] as string[] };
    for (const { appName } of await products.list()) {
      const key = activeKey(content, appName);
      // A signature now starts its thread, and shows a token that cannot sign.
      if (key) await (await vault.signer(key)).sign(Buffer.from('keyseal-start'));
      found[key ? 'ready' : 'keyless'].push(appName);
    }
    return found;
  }

  /** The `appName` of each product that this keyring cannot sign for. */
  async keyless(): Promise<string[]> {
    const content = this.parts.vault.file.read();
    return (await this.parts.products.list()).map(({ appName }) => appName).filter((name) => !activeKey(content, name));
  }
}
