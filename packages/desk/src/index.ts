import type { Desk, DeskOptions } from './desk.js';

/**
 * Opens the vendor's data folder, which several processes may use at once. It does not connect to the database:
 * the first call that needs the ledger does, and so does the next one after a failure.
 *
 * @example
 * const desk = await openDesk();
 * await desk.products.save(product);
 * await desk.keyring.createKey({ name: 'Acme', password, products: [product.appName] });
 * const { text } = await desk.issuing.issue({ product: product.appName, uid, fields: { Export: true } });
 * await desk.close();
 */
export async function openDesk(options: DeskOptions = {}): Promise<Desk> {
  return (await import('./desk.js')).createDesk(options);
}

export type { Desk, DeskOptions };
export type { Customers } from './customers/customers.js';
export type * from './customers/types.js';
export type { Renewals } from './renewals/renewals.js';
export type * from './renewals/types.js';
export type { Embedding, EmbedOrder, EmbedResult } from './embed/embedding.js';
export type { EmbeddedModule } from './embed/module.js';
export type { Issuing } from './issuing/issuing.js';
export type * from './issuing/types.js';
export type { Keyring, NewKeyOptions, TokenKeyChoice } from './keyring/keyring.js';
export type { FeatureSecrets } from './keyring/secrets.js';
export type * from './keyring/types.js';
export type { Mail } from './mail/mail.js';
export type { MailTemplates } from './mail/templates.js';
export type * from './mail/types.js';
export type { Ledger } from './ledger/ledger.js';
export type { Orders } from './orders/orders.js';
export type * from './orders/types.js';
export type { OverviewOptions } from './ledger/overview.js';
export type * from './ledger/types.js';
export type { Offers } from './payments/offers.js';
export type { Payments } from './payments/payments.js';
export type { ApiTokens } from './payments/tokens.js';
export type * from './payments/types.js';
export type { ProductWarning } from './products/changes.js';
export type { ProductRef, Products, ProductUse, SaveOptions } from './products/products.js';
export type { ProductCopy } from './products/edits.js';
export type { LedgerPlace, Preferences, Settings } from './settings.js';
export type { TokenOptions } from './token/index.js';
export type { Archive } from './archive/archive.js';
export type { Findings, RestoreReport } from './archive/report.js';
export type { RestoreResult } from './archive/restore.js';
export type { ImportOrder, ImportResult } from './archive/import.js';
export type { CopyResult } from './archive/merge.js';
export type { Batch } from './batch/batch.js';
export type * from './batch/types.js';
export type { LastList, PublishedList, PublishOptions, Revocations, RevocationStatus } from './issuing/revocations.js';
export type { DateOrder, SheetOptions } from './sheets/types.js';
export type { Support } from './support/support.js';
export type * from './support/types.js';
export { MAX_SHEET_BYTES } from './sheets/read.js';
export { licenseFilesAt } from './archive/license-files.js';
export { checkOutput, isBackup } from './outputs.js';
/** @internal */
export { customerKey } from './ledger/rows.js';
/** @internal */
export { commandLine } from './command-line.js';
