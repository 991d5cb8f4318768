import { isKeysealError, KeysealError, messageOf } from '@keyseal/core';
import { systemCode } from '@keyseal/core/files';
import { migrate } from './migrations.js';
import { openPostgres } from './postgres.js';
import { lacksRights, rightsError } from './roles.js';
import type { Engine } from './schema.js';
import { sqliteFault } from './sqlite-drivers.js';
import { openSqlite } from './sqlite.js';
import { transact } from './transaction.js';
import type { Work } from './transaction.js';
import { describeUrl } from './url.js';

export type Location = { kind: 'sqlite'; path: string } | { kind: 'postgresql'; url: string };

export function describeLocation(location: Location): string {
  return location.kind === 'sqlite' ? location.path : describeUrl(location.url);
}

/** The ledger's database. It connects on first use, again after a failure, and anew when the location changes. */
export class Store {
  private current?: { address: string; engine: Promise<Engine> };
  private closed = false;

  constructor(readonly locate: () => Promise<Location>) {}

  read<Result>(work: Work<Result>): Promise<Result> {
    return this.use(work);
  }

  snapshot<Result>(work: Work<Result>): Promise<Result> {
    return this.use((engine) => transact(engine, 'beginSnapshot', work));
  }

  /** All or nothing, and one writer at a time across all processes. `work` must not use the store itself. */
  async write<Result>(work: Work<Result>): Promise<Result> {
    const address = JSON.stringify(await this.locate());
    const unlessMoved: Work<Result> = async (session) => {
      if (JSON.stringify(await this.locate()) === address) return work(session);
      throw new KeysealError('ledger-moved', 'The ledger has just moved to another database. Try again.');
    };
    return this.use((engine) => transact(engine, 'beginWrite', unlessMoved));
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.disconnect();
  }

  private async use<Result>(work: (engine: Engine) => Promise<Result>): Promise<Result> {
    const location = await this.locate();
    try {
      return await work(await this.connect(location)).catch((error: unknown) => this.explain(error));
    } catch (error) {
      throw isKeysealError(error) ? error : ledgerError(location, error);
    }
  }

  private async explain(error: unknown): Promise<never> {
    const engine = lacksRights(error) && (await this.current?.engine);
    throw engine ? await rightsError(engine.db, error) : error;
  }

  private connect(location: Location): Promise<Engine> {
    if (this.closed) throw new KeysealError('desk-closed', 'The desk is closed. Open it again.');
    const address = JSON.stringify(location);
    if (this.current?.address === address) return this.current.engine;
    void this.disconnect();
    const current = (this.current = { address, engine: openEngine(location) });
    current.engine.catch(() => {
      if (this.current === current) this.current = undefined;
    });
    return current.engine;
  }

  private async disconnect(): Promise<void> {
    const engine = this.current?.engine;
    this.current = undefined;
    await engine?.then(({ db }) => db.destroy()).catch(() => undefined);
  }
}

async function openEngine(location: Location): Promise<Engine> {
  const engine = await (location.kind === 'sqlite' ? openSqlite(location.path) : openPostgres(location.url));
  try {
    await migrate(engine);
    return engine;
  } catch (error) {
    const explained = lacksRights(error) ? await rightsError(engine.db, error).catch(() => error) : error;
    await engine.db.destroy();
    throw explained;
  }
}

function ledgerError(location: Location, cause: unknown): KeysealError {
  const code = systemCode(cause) ?? '';
  const what = `the ledger at ${describeLocation(location)} (${messageOf(cause) || code})`;
  const fail = (name: string, message: string): KeysealError => new KeysealError(name, message, { cause });
  if (sqliteFault(cause) === 'damaged') {
    return fail('ledger-damaged', `Cannot read ${what}. Move the file away and restore a backup.`);
  }
  if (location.kind === 'sqlite') {
    return fail('ledger-failed', `Cannot use ${what}. Check the disk's free space and access rights, and try again.`);
  }
  // SQLSTATE classes 08, 53 and 57 are about the connection; any other is the server's answer.
  if (/^(?!08|53|57)\d[\dA-Z]{4}$/.test(code)) {
    return fail('ledger-refused', `Cannot use ${what}. Check the URL's user, password and database, and their rights.`);
  }
  return fail('ledger-unreachable', `Cannot reach ${what}. Check the network and the server, and try again.`);
}
