import { KeysealError } from '@keyseal/core';
import { addDays, localDate, verifyRevocationList } from '@keyseal/licensing';
import type { PublicKeyInput } from '@keyseal/licensing';
import { issueRevocationList } from '@keyseal/licensing/issuing';
import { safeFileName } from '../file-names.js';
import { detailsOf } from '../ledger/rows.js';
import type { Parts } from '../parts.js';
import type { ProductRef } from '../products/products.js';
import type { Db, RevocationListRow } from '../storage/schema.js';
import { trustedKeys } from '../support/signature.js';
import { givenUpLicenses } from './given-up.js';
import { clearDoubt, doubtOf, inherit, inheritedIds, refuseInDoubt } from './published.js';
import { signingKey } from './signing.js';
import type { SigningOptions } from './types.js';

const MAX_NUMBER = 2_000_000_000;

export interface PublishedList {
  product: string;
  number: number;
  issuedAt: string;
  /** How many licenses were revoked when it was made. */
  count: number;
  /** The content of the file to ship or send. */
  text: string;
  fileName: string;
}

export interface RevocationStatus {
  /** Licenses that were revoked, or given up with their seat. */
  revoked: number;
  /** Revoked licenses that the latest list does not name yet. */
  unpublished: number;
  latest?: PublishedList;
}

export interface PublishOptions {
  product: ProductRef;
  /** Default: one above the latest. Give it when lists were published from another ledger. */
  number?: number;
  /** Leaves out licenses whose expiry and grace are over, to keep the list under its limit of about 20,000. */
  skipExpired?: boolean;
}

export interface LastList {
  product: ProductRef;
  /** The content of the list that was published last. */
  list: string | Uint8Array;
  /** Trusted besides our own keys. */
  certificates?: readonly PublicKeyInput[];
}

/** Signed, numbered lists of a product's revoked licenses, imported QLicense ones included, and of those given up. */
export class Revocations {
  /** @internal */
  constructor(private readonly parts: Parts) {}

  status(product: string): Promise<RevocationStatus> {
    return this.parts.store.read(async ({ db }) => {
      const latest = await latestList(db, product);
      const revoked = (await revokedIds(db, product)).length;
      const unpublished = Math.max(0, revoked - (latest?.count ?? 0));
      return { revoked, unpublished, ...(latest && { latest: publishedOf(latest) }) };
    });
  }

  /** When the backup was made that this ledger was restored from, if lists may have been published since. */
  restoredFrom(product: string): Promise<string | undefined> {
    return this.parts.store.read(({ db }) => doubtOf(db, product));
  }

  /** Records a list that was published from elsewhere, so that the next one follows it and revokes all that it does. */
  async takeIn({ list, ...given }: LastList): Promise<{ number: number; added: number }> {
    const product = await this.parts.products.get(given.product);
    const certificates = await trustedKeys(this.parts, given.certificates);
    if (certificates.length === 0) {
      throw new KeysealError('no-certificate', 'No key is known to check this list. Add it, or give its certificate.');
    }
    const read = verifyRevocationList(list, { product, certificates });
    const { appName, number, issuedAt, text } = read;
    return this.parts.store.write(async ({ db }) => {
      const latest = (await latestList(db, appName))?.number ?? 0;
      if (number < latest || number >= MAX_NUMBER) {
        const cause = `This is list ${number}, and the ledger knows of list ${latest}.`;
        throw new KeysealError('old-list', `${cause} Give the one that was published last.`);
      }
      const added = await inherit(db, read, new Set(await revokedIds(db, appName)));
      const row = { product: appName, number, issued_at: issuedAt, count: read.ids.length, text };
      if (number > latest) await db.insertInto('revocation_lists').values(row).execute();
      await clearDoubt(db, appName);
      return { number, added };
    });
  }

  /** The vendor's word that no list was published after the restored backup. */
  confirmNoneSince(product: string): Promise<void> {
    return this.parts.store.write(({ db }) => clearDoubt(db, product));
  }

  /** Signs and records the next list. Apps must trust the key that signs it. After a restore it throws `last-list-needed`. */
  async publish(options: PublishOptions, signing: SigningOptions = {}): Promise<PublishedList> {
    const { parts } = this;
    const product = await parts.products.get(options.product);
    const { appName } = product;
    await parts.store.read(({ db }) => nextNumber(db, appName, options.number));
    return parts.vault.hold(async () => {
      const { signer } = await signingKey(parts, appName, signing);
      return parts.store.write(async ({ db }) => {
        const number = await nextNumber(db, appName, options.number);
        const ids = await revokedIds(db, appName, options.skipExpired);
        const issuedAt = new Date();
        const text = await issueRevocationList({ product, signer, number, ids, issuedAt });
        // Those left out count too, so that they do not show as unpublished for ever.
        const count = (await revokedIds(db, appName)).length;
        const row = { product: appName, number, issued_at: issuedAt.toISOString(), count, text };
        await db.insertInto('revocation_lists').values(row).execute();
        return publishedOf(row);
      });
    });
  }
}

function latestList(db: Db, product: string): Promise<RevocationListRow | undefined> {
  const lists = db.selectFrom('revocation_lists').selectAll().where('product', '=', product);
  return lists.orderBy('number', 'desc').limit(1).executeTakeFirst();
}

async function nextNumber(db: Db, product: string, wanted?: number): Promise<number> {
  await refuseInDoubt(db, product);
  const next = ((await latestList(db, product))?.number ?? 0) + 1;
  if (wanted === undefined || (Number.isInteger(wanted) && wanted >= next && wanted <= MAX_NUMBER))
    return wanted ?? next;
  throw new KeysealError(
    'bad-order',
    `Apps ignore an older list. Give a number from ${next} to ${MAX_NUMBER}, or none.`,
  );
}

async function revokedIds(db: Db, product: string, skipExpired?: boolean): Promise<string[]> {
  const own = await ownRevokedIds(db, product, skipExpired);
  const known = new Set(skipExpired ? await ownRevokedIds(db, product) : own);
  return [...own, ...(await inheritedIds(db, product)).filter((id) => !known.has(id))];
}

async function ownRevokedIds(db: Db, product: string, skipExpired?: boolean): Promise<string[]> {
  const revoked = db.selectFrom('licenses').where('state', '=', 'revoked').where('product', '=', product);
  const givenUp = givenUpLicenses(db, product);
  if (!skipExpired) return (await revoked.select('id').unionAll(givenUp.select('id')).execute()).map(({ id }) => id);
  const columns = ['id', 'expires', 'details'] as const;
  // Two days cover every pair of time zones.
  const over = addDays(localDate(new Date()), -2);
  return (await revoked.select(columns).unionAll(givenUp.select(columns)).execute())
    .filter((row) => row.expires === null || addDays(row.expires, detailsOf(row).terms.graceDays ?? 0) >= over)
    .map(({ id }) => id);
}

function publishedOf({ product, number, issued_at: issuedAt, count, text }: RevocationListRow): PublishedList {
  return { product, number, issuedAt, count, text, fileName: safeFileName([product, `revocations ${number}`], '.txt') };
}
