import { activeKey } from '../keyring/file.js';
import type { Parts } from '../parts.js';

/** What customers and shops do with nobody at the desk. */
export class SelfService {
  /** @internal */
  constructor(private readonly parts: Parts) {}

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
    void vault.hold(() => new Promise(() => undefined)).catch(() => undefined);
    const content = vault.file.read();
    if (content.secrets.length > 0 || content.keys.some(({ token }) => !token)) await vault.open();
    const found = { ready: [] as string[], keyless: [] as string[] };
    for (const { appName } of await products.list()) {
      const key = activeKey(content, appName);
      if (key) await vault.signer(key);
      found[key ? 'ready' : 'keyless'].push(appName);
    }
    return found;
  }
}
