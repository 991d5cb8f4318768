import { isKeysealError } from '@keyseal/core';
import { statSync } from 'node:fs';
import { meet, isSameRow, storeMeetings } from '../archive/merge-rows.js';
import type { Meeting } from '../archive/merge-rows.js';
import { untyped } from '../archive/pieces.js';
import type { AnyRow } from '../archive/pieces.js';
import type { KeyringFile } from '../keyring/file.js';
import { joinCertificates, keyringCertificates } from '../keyring/shared-certificates.js';
import { readsTermsAlike, restateTerms } from '../ledger/restate.js';
import type { Db, Session } from '../storage/schema.js';
import type { Store } from '../storage/store.js';
import type { ProductRow } from '../storage/version-2/teams.js';
import { comesFrom } from './join.js';
import type { LocalCopy, LocalState } from './local-copy.js';
import { definitionIn, recordOf, rowOf } from './record.js';

/** How long a lookup waits for a silent database before the local copy answers. */
const PATIENCE_MS = 3000;

type Offer = Array<['products' | 'certificates', AnyRow[]]>;

/** Keeps this desk's copy of the products and certificates level with the ledger's. */
export class Sharing {
  /** What the ledger and the files were like at the last exchange. */
  private exchanged?: string;
  private check?: { done: Promise<void>; overdue: Promise<void> };

  constructor(
    readonly local: LocalCopy,
    private readonly store: Store,
    private readonly keyring: KeyringFile,
  ) {}

  /** Only this folder's programs use an embedded ledger, so the copy is never behind it. */
  async isTeam(): Promise<boolean> {
    const location = await this.store.locate().catch(ignoreRefusal);
    return location?.kind === 'postgresql';
  }

  /** Catches up with colleagues if it can, with one small query when nothing is new. */
  async refresh(hasAnswer: () => boolean = () => true): Promise<void> {
    if (!(await this.isTeam())) return;
    const { done, overdue } = this.currentCheck();
    const tried = done.catch(ignoreRefusal);
    if ((await Promise.race([tried, overdue.then(() => 'overdue')])) === 'overdue' && !hasAnswer()) await tried;
  }

  /** Like `refresh`, but it throws where the copy may be behind. */
  async requireLevel(): Promise<void> {
    await this.currentCheck().done;
  }

  /** A change that is made while the ledger is out of reach goes there with the next exchange. */
  async exchangeIfReachable(): Promise<void> {
    await this.exchange().catch(ignoreRefusal);
  }

  /** Gives the ledger what is new here, and takes what is new there. */
  async exchange(): Promise<void> {
    const offer = await this.local.change((state) => this.offerOf(state));
    const isNews = ({ own, kept }: Meeting): boolean => !own || !isSameRow(own, kept ?? own);
    const hasNews = await this.store.read(async ({ db }) => {
      for (const [table, rows] of offer) if ((await meet(untyped(db), table, rows, 'move')).some(isNews)) return true;
      return false;
    });
    if (hasNews) await this.store.write((session) => give(session, offer));
    const [products, certificates] = await this.store.read(async ({ db }) => [
      await db.selectFrom('products').selectAll().execute(),
      await db.selectFrom('certificates').selectAll().execute(),
    ]);
    await this.local.change((state) => {
      state.certificates = joinCertificates(state.certificates, certificates);
      for (const record of products.map(recordOf)) {
        const known = state.products.get(record.appName);
        // Else it was saved here a moment ago, and waits for its own exchange.
        if (!known || comesFrom(record, known.record))
          state.products.set(record.appName, { record, seen: known?.seen ?? record.file });
      }
    });
  }

  private offerOf(state: LocalState): Offer {
    state.certificates = joinCertificates(state.certificates, keyringCertificates(this.keyring.read()));
    const offer: Offer = [
      ['products', [...state.products.values()].map(({ record }) => ({ ...rowOf(record) }))],
      ['certificates', state.certificates.map((row) => ({ ...row }))],
    ];
    return offer.filter(([, rows]) => rows.length > 0);
  }

  /** Lookups at the same moment share one query. */
  private currentCheck(): NonNullable<Sharing['check']> {
    if (this.check) return this.check;
    let timer: NodeJS.Timeout;
    const overdue = new Promise<void>((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)));
    const done = this.catchUp().finally(() => {
      clearTimeout(timer);
      this.check = undefined;
    });
    return (this.check = { done, overdue });
  }

  private async catchUp(): Promise<void> {
    // Taken before the exchange, so that a change during it is found by the next lookup.
    const stamps = await this.store.read(({ db }) => stampsIn(db));
    const files = [this.local.folder, this.local.path, this.keyring.path];
    const state = [stamps, ...files.map((path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs)].join();
    if (state !== this.exchanged) await this.exchange();
    this.exchanged = state;
  }
}

async function stampsIn(db: Db): Promise<string> {
  const certificates = db.selectFrom('certificates').select('updated_at as stamp');
  const rows = await db.selectFrom('products').select('stamp').unionAll(certificates).execute();
  return rows.map(({ stamp }) => stamp).join();
}

async function give(session: Session, offer: Offer): Promise<void> {
  const db = untyped(session.db);
  for (const [table, rows] of offer) {
    const meetings = await meet(db, table, rows, 'move');
    await storeMeetings(db, table, meetings);
    if (table === 'products') await restateChanged(session, meetings);
  }
}

/** The ledger lists licenses by their terms, so it follows when a field has come to stand for one. */
export async function restateChanged(session: Session, products: readonly Meeting[]): Promise<void> {
  const read = (row?: AnyRow): ReturnType<typeof definitionIn> | undefined =>
    row && definitionIn(row as unknown as ProductRow);
  for (const { own, kept } of products) {
    const after = read(kept);
    if (after && !readsTermsAlike(read(own), after)) await restateTerms(session, after);
  }
}

function ignoreRefusal(error: unknown): undefined {
  if (!isKeysealError(error)) throw error;
}
