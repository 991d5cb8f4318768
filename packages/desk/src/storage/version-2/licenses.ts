import { sql } from 'kysely';
import { contactOf, customerKey, detailsOf } from '../../ledger/rows.js';
import { recordImplied } from '../../orders/implied.js';
import type { LicenseRow, Session } from '../schema.js';
import { runStatements } from '../statements.js';

const PAGE = 250;

/** Gives each license its customer, and records the orders and computers that the licenses name. */
export async function addLicenseKeys({ db }: Session): Promise<void> {
  await runStatements(db, `alter table licenses add column customer_key text not null default ''`);
  const licenses = db.selectFrom('licenses').selectAll().orderBy('seq').limit(PAGE);
  for (let last: number | undefined = 0; last !== undefined;) {
    const rows: LicenseRow[] = await licenses.where('seq', '>', last).execute();
    const keys = rows.map((row) => sql`(${sql.lit(row.seq)}, ${customerKey(contactOf(detailsOf(row)))})`);
    if (keys.length > 0) {
      await sql`with filled (seq, customer_key) as (values ${sql.join(keys)})
        update licenses set customer_key = filled.customer_key from filled where licenses.seq = filled.seq`.execute(db);
    }
    await recordImplied(db, rows);
    last = rows.at(-1)?.seq;
  }
  await runStatements(
    db,
    `create index licenses_customer on licenses (customer_key, seq);
    create index licenses_uid on licenses (uid)`,
  );
}
