import type { Session } from '../schema.js';
import { runStatements } from '../statements.js';

export interface ProductRow {
  product: string;
  /** The content of its product file. */
  file: string;
  /** JSON of the rest of `ProductRecord`. */
  details: string;
  /** Changes with the row, so that a desk can ask cheaply whether its copy is current. */
  stamp: string;
}

/** The public half of a key that signs for a product. */
export interface CertificateRow {
  thumbprint: string;
  product: string;
  pem: string;
  withdrawn: 0 | 1;
  updated_at: string;
}

export interface TeamTables {
  products: ProductRow;
  certificates: CertificateRow;
  /** A list may have been published after `since`, the moment of a backup that was restored. */
  revocation_doubts: { product: string; since: string };
  /** Ids on a published list that this ledger had not revoked itself. */
  inherited_revocations: { product: string; license_id: string };
}

/** The product files are not in the database, so each desk brings its own when it next opens the ledger. */
export function addTeamTables({ db }: Session): Promise<void> {
  return runStatements(
    db,
    `create table products (product text primary key, file text not null, details text not null, stamp text not null);
    create table certificates (
      thumbprint text not null, product text not null, pem text not null, withdrawn integer not null,
      updated_at text not null, primary key (thumbprint, product));
    create table revocation_doubts (product text primary key, since text not null);
    create table inherited_revocations (
      product text not null, license_id text not null, primary key (product, license_id))`,
  );
}
