import { KeysealError, withoutUndefined } from '@keyseal/core';
import { readIfPresent, writeFileAtomic } from '@keyseal/core/files';
import { readProtectedFile, writeProtectedFile } from '@keyseal/core/protection';
import { systemProtector } from '@keyseal/licensing';
import type { Protector } from '@keyseal/licensing';
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { describeLocation, Store } from './storage/store.js';
import type { Location } from './storage/store.js';
import { checkLedgerUrl } from './storage/url.js';
import { formatStored, readStored, withFileLock } from './stored-json.js';
import type { Format } from './stored-json.js';

export interface Preferences {
  /** Minutes without signing after which the keyring locks; 0 is never. Default: 15. */
  idleLockMinutes: number;
  /** How many days ahead "expiring soon" looks. Default: 30. */
  expiringDays: number;
}

export interface LedgerPlace {
  kind: 'sqlite' | 'postgresql';
  /** The file's path, or the URL without its password. */
  location: string;
  /** `environment` is `KEYSEAL_LEDGER` or `openDesk`'s `ledgerUrl`, which the settings cannot override. */
  source: 'default' | 'settings' | 'environment';
  /** Set on an embedded ledger that a team's backup was restored into, until `setLedgerUrl`: where the team's is. */
  copyOf?: string;
}

const FORMAT = { format: 'keyseal-settings', version: 1 };
const COPY_FORMAT = { format: 'keyseal-team-copy', version: 1 };
const DEFAULTS: Preferences = { idleLockMinutes: 15, expiringDays: 30 };

/** Preferences, and where the ledger is. Only `setLedgerUrl` needs a database. */
export class Settings {
  private readonly path: string;
  private readonly urlPath: string;
  private readonly copyPath: string;
  private opened?: { stored: Buffer; url: string };

  /** @internal */
  constructor(
    private readonly home: string,
    private readonly options: { ledgerUrl?: string; protector?: Protector },
  ) {
    this.path = join(home, 'settings.json');
    this.urlPath = join(home, 'ledger-url.json');
    this.copyPath = join(home, 'team-copy.json');
  }

  async get(): Promise<Preferences> {
    const { idleLockMinutes, expiringDays } = { ...DEFAULTS, ...readStored<Format & Preferences>(this.path, FORMAT) };
    return { idleLockMinutes, expiringDays };
  }

  async update({ idleLockMinutes, expiringDays }: Partial<Preferences>): Promise<Preferences> {
    if (idleLockMinutes !== undefined && !(idleLockMinutes >= 0 && idleLockMinutes <= 1440)) {
      throw new KeysealError('bad-setting', 'The idle time must be from 0 (never lock) to 1440 minutes.');
    }
    if (expiringDays !== undefined && !(Number.isInteger(expiringDays) && expiringDays >= 1 && expiringDays <= 3650)) {
      throw new KeysealError('bad-setting', '"Expiring soon" must be a whole number of days from 1 to 3650.');
    }
    return withFileLock(this.path, async () => {
      const next = { ...(await this.get()), ...withoutUndefined({ idleLockMinutes, expiringDays } as object) };
      await writeFileAtomic(this.path, formatStored({ ...FORMAT, ...next }));
      return next;
    });
  }

  async ledger(): Promise<LedgerPlace> {
    const location = await this.locate();
    const source = this.options.ledgerUrl ? 'environment' : location.kind === 'sqlite' ? 'default' : 'settings';
    const copy = location.kind === 'sqlite' && readStored<Format & { of: string }>(this.copyPath, COPY_FORMAT);
    return { kind: location.kind, location: describeLocation(location), source, ...(copy && { copyOf: copy.of }) };
  }

  /** @internal */
  noteCopyOf(team: string): Promise<void> {
    const content = { ...COPY_FORMAT, of: team };
    return writeFileAtomic(this.copyPath, formatStored(content));
  }

  /**
   * Uses the PostgreSQL ledger at `url` from now on, if it can be opened; `undefined` goes back to the embedded one.
   * It copies no licenses: `archive.move` does.
   */
  async setLedgerUrl(url: string | undefined): Promise<LedgerPlace> {
    if (url === undefined) await rm(this.urlPath, { force: true });
    else {
      const checked = checkLedgerUrl(url);
      const trial = new Store(async () => ({ kind: 'postgresql', url: checked }));
      await trial.read(async () => undefined).finally(() => trial.close());
      await writeProtectedFile(this.urlPath, Buffer.from(checked), await this.protector());
    }
    await rm(this.copyPath, { force: true });
    return this.ledger();
  }

  /** @internal Holds the database's password. */
  async locate(): Promise<Location> {
    const url = this.options.ledgerUrl || (await this.storedUrl());
    if (url) return { kind: 'postgresql', url: checkLedgerUrl(url) };
    return { kind: 'sqlite', path: join(this.home, 'ledger.db') };
  }

  // Read on every use, so that an open window follows a ledger that the command has moved.
  private async storedUrl(): Promise<string | undefined> {
    const stored = existsSync(this.urlPath) ? readIfPresent(this.urlPath) : undefined;
    if (!stored) return undefined;
    if (!this.opened?.stored.equals(stored)) {
      const url = Buffer.from(await readProtectedFile(this.urlPath, await this.protector())).toString();
      this.opened = { stored, url };
    }
    return this.opened.url;
  }

  private async protector(): Promise<Protector> {
    return this.options.protector ?? systemProtector();
  }
}
