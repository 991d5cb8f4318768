import { Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import { expect, test } from 'vitest';
import { describeWith } from '../../../test/support/tools.js';
import { createVersion1 } from '../src/storage/migrations.js';
import { allEntries, issue, product, testDesk, usePostgres } from './support.js';

describeWith('postgresql')('colleagues with roles of their own', () => {
  const server = usePostgres();
  let teams = 0;

  async function team() {
    const url = await server.createDatabase();
    const [anna, ben] = [`anna${(teams += 1)}`, `Ben ${teams}`];
    const urlOf = (role) => url.replace(`${server.user}:${server.password}`, `${encodeURIComponent(role)}:pw`);
    async function admin(statements) {
      const client = new pg.Client(url);
      await client.connect();
      await client.query(statements).finally(() => client.end());
    }
    await admin(`create role ${anna} login password 'pw'; create role "${ben}" login password 'pw'`);
    /** Runs the statements that the error gives, and returns them. */
    async function cure(desk) {
      const error = await desk.ledger.list().catch((failure) => failure);
      expect(error.code).toBe('ledger-rights');
      const statements = error.message.split('in that database: ')[1];
      await admin(statements);
      return statements;
    }
    async function makeVersion1() {
      await admin(`grant create on schema public to ${anna}`);
      const pool = new pg.Pool({ connectionString: urlOf(anna) });
      const db = new Kysely({ dialect: new PostgresDialect({ pool }) });
      await db.transaction().execute((db) => createVersion1({ db, kind: 'postgresql' }));
      await db.destroy();
    }
    const desks = await Promise.all([anna, ben].map((role) => testDesk({ ledgerUrl: urlOf(role) })));
    return { anna, ben, admin, cure, makeVersion1, desks };
  }

  async function expectShared(desks) {
    for (const desk of desks) {
      await desk.products.save(product);
      await issue(desk, { order: 'PO-1', volume: true });
    }
    for (const desk of desks) expect(await allEntries(desk)).toHaveLength(2);
  }

  test('each refusal gives the statement that cures it', async () => {
    const { anna, ben, cure, desks } = await team();
    expect(await cure(desks[0])).toBe(`GRANT USAGE, CREATE ON SCHEMA public TO ${anna};`);
    await desks[0].ledger.check();
    expect(await cure(desks[1])).toBe(
      `GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO "${ben}";`,
    );
    await expectShared(desks);
  });

  test('a group owns the ledger, as the manual sets it up', async () => {
    const { anna, ben, admin, desks } = await team();
    await admin('CREATE ROLE licensing; GRANT USAGE, CREATE ON SCHEMA public TO licensing');
    for (const role of [anna, `"${ben}"`])
      await admin(`GRANT licensing TO ${role}; ALTER ROLE ${role} SET role = licensing`);
    await expectShared(desks);
  });

  test("after the owner's upgrade, a colleague may use the new tables too", async () => {
    const { anna, cure, makeVersion1, desks } = await team();
    await makeVersion1();
    await cure(desks[1]);
    await expect(desks[1].ledger.check()).rejects.toThrow(`Open it once with this Keyseal as ${anna}.`);
    await expectShared(desks);
  });

  test('a colleague can upgrade tables that another role made, which keeps them', async () => {
    const { anna, ben, admin, cure, makeVersion1, desks } = await team();
    await makeVersion1();
    await admin(`create schema authorization "${ben}"`);
    await cure(desks[1]);
    expect(await cure(desks[1])).toBe(`GRANT ${anna} TO "${ben}";`);
    await expectShared(desks.toReversed());
  });

  test("a ledger in one role's own schema is not mistaken for none", async () => {
    const { anna, ben, admin, cure, desks } = await team();
    await admin(`create schema authorization ${anna}; create schema authorization "${ben}"`);
    await desks[0].ledger.check();
    expect(await cure(desks[1])).toContain(`SET search_path = ${anna};`);
    await expectShared(desks);
  });
});
