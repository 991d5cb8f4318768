import { KeysealError } from '@keyseal/core';
import { Kysely, PostgresDialect, sql } from 'kysely';
import type { ClientConfig, PoolClient } from 'pg';
import { PendingLists } from './pending-lists.js';
import type { Engine, Tables } from './schema.js';
import { describeUrl } from './url.js';

const CONNECT_TIMEOUT_MS = 8000;
const QUERY_TIMEOUT_MS = 180_000;
const WRITER_LOCK = 0x6b657973;

export async function openPostgres(url: string): Promise<Engine> {
  const { default: pg } = await import('pg');
  const { connectionOptions, tlsAdvice } = await import('./postgres-tls.js');
  // The pool leaves the socket open when this side gives up on a login, and the process would wait a minute for it.
  class Client extends pg.Client {
    constructor(options?: ClientConfig) {
      super(options);
      this.connection.once('error', () => this.connection.stream.destroy());
    }
  }
  const pool = new pg.Pool({
    Client,
    ...connectionOptions(url),
    max: 4,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: QUERY_TIMEOUT_MS,
    keepAlive: true,
    allowExitOnIdle: true,
    application_name: 'keyseal',
  });
  // Unheard, a dropped connection ends the process. The next query reports it, or reconnects.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  const connect = (): Promise<PoolClient> =>
    pool.connect().catch((cause: Error) => {
      if (cause.message.includes('client password must be')) {
        const message = `The ledger at ${describeUrl(url)} needs a password. Put it in the URL, PGPASSWORD or ~/.pgpass.`;
        throw new KeysealError('ledger-refused', message, { cause });
      }
      const advice = tlsAdvice(cause);
      if (!advice) throw cause;
      const what = `the ledger at ${describeUrl(url)} securely (${cause.message})`;
      throw new KeysealError('ledger-unreachable', `Cannot reach ${what}. ${advice}`, { cause });
    });
  const end = (): Promise<void> => {
    pendingLists.stop();
    return pool.end();
  };
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: { connect, end } }) });
  const pendingLists = new PendingLists(db);
  return {
    kind: 'postgresql',
    db,
    async beginWrite(connection) {
      // One message, as it has no parameters. A laptop that goes to sleep in a transaction must not hold up the team.
      await sql`begin isolation level read committed;
        set local idle_in_transaction_session_timeout = '2min';
        set local gin_pending_list_limit = ${sql.lit(pendingLists.limit)};
        select pg_advisory_xact_lock(${sql.lit(WRITER_LOCK)})`.execute(connection);
      pendingLists.emptySoon();
    },
    beginSnapshot: (connection) => sql`begin isolation level repeatable read read only`.execute(connection),
  };
}
