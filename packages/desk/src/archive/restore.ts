import { readPublicKey } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { joinMappings, mappingsIn, restoreMappings } from '../batch/memory.js';
import { eraseAgain, erasureWarnings } from '../customers/erasures.js';
import { noteDoubts } from '../issuing/published.js';
import { checkKeyring, KEYRING_FORMAT } from '../keyring/file.js';
import type { KeyringContent } from '../keyring/file.js';
import type { Parts } from '../parts.js';
import { definitionIn } from '../products/record.js';
import type { Preferences, Settings } from '../settings.js';
import type { Session } from '../storage/schema.js';
import { checkFormat } from '../stored-json.js';
import { readHead, readPieces } from './backup-file.js';
import type { BackupHead } from './backup-file.js';
import { LedgerFindings } from './ledger-findings.js';
import { merge } from './merge.js';
import type { CopyResult } from './merge.js';
import type { Piece } from './pieces.js';
import { productComesBack, productFindings, productIn } from './product-findings.js';
import { joinFindings, Labels } from './report.js';
import type { Findings, RestoreReport } from './report.js';
import { keyringFindings, restoreKeyring } from './restore-keyring.js';
import { withVersion1 } from './version-1.js';

const PREFERENCES: Record<keyof Preferences, string> = {
  idleLockMinutes: 'The idle minutes before the keys lock',
  expiringDays: 'The days that count as expiring soon',
};

export interface RestoreResult extends CopyResult {
  /** Products that the desk lacked. */
  products: number;
  /** Set when the desk has another keyring, which stays in use: where the backup's was put. */
  keyringSetAside?: string;
  /** Set when the backup has another product, active key or secret than this desk, which keeps its own. */
  differences?: string[];
  /** Set when a team's backup went into an embedded ledger: where the team's is. */
  teamLedger?: string;
}

/** With `dryRun` it only tells what would happen. */
export async function restore(
  parts: Parts,
  settings: Settings,
  { path, dryRun }: { path: string; dryRun: boolean },
): Promise<{ result: RestoreResult; report: RestoreReport }> {
  const { home, store, products, vault } = parts;
  const head = await readHead(path);
  const keyring = checkKeyring(checkFormat<KeyringContent>(head.keyring, KEYRING_FORMAT, path), path);
  await products.sharing.exchange();
  const own = await products.list();
  const isNewDesk = own.length === 0 && !vault.file.read().lock;
  const isEmbedded = (await settings.ledger()).kind === 'sqlite';
  const teamLedger = isEmbedded ? head.ledger?.location : undefined;
  const witness = new LedgerFindings();
  let erasedAgain = 0;

  const known = (): ProductDefinition[] => [
    ...own,
    ...witness.products.map(({ incoming }) => definitionIn(productIn(incoming))),
  ];

  // The ledger goes first: its transaction ends only once the whole file has proved sound.
  const copy = (pieces: AsyncIterable<Piece>): Promise<CopyResult> =>
    store[dryRun ? 'snapshot' : 'write'](async (session: Session) => {
      witness.wasEmpty = !(await session.db.selectFrom('licenses').select('seq').limit(1).executeTakeFirst());
      const copied = await merge(session, pieces, { journey: 'restore', witness, dryRun });
      if (dryRun) return copied;
      erasedAgain = await eraseAgain(session, known());
      await noteDoubts(session.db, [...witness.behind], head.createdAt);
      await witness.findOverfullOrders(session.db);
      if (teamLedger) await settings.noteCopyOf(teamLedger);
      return copied;
    });
  const copied = await (head.version === 1 ? withVersion1({ path, head, home }, copy) : copy(readPieces(path)));

  const labels = new Labels(known());
  const toChoose = joinFindings([
    ...witness.products.map(productFindings),
    keyringFindings(vault.file.read(), keyring, labels),
  ]);
  const findings = joinFindings([
    { warnings: isEmbedded ? originWarnings(head, isNewDesk) : [] },
    toChoose,
    witness.findings(labels),
    mappingFindings(home, head, labels),
    { warnings: await erasureWarnings(store, erasedAgain, witness.wasEmpty && copied.added > 0) },
    isNewDesk ? {} : preferenceFindings(await settings.get(), head.preferences),
  ]);
  const keyringSetAside = dryRun ? undefined : await restoreFiles(parts, head, keyring);
  if (isNewDesk && !dryRun) await settings.update(head.preferences);
  const { differences } = toChoose;
  return {
    report: { createdAt: head.createdAt, ...findings, ...(teamLedger && { teamLedger }) },
    result: {
      ...copied,
      products: witness.products.filter(productComesBack).length,
      ...(keyringSetAside && { keyringSetAside }),
      ...(differences.length > 0 && { differences }),
      ...(teamLedger && { teamLedger }),
    },
  };
}

async function restoreFiles(parts: Parts, head: BackupHead, keyring: KeyringContent): Promise<string | undefined> {
  const setAside = await restoreKeyring(parts.vault.file, keyring);
  for (const pem of setAside ? [] : head.certificates) await parts.certificates.remember(readPublicKey(pem));
  await restoreMappings(parts.home, head.columns ?? []);
  await parts.products.sharing.exchange();
  return setAside;
}

function originWarnings({ ledger }: BackupHead, isNewDesk: boolean): string[] {
  if (ledger?.location) {
    return [
      `This backup is of a team's ledger on PostgreSQL, ${ledger.location}, and this computer is not connected to it. Restored here, it is a private copy: the team does not see what you issue, and a seat can be sold twice. Connect to the team's ledger before you issue.`,
    ];
  }
  const unknown =
    "A backup of this age does not say where its ledger was. If that was a team's on PostgreSQL, connect to it before you issue, or a seat can be sold twice.";
  return !ledger && isNewDesk ? [unknown] : [];
}

function mappingFindings(home: string, { columns = [] }: BackupHead, labels: Labels): Partial<Findings> {
  const own = mappingsIn(home);
  const name = ({ product, shop }: (typeof own)[number]): string =>
    `The column mapping of ${labels.product(product)} for ${shop || 'your own sheets'}`;
  const differs = (saved: (typeof own)[number]): boolean =>
    own.some(
      ({ product, shop, choices }) =>
        product === saved.product && shop === saved.shop && String(choices) !== String(saved.choices),
    );
  return {
    comesBack: joinMappings(own, columns)
      .slice(own.length)
      .map((entry) => `${name(entry)}.`),
    differences: columns.filter(differs).map((entry) => `${name(entry)} is another in the backup.`),
  };
}

function preferenceFindings(own: Preferences, saved: Preferences): Partial<Findings> {
  const names = (Object.keys(PREFERENCES) as Array<keyof Preferences>).filter((name) => own[name] !== saved[name]);
  return {
    differences: names.map((name) => `${PREFERENCES[name]} are ${own[name]} here, and ${saved[name]} in the backup.`),
  };
}
