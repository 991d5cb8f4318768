// On PostgreSQL a table belongs to the role that made it, and colleagues may each log in as their own.
import { KeysealError } from '@keyseal/core';
import { systemCode } from '@keyseal/core/files';
import { sql } from 'kysely';
import type { Db } from './schema.js';

const INSUFFICIENT_PRIVILEGE = '42501';
const DEFAULT_SEARCH_PATH = '"$user", public';

/** Names are quoted as SQL needs them. */
interface Standing {
  role: string;
  database: string;
  path: string;
  /** Where a new table would go. */
  current: string | null;
  /** Of the ledger, if the database has one: the one on the search path, else any. */
  schema: string | null;
  owner: string | null;
  visible: boolean | null;
  owns: boolean | null;
  creates: boolean | null;
  superuser: boolean | null;
}

export function lacksRights(error: unknown): boolean {
  return systemCode(error) === INSUFFICIENT_PRIVILEGE;
}

/** Throws `ledger-rights`, with the statement that cures it, unless this role can make or upgrade the tables. */
export async function requireRightToMigrate(db: Db): Promise<void> {
  const { role, database, path, current, schema, owner, visible, owns, creates, superuser } = await standingOf(db);
  // Else this role would quietly get a ledger of its own. A search path that was chosen may mean just that.
  if (schema && !visible && (path === DEFAULT_SEARCH_PATH || !current)) {
    const find = `ALTER ROLE ${role} IN DATABASE ${database} SET search_path = ${schema};`;
    const cause = `The ledger is in the schema ${schema}, which the role ${role} does not see.`;
    throw refusal(cause, `GRANT USAGE ON SCHEMA ${schema} TO ${role}; ${grantOn(schema, role)} ${find}`);
  }
  if (visible && !owns) {
    const cause = `The ledger needs an upgrade, which only the role that owns its tables, ${owner}, can make. Open it once with this Keyseal as ${owner}.`;
    throw superuser
      ? new KeysealError('ledger-rights', cause)
      : refusal(cause, `GRANT ${owner} TO ${role};`, 'Or have');
  }
  if (creates) return;
  const target = current ?? 'public';
  const cause = `The role ${role} may not create the ledger's tables.`;
  throw refusal(cause, `GRANT USAGE, CREATE ON SCHEMA ${target} TO ${role};`);
}

/** What to say when the server has refused a statement for lack of rights. */
export async function rightsError(db: Db, cause: unknown): Promise<KeysealError> {
  const { role, schema, owner } = await standingOf(db);
  const what = `The role ${role} may not use the ledger's tables${owner ? `, which belong to ${owner}` : ''}.`;
  return new KeysealError('ledger-rights', refusal(what, grantOn(schema ?? 'public', role)).message, { cause });
}

/** Runs a migration, and gives each table that it makes the owner and the users that the ledger had before. */
export async function keepingRights(db: Db, migration: () => Promise<void>): Promise<void> {
  const { schema, owner, visible, role } = await standingOf(db);
  // A role's own schema comes first on its path, and would take the new tables.
  if (visible)
    await sql`select set_config('search_path', ${`${schema}, `} || current_setting('search_path'), true)`.execute(db);
  const before = await tablesOf(db);
  const { rows: grants } = await sql<{ rights: string; grantee: string }>`
    select string_agg(privilege_type, ', ') as rights, case grantee when 0 then 'public' else grantee::regrole::text end as grantee
    from pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
    where oid = to_regclass('licenses') group by grantee`.execute(db);
  await migration();
  for (const table of visible
    ? [...(await tablesOf(db))].filter(([oid]) => !before.has(oid)).map(([, name]) => name)
    : []) {
    if (owner !== role) await handOver(db, table, String(owner));
    for (const { rights, grantee } of grants) await sql.raw(`grant ${rights} on ${table} to ${grantee}`).execute(db);
  }
}

/** An owner who may no longer create tables cannot be given one, and still gets every right on it. */
async function handOver(db: Db, table: string, owner: string): Promise<void> {
  await sql`savepoint hand_over`.execute(db);
  await sql
    .raw(`alter table ${table} owner to ${owner}`)
    .execute(db)
    .catch(() => sql`rollback to hand_over`.execute(db));
}

/** By oid, since a migration may make a table anew under its old name. */
async function tablesOf(db: Db): Promise<Map<number, string>> {
  const tables = sql<{ oid: number; name: string }>`select oid, oid::regclass::text as name from pg_class
    where relkind = 'r' and relnamespace = to_regnamespace(quote_ident(current_schema()))`;
  return new Map((await tables.execute(db)).rows.map(({ oid, name }) => [oid, name]));
}

async function standingOf(db: Db): Promise<Standing> {
  const { rows } = await sql<Standing>`
    select quote_ident(current_user) as role, quote_ident(current_database()) as database,
      current_setting('search_path') as path, ledger.schema, ledger.owner, ledger.visible, ledger.owns, ledger.superuser,
      quote_ident(case when ledger.visible then ledger.nspname else current_schema() end) as current,
      has_schema_privilege(case when ledger.visible then ledger.nspname else current_schema() end, 'create') as creates
    from (select 1) one left join (
      select nspname, quote_ident(nspname) as schema, quote_ident(rolname) as owner, rolsuper as superuser,
        nspname = any(current_schemas(false)) as visible, pg_has_role(relowner, 'usage') as owns
      from pg_class join pg_namespace on pg_namespace.oid = relnamespace join pg_roles on pg_roles.oid = relowner
      where relname = 'ledger_version' and relkind = 'r' order by visible desc limit 1) ledger on true`.execute(db);
  return rows[0] as Standing;
}

function grantOn(schema: string, role: string): string {
  return `GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA ${schema} TO ${role};`;
}

function refusal(cause: string, statements: string, verb = 'Have'): KeysealError {
  return new KeysealError(
    'ledger-rights',
    `${cause} ${verb} an administrator run this in that database: ${statements}`,
  );
}
