import { readLimited, writeFileAtomic } from '@keyseal/core/files';
import { formatPem } from '@keyseal/core/keys';
import { formatPublicKey, normalizeThumbprint, readPublicKey } from '@keyseal/licensing';
import type { PublicKeyInfo } from '@keyseal/licensing';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Sharing } from '../products/sharing.js';
import { namesIn } from '../stored-json.js';
import type { KeyringFile } from './file.js';
import { joinCertificates } from './shared-certificates.js';

export function publicPemOf(key: PublicKeyInfo): string {
  return key.certificate ? formatPem('CERTIFICATE', key.certificate) : formatPublicKey(key, 'pem');
}

/** The public halves of our signing keys: the keyring's, those of key files that signed here, and the team's. */
export class Certificates {
  private readonly noted = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly keyring: KeyringFile,
    private readonly sharing: Sharing,
  ) {}

  async remember(key: PublicKeyInfo): Promise<void> {
    const path = join(this.folder, `${key.thumbprint}.pem`);
    const known = existsSync(path) || this.keyring.read().keys.some(({ thumbprint }) => thumbprint === key.thumbprint);
    if (!known) await writeFileAtomic(path, publicPemOf(key));
  }

  /** Tells the team that a key file signs for a product, so that their builds of the app trust it too. */
  async noteSigning(key: PublicKeyInfo, product: string): Promise<void> {
    const { thumbprint } = key;
    if (this.noted.has(`${thumbprint} ${product}`)) return;
    const rows = this.sharing.local.read().certificates;
    if (!rows.some((row) => row.thumbprint === thumbprint && row.product === product)) {
      const row = { thumbprint, product, pem: publicPemOf(key), withdrawn: 0 as const, updated_at: '' };
      await this.sharing.local.change((state) => (state.certificates = joinCertificates(state.certificates, [row])));
      await this.share();
    }
    this.noted.add(`${thumbprint} ${product}`);
  }

  /** Gives a team's ledger the keyring's certificates now. An embedded one gets them before it travels. */
  async share(): Promise<void> {
    if (await this.sharing.isTeam()) await this.sharing.exchangeIfReachable();
  }

  /** Takes a certificate out of the team's trust. False if the team has no such key. */
  async withdraw(thumbprint: string): Promise<boolean> {
    await this.sharing.refresh();
    const found = await this.sharing.local.change(({ certificates }) => {
      const rows = certificates.filter((row) => row.thumbprint === normalizeThumbprint(thumbprint) && !row.withdrawn);
      for (const row of rows) {
        // Later than the row, whatever this computer's clock says.
        const at = Math.max(Date.now(), (Date.parse(row.updated_at) || 0) + 1);
        Object.assign(row, { withdrawn: 1, updated_at: new Date(at).toISOString() });
      }
      return rows.length > 0;
    });
    await this.share();
    return found;
  }

  isWithdrawn(thumbprint: string): boolean {
    return this.sharing.local.read().certificates.some((row) => row.thumbprint === thumbprint && row.withdrawn);
  }

  /** Of the keys that sign or signed for a product: the keyring's, then the team's. */
  pemsOf(appName: string): string[] {
    const own = this.keyring.read().keys.filter(({ products }) => products.some(({ product }) => product === appName));
    const others = this.sharing.local
      .read()
      .certificates.filter(({ product, withdrawn }) => product === appName && !withdrawn)
      .filter((row) => !own.some(({ thumbprint }) => thumbprint === row.thumbprint))
      .sort((left, right) => (left.thumbprint < right.thumbprint ? -1 : 1));
    return [...own.map(({ publicPem }) => publicPem), ...others.map(({ pem }) => pem)];
  }

  /** Those of this data folder alone. */
  async own(): Promise<PublicKeyInfo[]> {
    const files = (await namesIn(this.folder, '.pem')).map((name) => readLimited(join(this.folder, name)));
    return [...this.keyring.read().keys.map(({ publicPem }) => publicPem), ...files].map((pem) => readPublicKey(pem));
  }

  async all(): Promise<PublicKeyInfo[]> {
    await this.sharing.refresh();
    const keys = new Map((await this.own()).map((key) => [key.thumbprint, key]));
    for (const { thumbprint, pem, withdrawn } of this.sharing.local.read().certificates) {
      if (!withdrawn && !keys.has(thumbprint)) keys.set(thumbprint, readPublicKey(pem));
    }
    return [...keys.values()];
  }
}
