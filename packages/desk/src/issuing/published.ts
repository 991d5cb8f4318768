// A list replaces the one before, so one that lacks an id un-revokes that license. A restored ledger may lack some.
import { KeysealError } from '@keyseal/core';
import type { RevocationList } from '@keyseal/licensing';
import { addEvent, chunksOf, setState } from '../ledger/records.js';
import type { Db } from '../storage/schema.js';

/** Lists of these products may have been published since the backup was made. */
export async function noteDoubts(db: Db, products: readonly string[], since: string): Promise<void> {
  for (const product of products) {
    const known = await doubtOf(db, product);
    if (known !== undefined && known >= since) continue;
    await clearDoubt(db, product);
    await db.insertInto('revocation_doubts').values({ product, since }).execute();
  }
}

export async function doubtOf(db: Db, product: string): Promise<string | undefined> {
  const doubts = db.selectFrom('revocation_doubts').select('since').where('product', '=', product);
  return (await doubts.executeTakeFirst())?.since;
}

export async function clearDoubt(db: Db, product: string): Promise<void> {
  await db.deleteFrom('revocation_doubts').where('product', '=', product).execute();
}

export async function refuseInDoubt(db: Db, product: string): Promise<void> {
  const since = await doubtOf(db, product);
  if (since === undefined) return;
  throw new KeysealError(
    'last-list-needed',
    `This ledger was restored from a backup of ${since.slice(0, 10)}. If a list was published after that, a new one would make its revoked licenses work again. Take in the last list that was published, or confirm that there was none since.`,
  );
}

/** Keeps every id of a published list on all later ones. `listed` are those that are there anyway. */
export async function inherit(db: Db, list: RevocationList, listed: ReadonlySet<string>): Promise<number> {
  const product = list.appName;
  const missing = list.ids.filter((id) => !listed.has(id));
  for (const ids of chunksOf(missing)) {
    const active = db.selectFrom('licenses').where('id', 'in', ids).where('state', '=', 'active');
    for (const row of await active.select(['id', 'holds_seat', 'product']).execute()) {
      if (row.product !== product) continue;
      // The list does not tell whether its seat was freed.
      await setState(db, row.id, { state: 'revoked', holds_seat: row.holds_seat });
      await addEvent(db, row.id, 'revoked', `Named by revocation list ${list.number}.`);
    }
    const rows = ids.map((id) => ({ product, license_id: id }));
    await db.insertInto('inherited_revocations').values(rows).execute();
  }
  return missing.length;
}

export async function inheritedIds(db: Db, product: string): Promise<string[]> {
  const rows = db.selectFrom('inherited_revocations').select('license_id').where('product', '=', product);
  return (await rows.execute()).map(({ license_id }) => license_id);
}
